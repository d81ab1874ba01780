"""The structure of one frame."""
import ctypes
from ctypes import byref
from pathlib import Path
from typing import Any, Optional, Sequence, Union

from numpy.typing import ArrayLike

from quench import _library as c
from quench.errors import BadInput
from quench.frame import Frame, to_struct
from quench.job import PathLike
from quench.simulation import real

CLASSES = ("gas", "other", "liquid", "polytetrahedral", "crystal")
LABELS = ("structure", "cluster", "phase")


def analyze(positions: Union[ArrayLike, Frame], box: Optional[ArrayLike] = None,
            bond: Optional[float] = None, *, diameters: Optional[ArrayLike] = None,
            species: Optional[ArrayLike] = None, signatures: Sequence[Union[str, int]] = (),
            laves_weights: Optional[PathLike] = None) -> dict[str, Any]:
    """Analyses one frame as `quench analyze` does. Returns a dict of floats and arrays, whose keys
    are the names of a result file's datasets.

    `positions` is a Frame, or an array that is made into one with `box`, `diameters` and `species`.
    Two particles are bonded if their distance is at most `bond` times their mean diameter.
    `signatures` lists further common neighbour signatures to count, such as "100". The entries
    "structure" and "cluster" give each particle's class (an index into quench.CLASSES) and its
    cluster, where 0 is the largest.
    """
    if bond is None:
        raise BadInput("bond is missing; give the distance, in diameters, up to which a pair is "
                       "bonded")
    if not isinstance(positions, Frame):
        positions = Frame(positions, box, diameters=diameters, species=species)
    elif not (box is None and diameters is None and species is None):
        raise BadInput("a Frame has its own box, diameters and species; leave those out")
    words = signatures if isinstance(signatures, str) else " ".join(map(str, signatures))
    try:
        weights = None if laves_weights is None else Path(laves_weights).read_text("utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise BadInput(f"cannot read the weights: {error}") from None
    library, handle, array = c.library(), ctypes.c_void_p(), c.ArrayStruct()
    try:
        c.call(library.quench_analysis_create, byref(to_struct(positions)), real("bond", bond),
               c.encoded(words) or None, weights and c.encoded(weights), byref(handle))
        found: dict[str, Any] = {}
        for name in c.names(library.quench_analysis_name, handle):
            c.call(library.quench_analysis_array, handle, name.encode(), byref(array))
            values = array.copy()
            found[name] = (values.astype(int) if name in LABELS else
                           values if values.ndim else float(values))
        return found
    finally:
        library.quench_analysis_close(handle)
