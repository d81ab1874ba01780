"""One trajectory, run and steered from Python."""
import ctypes
import functools
import json
import numbers
import os
import threading
from ctypes import byref
from pathlib import Path
from typing import TYPE_CHECKING, Any, Callable, Iterator, Mapping, Optional, Union

from quench import _library as c
from quench.errors import BadInput, UnknownName
from quench.files import replacing
from quench.frame import Frame, from_address, to_struct
from quench.job import Job, PathLike, override_texts, source_of

if TYPE_CHECKING:
    import xarray

SLICE_SECONDS = 0.05  # after which the library returns, so that Python can see Ctrl-C


class Handle(ctypes.c_void_p):
    """Owns a simulation of the library, and the flag that this points to."""

    def __init__(self) -> None:
        super().__init__()
        self.stop, self._close = ctypes.c_int(), c.library().quench_simulation_close

    def close(self) -> None:
        if self.value:
            address, self.value = self.value, None
            self._close(address)

    __del__ = close


def real(name: str, value: Any) -> float:
    if not isinstance(value, numbers.Real):
        raise BadInput(f"{name} must be a number, not {value!r}"[:300])
    return float(value)


class Simulation:
    """One trajectory, equal bit for bit to that of `quench run` for the same job and replica.

    `job` is a dict, a job file's path or its text, and must have no axes. `overrides` replaces the
    job's values as --set does, as in {"lambda": 0.1}. `start` is a Frame to use as system.start.
    `run[name]` gives a copy of the dataset of that name, with the samples taken so far.
    """

    def __init__(self, job: Job, replica: int = 0, *, start: Optional[Frame] = None,
                 overrides: Optional[Mapping[str, Any]] = None) -> None:
        if not isinstance(replica, numbers.Integral) or not 0 <= int(replica) < 2**53:
            raise BadInput(f"the replica must be a whole number from 0, not {replica!r}")
        if not (start is None or isinstance(start, Frame)):
            raise BadInput("start must be a quench.Frame; a file's path belongs in system.start")
        source = source_of(job)
        given = c.InputStruct(
            None if source.text is None else c.encoded(source.text),
            None if source.path is None else c.encoded(source.path),
            c.texts(override_texts(overrides)), int(replica),
            None if start is None else ctypes.pointer(to_struct(start)),
            c.texts([each for pair in source.files.items() for each in pair]))
        self._build(c.library().quench_simulation_create, byref(given))

    def _build(self, function: Callable[..., int], *arguments: Any) -> None:
        handle, error = Handle(), c.ErrorStruct()
        control = c.ControlStruct(ctypes.pointer(handle.stop), SLICE_SECONDS)
        c.check(c.call_stoppable(
            lambda: function(*arguments, byref(control), byref(handle), byref(error)),
            handle.stop), error)
        self._c, self._own, self._lock = c.library(), handle, threading.RLock()

    @property
    def _handle(self) -> Handle:
        """Use it only under the lock."""
        if not self._own.value:
            raise BadInput("the simulation is closed")
        return self._own

    def _run(self, function: Any, *arguments: Any) -> "Simulation":
        error = c.ErrorStruct()
        with self._lock:
            status = function(self._handle, *arguments, byref(error))
            while status == c.STOPPED:
                status = self._c.quench_simulation_resume(self._handle, byref(error))
        c.check(status, error)
        return self

    def advance(self, time: Optional[float] = None, *,
                sweeps: Optional[float] = None) -> "Simulation":
        """Runs for the given time or number of sweeps; without either, runs to the next sample.

        Samples on the way are taken as usual. Advancing past the end lengthens the run to at least
        twice its length. After Ctrl-C the simulation is intact and can be advanced again."""
        if time is None and sweeps is None:
            return self._run(self._c.quench_simulation_advance)
        if time is not None and sweeps is not None:
            raise BadInput("give a time or a number of sweeps, not both")
        amount = real("the time", time) if sweeps is None else real("sweeps", sweeps)
        return self._run(self._c.quench_simulation_advance_by, sweeps is not None, amount)

    def finish(self) -> "Simulation":
        """Runs to the end, where the outputs that describe a whole run are filled in."""
        return self._run(self._c.quench_simulation_finish)

    @property
    def is_finished(self) -> bool:
        with self._lock:
            return bool(self._c.quench_simulation_is_finished(self._handle))

    @property
    def samples(self) -> int:
        """The number of samples taken so far, including the start."""
        with self._lock:
            return int(self._c.quench_simulation_samples(self._handle))

    def _present(self) -> c.PresentStruct:
        present = c.PresentStruct()
        with self._lock:
            self._c.quench_simulation_present(self._handle, byref(present))
        return present

    @property
    def time(self) -> float:
        """The current time, in the method's unit."""
        return float(self._present().time)

    @property
    def sweeps(self) -> float:
        """The number of sweeps so far; NaN for an event-driven run."""
        return float(self._present().sweeps)

    @property
    def moves(self) -> int:
        """The number of attempted moves or collisions so far."""
        return int(self._present().moves)

    @property
    def energy(self) -> float:
        """The current potential energy per particle, in ε."""
        return float(self._present().energy)

    @property
    def temperature(self) -> float:
        """The current kT/ε. Setting it ends any schedule, and changes no other parameter."""
        return float(self._present().temperature)

    @temperature.setter
    def temperature(self, value: float) -> None:
        self._run(self._c.quench_simulation_set_temperature, real("the temperature", value))

    @property
    def frame(self) -> Frame:
        """A copy of the current configuration; in the Gibbs ensemble, that of the denser box."""
        with self._lock:
            frame = from_address(self._c.quench_simulation_frame(self._handle))
        frame.species_names = list(self._species_names or frame.species_names)
        return frame

    @functools.cached_property
    def _species_names(self) -> list[str]:
        return str(self.parameters.get("system.species_names") or "").split()

    @property
    def displacements(self) -> c.Array:
        """Each particle's displacement since the start, followed across periodic boundaries."""
        with self._lock:
            address = self._present().displacement
            if not address:
                raise BadInput("this method does not track displacements")
            frame = c.FrameStruct.from_address(self._c.quench_simulation_frame(self._handle))
            return c.copied(address, (frame.count, 3))

    @property
    def parameters(self) -> dict[str, Any]:
        """All parameters by job key, with the defaults filled in."""
        with self._lock:
            text = self._c.quench_simulation_parameters(self._handle)
        if not text:
            raise MemoryError
        try:
            return dict(json.loads(ctypes.string_at(text).decode(errors="replace")))
        finally:
            self._c.quench_free(text)

    def _array(self, name: str) -> c.ArrayStruct:
        array, error = c.ArrayStruct(), c.ErrorStruct()
        if self._c.quench_simulation_array(self._handle, c.encoded(str(name)), byref(array),
                                           byref(error)):
            raise UnknownName(error.message.decode(errors="replace"))
        return array

    def __getitem__(self, name: str) -> c.Array:
        with self._lock:
            return self._array(name).copy()

    def keys(self) -> list[str]:
        with self._lock:
            return c.names(self._c.quench_simulation_name, self._handle)

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def to_xarray(self) -> "xarray.Dataset":
        """All observables so far, with the dimensions and attributes of a result file."""
        from quench.datasets import dataset_of
        with self._lock:
            return dataset_of({name: self._array(name) for name in self})

    def save(self, path: Optional[PathLike] = None) -> bytes:
        """Returns the whole state as bytes for `restore`, including the files that the job reads.
        The bytes are also written to `path`, if it is given."""
        address, size = ctypes.c_void_p(), ctypes.c_size_t()
        try:
            with self._lock:
                c.call(self._c.quench_simulation_save, self._handle, byref(address), byref(size))
            state = c.copied(address.value or 0, (size.value,), "u1").tobytes()
        finally:
            self._c.quench_free(address)
        if path is not None:
            with replacing(path) as temporary:
                temporary.write_bytes(state)
        return state

    @classmethod
    def restore(cls, saved: Union[bytes, PathLike]) -> "Simulation":
        """Rebuilds a simulation from the bytes or the file of `save`. It continues bit for bit."""
        run = cls.__new__(cls)
        if isinstance(saved, (bytes, bytearray, memoryview)):
            state = bytes(saved)
            run._build(c.library().quench_simulation_restore, state, len(state))
            return run
        try:
            return cls.restore(Path(saved).read_bytes())
        except OSError as error:
            raise BadInput(f"cannot read {os.fspath(saved)}: {error.strerror}") from None
        except BadInput as error:
            raise BadInput(f"{os.fspath(saved)}: {error}", error.key) from None

    def clone(self) -> "Simulation":
        """An independent copy, which follows the same trajectory until either is changed."""
        return self.restore(self.save())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).restore, (self.save(),)

    def close(self) -> None:
        """Releases the memory now, instead of when the last reference is dropped."""
        with self._lock:
            self._own.close()

    def __enter__(self) -> "Simulation":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        if not self._own.value:
            return "<quench.Simulation, closed>"
        state = "finished " if self.is_finished else ""
        return f"<quench.Simulation, {state}at time {self.time:.6g} with {self.samples} samples>"
