"""libquench through ctypes. The structures mirror include/quench/."""
import ctypes
import functools
import os
import threading
from ctypes import POINTER, c_bool, c_char, c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import Any, Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from quench.errors import BadInput, Failure

Array = NDArray[Any]
SONAME = "libquench.so.1"
OK, BAD_INPUT, STOPPED = 0, 2, 75
MOST_SPECIES, SPECIES_NAME_SIZE, LABEL_SIZE = 256, 64, 96


class ErrorStruct(ctypes.Structure):
    _fields_ = [("status", c_int), ("key", c_char * 64), ("message", c_char * 1024)]


class FrameStruct(ctypes.Structure):
    _fields_ = [("count", c_size_t), ("box", c_double * 3), ("position", c_void_p),
                ("diameter", c_void_p), ("species", c_void_p), ("orientation", c_void_p),
                ("named_species", c_size_t), ("species_name", c_void_p),
                ("is_two_dimensional", c_bool), ("tilt", c_double * 3), ("rounding", c_double)]


class DimensionStruct(ctypes.Structure):
    _fields_ = [("name", c_char_p), ("units", c_char_p), ("length", c_size_t), ("first", c_double),
                ("step", c_double), ("is_geometric", c_bool)]


class ArrayStruct(ctypes.Structure):
    _fields_ = [("values", c_void_p), ("rank", c_size_t), ("dimensions", DimensionStruct * 4),
                ("units", c_char_p), ("description", c_char_p), ("flag_meanings", c_char_p)]

    def copy(self) -> Array:
        return copied(self.values, [each.length for each in self.dimensions[:self.rank]])


class InputStruct(ctypes.Structure):
    _fields_ = [("job", c_char_p), ("path", c_char_p), ("overrides", POINTER(c_char_p)),
                ("replica", c_size_t), ("start", POINTER(FrameStruct)),
                ("files", POINTER(c_char_p))]  # pairs of a key and a text


class ControlStruct(ctypes.Structure):
    _fields_ = [("stop", POINTER(c_int)), ("seconds", c_double)]


class PresentStruct(ctypes.Structure):
    _fields_ = [("time", c_double), ("sweeps", c_double), ("temperature", c_double),
                ("energy", c_double), ("moves", ctypes.c_uint64), ("displacement", c_void_p)]


# The result and the arguments of each function, where p is any pointer.
TYPES = {"-": None, "b": c_bool, "i": c_int, "z": c_size_t, "d": c_double, "s": c_char_p,
         "p": c_void_p}
SIGNATURES = {
    "version": "s", "free": "-p", "short_label": "ssp", "map_caveat": "ss",
    "simulation_create": "ipppp", "simulation_restore": "ipzppp", "simulation_save": "ipppp",
    "simulation_advance": "ipp", "simulation_finish": "ipp", "simulation_resume": "ipp",
    "simulation_advance_by": "ipidp", "simulation_set_temperature": "ipdp",
    "simulation_present": "-pp", "simulation_is_finished": "bp", "simulation_samples": "zp",
    "simulation_name": "spz", "simulation_array": "ipspp", "simulation_parameters": "pp",
    "simulation_frame": "pp", "simulation_close": "-p",
    "analysis_create": "ipdsspp", "analysis_name": "spz", "analysis_array": "ipspp",
    "analysis_close": "-p",
    "view_open": "ispppp", "view_add_dimension": "-psz", "view_mark_text": "-p",
    "view_copy_text": "ps", "view_choose": "ippdbpp", "view_cells": "ipspp",
    "view_frame": "ipzzzdpp", "view_close": "-p", "view_fit_binodal": "-pzp",
}


def find_library() -> str:
    """As pip installs it, as `make install` does, or in a checkout."""
    here = Path(__file__).resolve().parent
    places = [here, here / "../../..", here / "../../build"]
    found = [str(place / SONAME) for place in places if (place / SONAME).exists()]
    return os.environ.get("QUENCH_LIBRARY") or [*found, SONAME][0]


@functools.lru_cache(maxsize=None)
def library() -> ctypes.CDLL:
    try:
        loaded = ctypes.CDLL(find_library())
        for name, letters in SIGNATURES.items():
            function = getattr(loaded, f"quench_{name}")
            function.restype, *arguments = (TYPES[letter] for letter in letters)
            function.argtypes = arguments
    except (OSError, AttributeError) as error:
        raise Failure(f"cannot load libquench ({error}); build it with `make library`, install "
                      "the package again, or name the file in QUENCH_LIBRARY") from None
    return loaded


def check(status: int, error: ErrorStruct) -> None:
    if status != OK:
        kind = BadInput if status == BAD_INPUT else Failure
        raise kind(error.message.decode(errors="replace"), error.key.decode(errors="replace"))


def call(function: Any, *arguments: Any) -> None:
    """Calls a function whose last argument is the error."""
    error = ErrorStruct()
    check(function(*arguments, ctypes.byref(error)), error)


def call_stoppable(work: Callable[[], int], stop: c_int) -> int:
    """Python sees Ctrl-C only between its own instructions, and only in the main thread. So that
    thread waits while another makes the call, and on an exception sets the call's flag."""
    if threading.current_thread() is not threading.main_thread():
        return work()
    status, is_done = [], threading.Event()

    def run() -> None:
        try:
            status.append(work())
        finally:
            is_done.set()

    try:
        threading.Thread(target=run, daemon=True).start()
        is_done.wait()
    except BaseException:
        stop.value = 1
        raise
    return status[0]


def encoded(text: str) -> bytes:
    if "\0" in text:
        raise BadInput(f"the text {text[:60]!r} holds a NUL character; remove it")
    return text.encode(errors="surrogateescape")


def texts(words: Sequence[str]) -> Any:
    """A C array that ends with NULL, twice over so that it may also be read as pairs."""
    return (c_char_p * (len(words) + 2))(*map(encoded, words))


def copied(address: int, shape: Sequence[int], kind: Any = np.float64) -> Array:
    values = np.empty(shape, kind)
    if values.size:
        ctypes.memmove(values.ctypes.data, address, values.nbytes)
    return values


def names(function: Any, handle: Any) -> list[str]:
    found: list[str] = []
    while name := function(handle, len(found)):
        found.append(name.decode())
    return found


def short_label(name: str) -> str:
    label = ctypes.create_string_buffer(LABEL_SIZE)
    return str(library().quench_short_label(encoded(name), label).decode(errors="replace"))
