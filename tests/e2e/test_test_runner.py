"""tests/run.py decides whether `make test` passes."""
import os
import subprocess
import sys

import pytest

LATE_WARNING = "import atexit; atexit.register(print, 'Warning: 3 failed attempts to clean up')\n"


@pytest.mark.parametrize("tests, status, total", [
    (LATE_WARNING + "def test_a(): pass\ndef test_b(): pass", 0, "2 passed, 0 failed"),
    (LATE_WARNING + "def test_a(): pass\ndef test_b(): assert 0", 1, "1 passed, 1 failed"),
    ("import os\ndef test_a(): os._exit(0)", 1, "0 passed, 1 failed"),
])
def test_it_counts_what_pytest_reports(quench, tests, status, total):
    done = subprocess.run([sys.executable, quench.root / "tests/run.py",
                           quench.write("test_some.py", tests)], capture_output=True, text=True,
                          env={"PATH": os.environ["PATH"], "TMPDIR": quench.folder})
    assert (done.returncode, done.stdout.splitlines()[-1]) == (status, total)
