#!/usr/bin/python3
"""The core-seconds that `quench refine` and uniform grids need to place the f_c = 0.7 contour.

The map is that of a crystal of 147 spheres that survives or melts, which is cheap and has a sharp
edge. A contour's error is the share of the plane that it puts on the other side than a fine
reference with other seeds does.
"""
import argparse
import subprocess
from pathlib import Path

import h5py
import numpy as np
from matplotlib import tri
from numpy.typing import NDArray

LAMBDA, TEMPERATURE = (0.1, 0.3), (0.3, 0.78)
JOB = """model: {type: square-well, lambda: {from: %g, to: %g, count: 5}}
system: {start: fcc-cluster, particles: 147, packing_fraction: 0.1,
         temperature: {from: %g, to: %g, count: 5}}
run: {time: 600, samples: 1}
""" % (*LAMBDA, *TEMPERATURE)


def grid(across: int, up: int) -> list[str]:
    return ["--set", "lambda={from: %g, to: %g, count: %d}" % (*LAMBDA, across),
            "--set", "temperature={from: %g, to: %g, count: %d}" % (*TEMPERATURE, up)]


def read(path: Path) -> tuple[NDArray[np.bool_], float]:
    """Where the interpolated yield is above 0.7, and the core-seconds of the whole map."""
    with h5py.File(path) as file:
        x, y = file["lambda"][...], file["temperature"][...]
        if "point" not in file:
            x, y = (values.ravel() for values in np.meshgrid(x, y, indexing="ij"))
        mesh = tri.Triangulation(np.interp(x, LAMBDA, (0, 1)), np.interp(y, TEMPERATURE, (0, 1)))
        probes = np.meshgrid(*2 * [np.linspace(0.001, 0.999, 400)])
        values = tri.LinearTriInterpolator(mesh, file["map_crystal_yield"][...].ravel())(*probes)
        return np.asarray(values) >= 0.7, 3600 * float(file.attrs["core_hours"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("folder", type=Path, help="for the results, which a second run reuses")
    arguments = parser.parse_args()
    folder, program = arguments.folder, arguments.program.resolve()
    folder.mkdir(exist_ok=True)
    (folder / "job.yaml").write_text(JOB)

    def quench(*words: str) -> None:
        subprocess.run([program, *words], cwd=folder, check=True, stderr=subprocess.DEVNULL)

    def report(name: str) -> float:
        sides, seconds = read(folder / f"{name}.h5")
        print(f"{name},{seconds:.1f},{100 * np.mean(sides != truth):.2f}", flush=True)
        return seconds

    quench("run", "job.yaml", "-o", "truth.h5", *grid(17, 33), "--set", "seed=2",
           "--set", "replicas=3")
    truth = read(folder / "truth.h5")[0]
    print("map,core_seconds,percent_misplaced")
    for side in 17, 13, 9, 5:
        quench("run", "job.yaml", "-o", f"uniform-{side}.h5", *grid(side, side))
        seconds = report(f"uniform-{side}")
    last = "uniform-5"
    for step in range(1, 5):
        name = f"refined-{step}"
        if not (folder / f"{name}.yaml").exists():
            quench("refine", f"{last}.h5", "--map", "crystal_yield",
                   "--budget", str(seconds / 7200), "-o", f"{name}.yaml")
        quench("run", f"{name}.yaml", "--reuse", f"{last}.h5")
        seconds, last = report(name), name


if __name__ == "__main__":
    main()
