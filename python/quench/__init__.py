"""Quench from Python: run and steer simulations, analyse frames, and open and draw results.

    run = quench.Simulation("job.yaml").finish()
    run["energy"], run.frame.positions
    quench.analyze(run.frame, bond=1.1)["largest_cluster"]
    quench.open("map.h5").map_energy.plot()
    quench.plot("map.h5", "regime", output="regime.pdf")
"""
import importlib
from typing import TYPE_CHECKING, Any

from quench._library import library
from quench.analysis import CLASSES, analyze
from quench.datasets import open as open  # noqa: F401
from quench.errors import BadInput, Error, Failure, UnknownName
from quench.frame import Frame
from quench.potential import tabulate
from quench.program import run
from quench.simulation import Simulation

if TYPE_CHECKING:
    from quench.figures.plot import plot, snapshot
    from quench.figures.report import report
    from quench.refinement import refine

# `open` is left out, so that `from quench import *` does not hide Python's own.
__all__ = ["BadInput", "CLASSES", "Error", "Failure", "Frame", "Simulation", "UnknownName",
           "analyze", "plot", "refine", "report", "run", "snapshot", "tabulate"]

# These import Matplotlib and h5py, which take a second and which a simulation does not need.
_LATE = {"plot": "figures.plot", "snapshot": "figures.plot", "report": "figures.report",
         "refine": "refinement"}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return library().quench_version().decode()
    if name not in _LATE:
        raise AttributeError(f"module 'quench' has no attribute '{name}'")
    return getattr(importlib.import_module(f"quench.{_LATE[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "open"]
