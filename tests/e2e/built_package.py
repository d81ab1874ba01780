"""The checkout's Python package, over the library that was built with the program under test. It
is called pq, because the fixture that runs the program is called quench."""
import importlib
import os
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("QUENCH", ROOT / "build" / "quench")).resolve()

os.environ["QUENCH"] = str(PROGRAM)
os.environ.setdefault("QUENCH_LIBRARY", str(PROGRAM.with_name("libquench.so")))
PYTHON_ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT / "python"), "OPENBLAS_NUM_THREADS": "1"}
sys.path.insert(0, str(ROOT / "python"))
pq = importlib.import_module("quench")
