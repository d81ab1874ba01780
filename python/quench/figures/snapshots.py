"""Pictures of frames: spheres, discs or lattice sites, with their patches."""
from typing import Any, Optional, Sequence, Union

import numpy as np
from matplotlib import collections, colors, lines

from quench import labels
from quench.figures import frames, rates, style
from quench.result import Array, BadInput, Result, text_of

TURN, TILT = np.radians([25, 20])
VIEW = np.array([[np.cos(TURN), np.sin(TURN), 0],
                 [-np.sin(TURN) * np.sin(TILT), np.cos(TURN) * np.sin(TILT), np.cos(TILT)],
                 [np.sin(TURN) * np.cos(TILT), -np.cos(TURN) * np.cos(TILT), np.sin(TILT)]])
CORNERS = np.indices((2, 2, 2)).reshape(3, 8).T
VERTICES = 32  # of the outline of a sphere or a patch


def turned(vector: Sequence[float], quaternions: Array) -> Array:
    w, axis = quaternions[:, :1], quaternions[:, 1:]
    return np.asarray(vector + 2 * np.cross(axis, np.cross(axis, vector) + w * vector))


def cap_outlines(directions: Array, half_angle: float) -> Array:
    """Of what is seen from +z of caps on a unit sphere, up to a half angle of 90°. Across the
    cap's direction the sphere is cut into half circles, and the cap covers one arc of each."""
    across = np.sin(half_angle) * np.cos(np.linspace(0, np.pi, VERTICES // 2))
    radius = np.sqrt(np.maximum(1 - across**2, 1e-18))
    arc = np.arccos(np.clip(np.cos(half_angle) / radius, -1, 1))
    height = np.arcsin(np.clip(directions[:, 2:], -1, 1))
    along = np.r_[radius, radius[::-1]] * np.cos(np.clip(height + np.r_[arc, -arc[::-1]], 0, np.pi))
    places = (along + 1j * np.r_[across, across[::-1]]) * np.exp(
        1j * np.arctan2(directions[:, 1:2], directions[:, :1]))
    return np.stack([places.real, places.imag], -1)


def sector_outlines(directions: Array, half_angle: float) -> Array:
    """Of patches on a unit disc, which reach inwards so that a narrow one can be seen."""
    arc = np.exp(1j * np.linspace(-half_angle, half_angle, VERTICES // 2))
    places = np.r_[arc, 0.55 * arc[::-1]] * (directions[:, :1] + 1j * directions[:, 1:2])
    return np.stack([places.real, places.imag], -1)


def patchy_shapes(scene: frames.Scene, matrix: Array, seen: Array, faces: Array) -> Any:
    """Each sphere and then its patches, from the back to the front."""
    frame = scene.frame
    assert frame.orientations is not None
    angles = np.linspace(0, 2 * np.pi, VERTICES, endpoint=False)
    circle = np.broadcast_to(np.c_[np.cos(angles), np.sin(angles)], (len(frame), VERTICES, 2))
    layers = [(circle, faces, np.ones(len(frame), bool))]
    for patch in sorted(scene.patches, key=lambda each: -each.half_angle):
        directions = turned(patch.direction, frame.orientations) @ matrix.T
        own = np.broadcast_to(colors.to_rgba(patch.colour), faces.shape)
        has = frame.species == patch.species
        if frame.is_two_dimensional:
            layers.append((sector_outlines(directions, patch.half_angle), own, has))
        elif patch.half_angle > np.pi / 2:  # all of the sphere but the opposite cap
            layers += [(circle, own, has),
                       (cap_outlines(-directions, np.pi - patch.half_angle), faces, has)]
        else:
            layers.append((cap_outlines(directions, patch.half_angle), own,
                           has & (directions[:, 2] > -np.sin(patch.half_angle))))
    order = np.argsort(seen[:, 2])
    outlines, shades, shown = (np.stack(each, 1)[order] for each in zip(*layers))
    outlines = outlines * frame.diameters[order, None, None, None] / 2 + seen[order, None, None, :2]
    is_rim = np.broadcast_to([layer[0] is circle for layer in layers], shown.shape)
    return collections.PolyCollection(outlines[shown], fc=shades[shown],
                                      ec=np.outer(is_rim[shown], [0, 0, 0, 1]))


def draw_scene(axis: Any, scene: frames.Scene, faces: Array, span: Array) -> None:
    frame = scene.frame
    matrix = np.eye(3) if frame.is_two_dimensional else VIEW
    for a, b in zip(*np.nonzero(np.triu(abs(CORNERS[:, None] - CORNERS).sum(2) == 1))):
        axis.plot(*((CORNERS[[a, b]] - 0.5) * frame.box @ matrix.T)[:, :2].T, color="#888888",
                  lw=0.5, zorder=0)
    seen = (frame.positions + 0.5 * scene.is_lattice - frame.box / 2) @ matrix.T
    if scene.is_lattice:
        squares = seen[:, None, :2] + np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2
        shapes = collections.PolyCollection(squares, fc="k", ec="k", antialiased=False)
    elif scene.patches and frame.orientations is not None:
        shapes = patchy_shapes(scene, matrix, seen, faces)
    else:
        order = np.argsort(seen[:, 2])
        sizes = frame.diameters[order]
        shapes = collections.EllipseCollection(sizes, sizes, 0, units="xy", ec="k",
                                               offsets=seen[order, :2], fc=faces[order])
        shapes.set_offset_transform(axis.transData)
    diameter = style.room_in(axis) * style.font_size() / 3.5 / span[0]  # in points
    shapes.set(lw=min(0.4, 0.05 * diameter), rasterized=len(frame) > 5000)
    axis.add_collection(shapes, autolim=False)
    axis.set(xlim=(-span[0], span[0]), ylim=(-span[1], span[1]))


def half_span(scene: frames.Scene) -> Array:
    matrix = np.eye(3) if scene.frame.is_two_dimensional else VIEW
    return np.asarray((abs(matrix) @ scene.frame.box)[:2] / 2 + 0.55 * scene.frame.diameters.max())


def draw(scenes: Sequence[Union[frames.Scene, str]], titles: Sequence[str],
         colour: Optional[str]) -> None:
    """All on one scale of length. A text stands for a missing frame."""
    if colour not in (None, "class", "species"):
        raise BadInput(f"a snapshot is coloured by class or by species, not by '{colour}'")
    present = [scene for scene in scenes if not isinstance(scene, str)]
    by_species = colour == "species" or (not colour and any(each.is_mixture for each in present))
    span = np.max([half_span(scene) for scene in present] or [np.ones(2)], 0)
    _, axes = style.panels(len(scenes), titles, float(np.clip(span[1] / span[0], 0.3, 2)))
    entries: dict[str, tuple[str, str]] = {}
    for axis, scene in zip(axes, scenes):
        if isinstance(scene, str):
            style.explain(axis, scene)
            continue
        axis.set_aspect("equal")
        axis.set_axis_off()
        legend, kinds = ((scene.species_legend(), scene.frame.species) if by_species
                         else (scene.legend, scene.classes))
        draw_scene(axis, scene, colors.to_rgba_array([shade for _, shade in legend])[kinds], span)
        if not scene.is_lattice:
            entries.update({name: (shade, "o") for name, shade in legend})
        entries.update({f"{patch.name} patch".removeprefix("plain "): (patch.colour, "s")
                        for patch in scene.patches})
    style.add_to_legend([lines.Line2D([], [], ls="", marker=marker, ms=6, mfc=shade, mec="k",
                                      mew=0.4, label=style.plain(name))
                         for name, (shade, marker) in entries.items()])


def draw_result(result: Result, replica: int, colour: Optional[str], is_nucleus: bool) -> None:
    points, scenes, titles = result.chosen, [], []
    if len(points) > style.MOST_PANELS:
        style.panels(len(points))  # which refuses, before any frame is analysed
    for point in points:
        scene = (rates.critical_nucleus(result, point, replica) if is_nucleus
                 else frames.scene_at(result, point, replica, time=result.time))
        parts = [result.describe(point, result.varying(points))]
        if not isinstance(scene, str) and "rate" not in result and (
                result.time is not None
                or not np.isclose(scene.time, result.at("end_time", point), 1e-9, 0)):
            unit = labels.unit_text(text_of(result.at("time_unit", point).item()), True)
            parts.append(f"at time {scene.time:.6g} {unit}")
        scenes.append(scene)
        titles.append(labels.Markup(", ".join(filter(None, parts))))
    draw(scenes, titles, colour)
