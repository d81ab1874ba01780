"""One configuration of particles."""
import ctypes
from typing import Any, Optional, Sequence

import numpy as np
from numpy.typing import ArrayLike

from quench._library import (MOST_SPECIES, SPECIES_NAME_SIZE, Array, FrameStruct, copied, encoded)
from quench.errors import BadInput


def numbers(name: str, values: Any) -> Array:
    try:
        if np.iscomplexobj(values):
            raise TypeError
        return np.array(values, float, order="C")
    except (TypeError, ValueError):
        raise BadInput(f"{name} must be an array of real numbers") from None


def per_particle(name: str, values: Array, shape: tuple[int, ...]) -> Array:
    if values.shape != shape:
        raise BadInput(f"{name} must have the shape {shape}, not {values.shape}")
    return values


class Frame:
    """Particles in a box, with lengths in the unit of the diameter σ.

    `positions` has the shape (N, 3), or (N, 2) in a plane, and may lie outside the box. `box` is
    one length for all sides, one length per axis, or a lower triangular matrix whose rows are the
    box vectors. The boundaries are open along a side of length 0, and everywhere without a box.
    `species` holds names, or numbers from 0 that index `species_names`. `orientations` are unit
    quaternions (w, x, y, z). All arrays are copied.
    """

    def __init__(self, positions: ArrayLike, box: Optional[ArrayLike] = None, *,
                 diameters: Optional[ArrayLike] = None, species: Optional[ArrayLike] = None,
                 orientations: Optional[ArrayLike] = None,
                 species_names: Sequence[str] = ()) -> None:
        given = numbers("positions", positions)
        if given.ndim != 2 or given.shape[1] not in (2, 3):
            raise BadInput(f"positions must have the shape (N, 3) or (N, 2), not {given.shape}")
        count, dimensions = given.shape
        self.positions: Array = np.pad(given, [(0, 0), (0, 3 - dimensions)])
        self.box: Array = np.ones(3)
        self.tilt: Array = np.zeros(3)  # xy, xz, yz
        self.is_two_dimensional = dimensions == 2
        self._set_box(numbers("the box", 0 if box is None else box), dimensions)
        sizes = numbers("diameters", 1 if diameters is None else diameters)
        self.diameters: Array = per_particle(
            "diameters", sizes if sizes.ndim else np.full(count, sizes), (count,))
        self.species_names = list(species_names)
        self.species: Array = self._number_species(species)
        self.orientations: Optional[Array] = None if orientations is None else per_particle(
            "orientations", numbers("orientations", orientations), (count, 4))

    def _set_box(self, box: Array, dimensions: int) -> None:
        if box.shape in ((2, 2), (3, 3)) and not np.triu(box, 1).any():
            self.tilt = np.pad(box, (0, 3 - len(box)))[[1, 2, 2], [0, 0, 1]]
            box = box.diagonal()
        if box.shape not in ((), (2,), (3,)):
            raise BadInput("the box must be one side, a side for each axis, or a lower triangular "
                           f"matrix of box vectors, not {box.tolist()}"[:300])
        self.is_two_dimensional |= box.shape == (2,)
        sides = 2 if self.is_two_dimensional else dimensions
        self.box[:sides] = box[:sides] if box.ndim else box

    def _number_species(self, species: Optional[ArrayLike]) -> Array:
        """As in a frame file: names go by falling diameter, and without any, several sizes are
        split at the middle of their range."""
        if species is None:
            middle = (self.diameters.min() + self.diameters.max()) / 2 if len(self) else 0
            return (self.diameters < middle).astype(np.uint8)
        given = per_particle("species", np.asarray(species), (len(self),))
        if given.dtype.kind in "USO":
            words, given = np.unique(given.astype(str), return_inverse=True)
            sizes = np.bincount(given, self.diameters) / np.bincount(given)
            order = np.argsort(-sizes.round(12), kind="stable")
            self.species_names, given = words[order].tolist(), np.argsort(order)[given]
        if not np.isin(given, range(MOST_SPECIES)).all():
            raise BadInput(f"species must be up to {MOST_SPECIES} names, or whole numbers from 0 "
                           f"to {MOST_SPECIES - 1}")
        return given.astype(np.uint8)

    def __len__(self) -> int:
        return len(self.positions)

    def __repr__(self) -> str:
        sides = " x ".join(f"{side:.6g}" for side in self.box[:3 - self.is_two_dimensional])
        return f"<quench.Frame: {len(self)} particles in a box of {sides}>"


def to_struct(frame: Frame) -> FrameStruct:
    """Its attributes may have been changed, so they are checked and copied once more."""
    own = Frame(frame.positions, frame.box, diameters=frame.diameters, species=frame.species,
                orientations=frame.orientations)
    words = ["_".join(name.replace("#", "_").split()) for name in frame.species_names]
    names = np.array([encoded(word)[:SPECIES_NAME_SIZE - 1] for word in words],
                     f"S{SPECIES_NAME_SIZE}")
    triple = ctypes.c_double * 3
    struct = FrameStruct(
        len(own), triple(*own.box), own.positions.ctypes.data, own.diameters.ctypes.data,
        own.species.ctypes.data, None if own.orientations is None else own.orientations.ctypes.data,
        len(names), names.ctypes.data, frame.is_two_dimensional, triple(*frame.tilt))
    struct.owners = own, names
    return struct


def from_address(address: int) -> Frame:
    struct = FrameStruct.from_address(address)
    count = struct.count
    frame = Frame.__new__(Frame)
    frame.positions = copied(struct.position, (count, 3))
    frame.box, frame.tilt = np.array(struct.box[:]), np.array(struct.tilt[:])
    frame.is_two_dimensional = struct.is_two_dimensional
    frame.diameters = copied(struct.diameter, (count,))
    frame.species = copied(struct.species, (count,), np.uint8)
    frame.orientations = copied(struct.orientation, (count, 4)) if struct.orientation else None
    names = copied(struct.species_name, (struct.named_species,), f"S{SPECIES_NAME_SIZE}")
    frame.species_names = [name.partition(b"\0")[0].decode(errors="replace") for name in names]
    return frame
