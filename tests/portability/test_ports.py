"""Runs what `make test-portability` has built. The program is Clang's, linked with MPICH."""
import os
import subprocess
from pathlib import Path

import pytest

from campaigns import JOB, RUN, assert_same
from campaigns import unbroken_fixture  # noqa: F401

PORTS = Path(os.environ["PORTS"]).resolve()
ROOT = Path(__file__).resolve().parents[2]
ARM_TESTS = os.environ["ARM_TESTS"].split()

# MPICH's launcher listens on every address, so it gets a network that holds only loopback.
ALONE = ["unshare", "--map-root-user", "--net", "sh", "-c",
         'PATH=$PATH:/usr/sbin; ip link set lo up && exec "$@"', "alone"]

TELLTALE = """
#include <stdio.h>
int PMPI_Init(int *count, char ***words);
int MPI_Init(int *count, char ***words)
{
    puts("MPI starts");
    return PMPI_Init(count, words);
}
"""


def call(*command, cwd=ROOT, status=0, **variables):
    done = subprocess.run(list(map(str, command)), cwd=cwd, env={**os.environ, **variables},
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, errors="replace", timeout=900)
    assert done.returncode == status, done.stdout
    return done.stdout


def mpich(quench, ranks, *arguments, **options):
    quench.write("job.yaml", JOB)
    return call(*ALONE, "mpirun.mpich", "-n", ranks, quench.program, *arguments, cwd=quench.folder,
                **options)


def test_the_program_has_mpich_and_its_hdf5_alone(quench):
    libraries = call("ldd", quench.program)
    assert "libmpich" in libraries and "libhdf5_mpich" in libraries and "openmpi" not in libraries


@pytest.mark.parametrize("output", ["job.h5", "12:30.h5"])
def test_three_ranks_of_mpich_give_the_serial_bits(quench, unbroken, output):
    assert "8 tasks on 3 ranks" in mpich(quench, 3, "run", "job.yaml", "-o", output)
    assert_same(quench.folder / output, unbroken)


def test_mpich_passes_a_stop_on_and_resumes(quench, unbroken):
    mpich(quench, 3, *RUN, "--walltime", "0.001s", status=75)
    mpich(quench, 2, *RUN)
    assert_same(quench.folder / "job.h5", unbroken)


@pytest.mark.parametrize("step, starts_mpi", [
    ({}, False),
    ({"SLURM_STEP_NUM_TASKS": "1"}, False),
    ({"SLURM_STEP_NUM_TASKS": "2"}, True),
    ({"SLURM_STEP_NUM_TASKS": "2", "SLURM_PTY_PORT": "1"}, False),
], ids=["no step", "one task", "two tasks", "interactive shell"])
def test_a_step_of_slurm_without_pmi_variables_starts_mpi(quench, step, starts_mpi):
    quench.write("job.yaml", JOB)
    library = quench.folder / "telltale.so"
    call("cc", "-shared", "-fPIC", "-o", library, quench.write("telltale.c", TELLTALE))
    said = call(*ALONE, "env", f"LD_PRELOAD={library}", quench.program, *RUN, cwd=quench.folder,
                **step)
    assert ("MPI starts" in said) == starts_mpi and "8 of 8 tasks done" in said


@pytest.mark.parametrize("name", [*ARM_TESTS, "text", "store", "well_exact", "pair_exact",
                                  "edmc_exact", "general_literal"])
def test_clangs_build_is_exact(name):
    assert "[  PASSED  ]" in call(PORTS / f"clang-mpich/tests/unit/test_{name}")


def test_the_older_gccs_build_gives_the_same_bits_on_two_ranks(quench):
    quench.program = PORTS / "old-gcc/quench"
    assert_same(quench.run(JOB, ranks=2), quench.run(JOB, name="serial"))


@pytest.mark.parametrize("name", ARM_TESTS)
def test_the_library_works_on_aarch64(name):
    libraries = f"LD_LIBRARY_PATH={PORTS}/arm64-libraries/usr/lib/aarch64-linux-gnu"
    assert "[  PASSED  ]" in call("qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", "-E", libraries,
                                  PORTS / f"aarch64/tests/unit/test_{name}")


def test_no_multiply_add_is_fused_on_aarch64():
    code = call("aarch64-linux-gnu-objdump", "-d", PORTS / "aarch64/libquench.a")
    assert "\tfmul\t" in code
    assert not [name for name in ("fmadd", "fmsub", "fnmadd", "fnmsub", "fmla", "fmls")
                if f"\t{name}\t" in code]
