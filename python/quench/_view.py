"""A result file as the library sees it: h5py reads the bytes, and the program's own code works out
the maps and the frames. It mirrors src/library/view.h and struct quench_result_source."""
import contextlib
import ctypes
import math
import os
from ctypes import CFUNCTYPE, byref, c_bool, c_char, c_char_p, c_double, c_size_t, c_void_p
from typing import Any, Callable, NamedTuple, Optional, Sequence

import h5py
import numpy as np

from quench import _library as c
from quench.errors import BadInput
from quench.frame import Frame, from_address

CELL = np.dtype([(name, float) for name in
                 "value error support tied bound drifting done wanted".split()])
SMALL = 1 << 17  # elements, up to which a dataset is read once and kept
READER = CFUNCTYPE(c_bool, c_void_p, c_char_p, c_size_t, c_size_t, c_void_p)
CALLBACKS = {"shape": CFUNCTYPE(c_bool, c_void_p, c_char_p, c_void_p),
             "numbers": READER, "texts": READER,
             "text_attribute": CFUNCTYPE(c_void_p, c_void_p, c_char_p, c_char_p),
             "attribute": CFUNCTYPE(c_size_t, c_void_p, c_char_p, c_char_p, c_size_t, c_void_p)}


class SourceStruct(ctypes.Structure):
    _fields_ = [*CALLBACKS.items(), ("io_error", c_void_p), ("close", c_void_p)]


class ChoiceStruct(ctypes.Structure):
    _fields_ = [("is_chosen", c_void_p), ("sample", c_void_p), ("done", c_void_p),
                ("moment", c_char_p), ("when", c_char * 400), ("whole_run", c_char * 400),
                ("usual_map", c_char * 64)]


class FoundStruct(ctypes.Structure):
    _fields_ = [("frame", c_void_p), ("structure", c_void_p), ("cluster", c_void_p),
                ("time", c_double)]


class Labelled(NamedTuple):
    frame: Frame
    classes: c.Array
    clusters: c.Array  # 0 is the largest
    time: float


def flat_range(data: Any, first: int, end: int, before: tuple[int, ...] = ()) -> list[c.Array]:
    """Elements first to end - 1 of data[before], read as few blocks."""
    row = math.prod(data.shape[len(before) + 1:])
    low, high = -(-first // row), end // row
    if low > high:
        return flat_range(data, first - high * row, end - high * row, (*before, high))
    parts = [data[(*before, slice(low, high))].ravel()] if low < high else []
    if first % row:
        parts[:0] = flat_range(data, first % row, row, (*before, low - 1))
    return parts + (flat_range(data, 0, end % row, (*before, high)) if end % row else [])


def dimension_names(data: Any) -> list[str]:
    if h5py.h5ds.is_scale(data.id):
        return [data.name[1:]]
    return [scale[0].name[1:] if len(scale) else "" for scale in data.dims]


def open_file(path: str) -> Any:
    """HDF5 wants one choice of locking for a file that is open already, and some file systems have
    no locks."""
    try:
        os.close(os.open(path, os.O_RDONLY | os.O_NONBLOCK))
    except OSError as error:
        raise BadInput(f"cannot read {path}: {error.strerror}") from None
    for locking in (None, False) if os.path.isfile(path) else ():
        with contextlib.suppress(OSError):
            return h5py.File(path, "r", locking=locking)
    raise BadInput(f"{path} is not a Quench result file, or it is damaged")


class View:
    def __init__(self, path: str) -> None:
        self.file = open_file(path)
        self._c, self._handle = c.library(), c_void_p()
        self._kept: dict[bytes, c.Array] = {}
        self._shapes: dict[bytes, tuple[list[tuple[str, int]], bool]] = {}
        self._interruption: Optional[BaseException] = None
        self._source = SourceStruct(*(kind(self._guarded(getattr(self, f"_{name}")))
                                      for name, kind in CALLBACKS.items()))
        try:
            self._call(self._c.quench_view_open, c.encoded(path), c.texts(list(self.file)),
                       byref(self._source), byref(self._handle))
        except BaseException:
            self.close()
            raise
        self.points = math.prod(self.file["status"].shape[:-1])

    def close(self) -> None:
        self._c.quench_view_close(self._handle)
        self._handle.value = None
        self.file.close()

    def _guarded(self, callback: Callable[..., int]) -> Callable[..., int]:
        """No exception can pass through C, which reports a failed read as damage."""
        def guarded(_: int, *arguments: Any) -> int:
            try:
                return callback(*arguments)
            except (OSError, LookupError, ValueError, TypeError, AttributeError, RuntimeError):
                return 0
            except BaseException as interruption:
                self._interruption = interruption
                return 0
        return guarded

    def _call(self, function: Any, *arguments: Any) -> None:
        try:
            c.call(function, *arguments)
        finally:
            interruption, self._interruption = self._interruption, None
            if interruption:
                raise interruption from None

    def _shape(self, name: bytes, shape: int) -> int:
        if name not in self._shapes:
            data = self.file[name]
            self._shapes[name] = list(zip(dimension_names(data), data.shape)), data.dtype == object
        dimensions, is_text = self._shapes[name]
        for dimension, length in dimensions:
            self._c.quench_view_add_dimension(shape, dimension.encode(), length)
        if is_text:
            self._c.quench_view_mark_text(shape)
        return True

    def _read(self, name: bytes, first: int, count: int) -> c.Array:
        if name not in self._kept and self.file[name].size <= SMALL:
            self._kept[name] = np.ravel(np.asarray(self.file[name][...]))
        values = (self._kept[name][first:first + count] if name in self._kept else
                  np.concatenate(flat_range(self.file[name], first, first + count)))
        return values.reshape(count)

    def _numbers(self, name: bytes, first: int, count: int, address: int) -> int:
        values = np.ascontiguousarray(self._read(name, first, count), float)
        ctypes.memmove(address, values.ctypes.data, values.nbytes)
        return True

    def _texts(self, name: bytes, first: int, count: int, address: int) -> int:
        places = (c_void_p * count).from_address(address)
        for k, text in enumerate(self._read(name, first, count)):
            places[k] = self._c.quench_view_copy_text(bytes(memoryview(text)))
        return True

    def _text_attribute(self, name: Optional[bytes], attribute: bytes) -> int:
        text = self.file[name or "/"].attrs[attribute]
        return int(self._c.quench_view_copy_text(text.encode(errors="surrogateescape")))

    def _attribute(self, name: Optional[bytes], attribute: bytes, most: int, address: int) -> int:
        values = np.array(self.file[name or "/"].attrs[attribute], float).ravel()
        if values.size > most:
            return 0
        ctypes.memmove(address, values.ctypes.data, values.nbytes)
        return int(values.size)

    def choose(self, conditions: Sequence[str], time: float, may_fall_back: bool) -> ChoiceStruct:
        choice = ChoiceStruct()
        self._call(self._c.quench_view_choose, self._handle, c.texts(conditions), time,
                   may_fall_back, byref(choice))
        return choice

    def cells(self, name: str) -> c.Array:
        cells = np.empty(self.points, CELL)
        self._call(self._c.quench_view_cells, self._handle, name.encode(), cells.ctypes.data)
        return cells

    def frame(self, point: int, replica: int, index: int, time: float) -> Optional[Labelled]:
        found = FoundStruct()
        self._call(self._c.quench_view_frame, self._handle, point, replica, index, time,
                   byref(found))
        if not found.frame:
            return None
        frame = from_address(found.frame)
        return Labelled(frame, c.copied(found.structure, (len(frame),), np.uint8),
                        c.copied(found.cluster, (len(frame),), np.uint32), found.time)


def caveat(name: str) -> str:
    """What a reader must know so as not to misread the map."""
    return str((c.library().quench_map_caveat(c.encoded(name)) or b"").decode())


def fit_binodal(rows: c.Array) -> c.Array:
    rows, fit = np.ascontiguousarray(rows, float), np.empty(4)
    c.library().quench_view_fit_binodal(rows.ctypes.data, len(rows), fit.ctypes.data)
    return fit
