#!/usr/bin/python3
"""Draw Whitelam et al.'s Fig. 9: the number of clusters in three classes of size, against time.

The clusters are found in the stored frames of a square-well result. Their total must equal the
result's own `cluster_count` in the last frame.
"""
import argparse
import csv
import json
from pathlib import Path

import h5py
import matplotlib
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

CLASSES = {"3": (3, 3), "7 to 10": (7, 10), "26 to 64": (26, 64)}


def cluster_sizes(frame: Array, box: Array, bond: float) -> NDArray[np.intp]:
    """Sorts the spheres along x, and pairs each with those ahead of it that are near enough."""
    frame = frame[np.argsort(frame[:, 0])]
    cluster = np.arange(len(frame))
    for shift in range(1, len(frame)):
        ahead = (np.roll(frame, -shift, 0) - frame) % box
        if ahead[:, 0].min() > bond:
            break
        for i in np.flatnonzero((np.minimum(ahead, box - ahead)**2).sum(1) <= bond**2):
            cluster[cluster == cluster[(i + shift) % len(frame)]] = cluster[i]
    return np.unique(cluster, return_counts=True)[1]


def count(result: h5py.File, point: int, bond: float) -> Array:
    """Clusters by replica, frame and class."""
    replicas = []
    for replica, frames in enumerate(result["frame_positions"][point]):
        box = result["box"][point, replica]
        last = cluster_sizes(result["positions"][point, replica], box, bond)
        if len(last) != result["cluster_count"][point, replica, -1]:
            raise SystemExit(f"point {point}, replica {replica}: the count differs from Quench's")
        series = [cluster_sizes(frame, box, bond) for frame in frames]
        replicas.append([[((low <= sizes) & (sizes <= high)).sum()
                          for low, high in CLASSES.values()] for sizes in series])
    return np.array(replicas, dtype=float)


def mean_and_error(values: Array) -> tuple[Array, Array]:
    """Over the replicas."""
    return values.mean(0), values.std(0, ddof=1) / np.sqrt(len(values))


def draw(curves: list[tuple[str, Array, Array]], path: Path) -> None:
    matplotlib.use("Agg")
    from matplotlib import pyplot
    figure, panels = pyplot.subplots(1, len(CLASSES), figsize=(9, 3), layout="constrained")
    for (name, sweeps, counts), colour in zip(curves, ["#0072B2", "#D55E00", "k"]):
        for panel, mean, error in zip(panels, *(x.T for x in mean_and_error(counts))):
            panel.plot(sweeps, mean, color=colour, label=name)
            panel.fill_between(sweeps, mean - error, mean + error, color=colour, alpha=0.25, lw=0)
    for panel, sizes in zip(panels, CLASSES):
        panel.set(xscale="log", xlabel="sweeps", ylabel=f"clusters of {sizes} spheres")
    panels[-1].legend(frameon=False, loc="upper left")
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("result", help="of jobs/whitelam-2009/fig8-9-colloid-b.yaml, with frames")
    parser.add_argument("figure", type=Path, help="PNG to write; a CSV goes beside it")
    arguments = parser.parse_args()
    curves = []
    with h5py.File(arguments.result) as result:
        common = json.loads(result.attrs["parameters"])
        if not {"frame_positions", "damping", "max_cluster"} <= set(result):
            parser.error("the result must be of fig8-9-colloid-b.yaml, with run.frames set")
        for point, damping in enumerate(result["damping"].asstr()):
            name = "single particles" if result["max_cluster"][point] == 1 else damping
            time_per_sweep = result["end_time"][point] / common["run.sweeps"]
            sweeps = np.round(result["frame_time"][point] / time_per_sweep)
            curves.append((name, sweeps, count(result, point, 1 + common["model.lambda"])))
    draw(curves, arguments.figure)
    with arguments.figure.with_suffix(".csv").open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["dynamics", "sizes", "sweeps", "clusters", "clusters_error"])
        for name, sweeps, counts in curves:
            for sizes, *columns in zip(CLASSES, *(x.T for x in mean_and_error(counts))):
                writer.writerows([name, sizes, f"{time:.0f}", f"{mean:.4g}", f"{error:.2g}"]
                                 for time, mean, error in zip(sweeps, *columns))


if __name__ == "__main__":
    main()
