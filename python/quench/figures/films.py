"""A result's frames, packed for the report."""
import base64
from typing import Any, Union

import numpy as np

from quench.figures import frames, rates
from quench.result import Array, Result

FRAME_BYTES, MOST_SHOWN, HEAD_BYTES = 8_400_000, 20_000, 300
MISSING = 65535


def encode(values: Array, kind: str) -> str:
    return base64.b64encode(np.ascontiguousarray(values, kind).tobytes()).decode()


def particle_bytes(result: Result) -> int:
    return 7 + 2 * ("diameters" in result or "rate" in result) + 4 * ("patch_direction" in result)


def packed(scene: frames.Scene, most: int) -> dict[str, Any]:
    """Of a frame with more than `most` particles, a block from its middle."""
    frame = scene.frame
    shares = frame.positions / frame.box
    outward = abs(shares - 0.5)[:, :3 - frame.is_two_dimensional].max(1)
    shown, largest = np.sort(np.argsort(outward)[:most]), frame.diameters.max()
    found = {"box": frame.box.tolist(), "count": len(frame), "time": scene.time,
             "largest": largest, "places": encode(np.round(shares[shown] * MISSING), "<u2"),
             "kinds": encode(scene.classes[shown], "u1")}
    sizes = np.round(255 * frame.diameters[shown] / largest)
    found["sizes"] = encode(sizes, "u1") if np.ptp(frame.diameters) else None
    if scene.is_mixture or frame.species.any():
        found["members"] = encode(frame.species[shown], "u1")
    if scene.patches and frame.orientations is not None:
        found["turns"] = encode(np.round(127 * frame.orientations[shown]), "i1")
    return found


def shared_by(scene: frames.Scene) -> dict[str, Any]:
    """What is the same in all frames of a trajectory."""
    return {"flat": scene.frame.is_two_dimensional, "lattice": scene.is_lattice,
            "classes": scene.legend, "species": scene.species_legend() * scene.is_mixture,
            "patches": [patch._asdict() for patch in scene.patches]}


def path_of(result: Result, point: int, replica: int, most: int, kept: Array) -> dict[str, Any]:
    """The frames of a rate's path, of which the critical one is shown first."""
    nucleus = rates.critical_nucleus(result, point, replica)
    if isinstance(nucleus, str):
        return {"missing": nucleus}
    critical, reel = int(result.at("critical_frame", point)[replica]), []
    indices = sorted({*kept.tolist(), critical})
    for index in indices:
        scene = nucleus if index == critical else frames.scene_at(result, point, replica, index)
        if not isinstance(scene, str):
            size = result.at("frame_size", point)[replica, index]
            note = f"The {'critical ' * (index == critical)}nucleus has {size:.0f} particles. "
            reel.append({**packed(scene, most), **shared_by(scene), "note": note})
    return {**reel[-1], "earlier": reel[:-1], "opening": indices.index(critical)}


def film_of(result: Result, point: int, replica: int, most: int, kept: Array) -> dict[str, Any]:
    """The last frame, with what all frames share, and the earlier ones."""
    if "rate" in result:
        return path_of(result, point, replica, most, kept)
    last = frames.scene_at(result, point, replica)
    scenes: list[Union[frames.Scene, str]] = [frames.scene_at(result, point, replica, k)
                                              for k in kept.tolist()]
    present = [scene for scene in [*scenes, last] if not isinstance(scene, str)]
    film = {"missing": last} if isinstance(last, str) else packed(last, most)
    if not present:
        return film
    stored = frames.kept_count(result)
    film.update(shared_by(present[-1]),
                earlier=[packed(scene, most) for scene in present if scene is not last
                         and (isinstance(last, str) or scene.time != last.time)])
    if len(kept) < stored:
        film["note"] = f"The page has room for {len(kept)} of the {stored} frames. "
    return film


def films_of(result: Result) -> list[list[Any]]:
    """To fit, it keeps fewer earlier frames, then those of the first replica alone, then only that
    one's last frame, and then the middle of each."""
    width = particle_bytes(result)
    particles = min(int(result.read("particle_count").max()), MOST_SHOWN)
    room = FRAME_BYTES // (result.count * (width * particles + HEAD_BYTES))  # frames per point
    replicas = result.replicas if room >= result.replicas else 1
    most = max(1, min(particles, (FRAME_BYTES // result.count - HEAD_BYTES) // width))
    stored, spare = frames.kept_count(result), max(room - replicas, 0)
    played = replicas if spare // replicas >= min(stored, 8) else 1
    kept = np.linspace(0, stored, min(stored, spare // played), endpoint=False).astype(int)
    return [[film_of(result, point, replica, most, kept[:len(kept) * (replica < played)])
             for replica in range(replicas)] for point in range(result.count)]
