"""What `make test-python` checks: the notebook, the manual, pip, and that nothing leaks."""
import ctypes
import gc
import os
import re
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import nbclient
import nbformat
import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
from built_package import PYTHON_ENVIRONMENT, ROOT, pq  # noqa: E402

JOB = {"model": {"type": "square-well", "lambda": 0.2},
       "system": {"particles": 12, "density": 0.1, "temperature": 0.5},
       "run": {"sweeps": 2, "samples": 1}}
USE = f"""
import quench, sys
print(quench.__file__.startswith(sys.prefix), quench.__version__)
print(quench.Simulation({JOB!r}).finish()["positions"].tobytes().hex())
quench.plot("{ROOT}/tests/formats/v1/square-well.h5", "snapshot", output="figure.png")
quench.report("{ROOT}/tests/formats/v1/square-well.h5", "report.html")
"""
SOURCES = "Makefile README.md MANIFEST.in pyproject.toml setup.py include mk src python".split()


def call(*command, cwd, env=None):
    """As on a machine whose pkg-config knows neither MPI nor HDF5."""
    plain = {name: value for name, value in os.environ.items()
             if not name.startswith(("MAKE", "QUENCH", "PYTHONPATH"))}
    plain.update(MPI_PACKAGES="absent", HDF5_PACKAGES="absent", CFLAGS="-O0")
    done = subprocess.run(command, cwd=cwd, env=env or plain, text=True, capture_output=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_notebook_runs(monkeypatch, tmp_path):
    monkeypatch.setenv("PYTHONPATH", PYTHON_ENVIRONMENT["PYTHONPATH"])
    notebook = nbformat.read(ROOT / "examples/own_potential.ipynb", 4)
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=600)
    pictures = [output for cell in notebook.cells for output in cell.get("outputs", [])
                if "image/png" in output.get("data", {})]
    assert len(pictures) == 4


def test_the_manual_runs_as_written(tmp_path):
    page = (ROOT / "docs/how-to/use-python.md").read_text()
    code = "".join(re.findall(r"```python\n(.*?)```", page, re.S))
    assert "(200, 3)" in call(sys.executable, "-c", code, cwd=tmp_path, env=PYTHON_ENVIRONMENT)


def held():
    """Bytes from malloc, Python's own objects, and open files."""
    class Usage(ctypes.Structure):
        _fields_ = [("counts", ctypes.c_size_t * 10)]
    gc.collect()
    usage = ctypes.CDLL(None).mallinfo2
    usage.restype = Usage
    counts = usage().counts
    return counts[4] + counts[7], sys.getallocatedblocks(), len(os.listdir("/proc/self/fd"))


def print_growth():
    def cycle(count):
        for k in range(count):
            run = pq.Simulation(JOB, k)
            if k % 10 == 0:
                run.temperature = 0.3
                pq.analyze(run.advance(sweeps=3).clone().frame, bond=1.2)
                assert run.parameters and len(run["energy"])
                with pytest.raises(pq.BadInput):
                    pq.Simulation(JOB, overrides={"density": 9})
            if k % 2:
                run.close()

    cycle(500)
    before = held()
    cycle(10_000)
    print(*(after - first for after, first in zip(held(), before)))


def test_ten_thousand_simulations_leak_nothing():
    """A leak of one block in every tenth would be 32,000 bytes or 1,000 objects. malloc's cache of
    freed blocks is switched off, since it counts as memory in use."""
    printed = call(sys.executable, "-c", "import test_package; test_package.print_growth()",
                   cwd=Path(__file__).parent,
                   env={**PYTHON_ENVIRONMENT, "GLIBC_TUNABLES": "glibc.malloc.tcache_count=0"})
    grown = [int(each) for each in printed.split()]
    print("bytes, objects and files gained:", grown)
    assert grown[0] < 16_000 and grown[1] < 500 and grown[2] == 0


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pip") / "checkout"
    folder.mkdir()
    call("cp", "-r", *SOURCES, ".gitignore", folder, cwd=ROOT)
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "All"]):
        call("git", "-c", "user.name=test", "-c", "user.email=test@localhost", *command, cwd=folder)
    return folder


def archive_of(checkout, kind):
    if kind == "make dist":
        call("make", "dist", cwd=checkout)
    else:
        call(sys.executable, "-c", "import setuptools.build_meta as m; m.build_sdist('build')",
             cwd=checkout)
    archive = Path(shutil.move(next(checkout.glob("build/*.tar.gz")), checkout.parent / "a.tar.gz"))
    with tarfile.open(archive) as packed:
        assert not any(name.endswith((".o", ".so")) for name in packed.getnames())
    return archive


@pytest.mark.parametrize("kind", ["git URL", "make dist", "sdist", "checkout"])
def test_pip_installs_it_without_mpi_or_hdf5(checkout, tmp_path, kind):
    source = (checkout if kind == "checkout" else f"git+file://{checkout}" if kind == "git URL"
              else archive_of(checkout, kind))
    call(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", ".", cwd=tmp_path)
    python = tmp_path / "bin/python"
    call(python, "-m", "pip", "install", "--no-build-isolation", "--no-index", source, cwd=tmp_path)
    positions = pq.Simulation(JOB).finish()["positions"].tobytes().hex()
    assert call(python, "-c", USE, cwd=tmp_path).split() == ["True", pq.__version__, positions]
    library, = tmp_path.glob("lib/*/site-packages/quench/libquench.so.1")
    assert not re.search("mpi|hdf5", call("ldd", library, cwd=tmp_path))
    assert library.with_name("py.typed").exists()
