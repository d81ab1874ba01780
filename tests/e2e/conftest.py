"""Fixtures that drive the real program, alone or under mpirun."""
import os
import signal
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("QUENCH", ROOT / "build" / "quench")).resolve()
PATIENCE = 600  # seconds; it only turns a hang into a failure

ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    # Tests stay on loopback, and spare every start the search for network hardware.
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_btl_tcp_if_include": "lo",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OPENBLAS_NUM_THREADS": "1",
    # Open MPI never frees its own memory. The C tests look for leaks.
    "ASAN_OPTIONS": "detect_leaks=0",
}


def pytest_configure(config):
    config.addinivalue_line("markers", "sanitized: also runs under ASan and UBSan")


class Quench:
    """Runs the program in one folder."""

    program = PROGRAM
    root = ROOT

    def __init__(self, folder):
        self.folder = folder
        self.started = []

    def write(self, name, content):
        """Writes text or bytes to a file in the folder, and returns its path."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def start(self, *arguments, ranks=None, tcp=False, env=None, **popen):
        """Starts it in a process group of its own; under mpirun if `ranks` is given."""
        command = [str(self.program), *map(str, arguments)]
        if ranks is not None:
            command = ["mpirun", "-n", str(ranks), *command]
        environment = {**os.environ, **ENVIRONMENT, **(env or {})}
        if tcp:
            environment["OMPI_MCA_btl"] = "self,tcp"
        defaults = dict(cwd=self.folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                        stderr=subprocess.PIPE, encoding="utf-8", errors="replace")
        process = subprocess.Popen(command, env=environment, start_new_session=True,
                                   **{**defaults, **popen})
        self.started.append(process)
        return process

    def __call__(self, *arguments, status=0, **options):
        """Runs it to its end and asserts the exit code, unless `status` is None."""
        process = self.start(*arguments, **options)
        out, err = process.communicate(timeout=PATIENCE)
        assert status in (None, process.returncode), f"exit {process.returncode}\n{out}\n{err}"
        return subprocess.CompletedProcess(process.args, process.returncode, out, err)

    def run(self, job, *arguments, name="job", **options):
        """Runs a job's text as NAME.yaml, and returns the path of NAME.h5."""
        self.write(f"{name}.yaml", job)
        self("run", f"{name}.yaml", "-o", f"{name}.h5", *arguments, **options)
        return self.folder / f"{name}.h5"

    def close(self):
        """Ends what a failed test left running. mpirun passes TERM on to its ranks."""
        for process in self.started:
            if process.poll() is None:
                process.terminate()
                try:
                    process.wait(timeout=10)
                except subprocess.TimeoutExpired:
                    os.killpg(process.pid, signal.SIGKILL)
                    process.wait()


@pytest.fixture
def quench(tmp_path):
    runner = Quench(tmp_path)
    yield runner
    runner.close()


@pytest.fixture(scope="module")
def module_quench(tmp_path_factory):
    """For fixtures whose results all the tests of a file share."""
    runner = Quench(tmp_path_factory.mktemp("shared"))
    yield runner
    runner.close()
