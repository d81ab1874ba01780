#!/usr/bin/python3
"""Draw msd and F(q, t) of a WCA result beside molecular dynamics at the same state points.

LAMMPS (Debian's `lmp`) starts from each point's last frame under a Nose-Hoover thermostat. Its
frames are analysed here with NumPy, so the comparison also checks Quench's own correlators. The
spheres may be of one size or of several.
"""
import argparse
import csv
import itertools
import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import h5py
import matplotlib
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Curves = dict[str, Array]

FRAMES_PER_TAU = 32
SETTLING_TAU = 2
STRETCHES = 5

SCRIPT = """units lj
read_data start.data
mass * 1
pair_style lj/cut 1.122462048309373
pair_modify shift yes
{pairs}
neigh_modify every 1 delay 0 check yes
velocity all create {temperature} 1 mom yes dist gaussian
timestep {step}
fix 1 all nvt temp {temperature} {temperature} {tau}
run {settling}
reset_timestep 0
dump 1 all custom {stride} frames.txt xu yu zu
dump_modify 1 sort id header no format float %.7f
run {steps}
"""


def simulate(frame: Array, diameters: Array, side: float, temperature: float, length: float,
             step: float) -> Array:
    """Unwrapped positions every 1 / FRAMES_PER_TAU of the thermal time."""
    tau = temperature**-0.5
    stride = int(np.ceil(tau / FRAMES_PER_TAU / step))
    sizes, types = np.unique(diameters, return_inverse=True)
    pairs = "\n".join(
        f"pair_coeff {i} {j} 1 {(a + b) / 2!r} {(a + b) / 2 * 2**(1 / 6)!r}"
        for (i, a), (j, b) in itertools.combinations_with_replacement(
            enumerate(sizes.tolist(), 1), 2))
    with tempfile.TemporaryDirectory() as folder:
        bounds = "".join(f"0 {side!r} {k}lo {k}hi\n" for k in "xyz")
        atoms = "".join(f"{i + 1} {types[i] + 1} {x!r} {y!r} {z!r}\n"
                        for i, (x, y, z) in enumerate(frame.tolist()))
        Path(folder, "start.data").write_text(
            f"WCA\n\n{len(frame)} atoms\n{len(sizes)} atom types\n{bounds}\nAtoms\n\n{atoms}")
        script = SCRIPT.format(temperature=temperature, tau=tau, stride=stride, pairs=pairs,
                               step=tau / FRAMES_PER_TAU / stride,
                               settling=SETTLING_TAU * FRAMES_PER_TAU * stride,
                               steps=int(length * FRAMES_PER_TAU) * stride)
        subprocess.run(["lmp", "-screen", "none"], input=script, text=True, cwd=folder, check=True)
        return np.fromfile(Path(folder, "frames.txt"), sep=" ").reshape(-1, len(frame), 3)


def correlate(frames: Array, side: float) -> tuple[Curves, list[Curves]]:
    """At q = 2 pi, with the waves within 1% of it: over the whole run, and over each stretch."""
    top = int(1.01 * side) + 1
    waves = np.array([n for n in itertools.product(range(-top, top + 1), repeat=3)
                      if n > (0, 0, 0) and abs(np.linalg.norm(n) / side - 1) < 0.01])
    modes = np.array([np.exp(-2j * np.pi / side * (frame @ waves.T)).sum(0) for frame in frames])
    lags = np.unique(np.geomspace(1, len(frames) // 8, 18).astype(int))

    def curves(frames: Array, modes: NDArray[np.complex128]) -> Curves:
        msd = [((frames[lag::4] - frames[:-lag:4])**2).sum(2).mean() for lag in lags]
        product = [(modes[lag:] * modes[:-lag].conj()).real.mean() for lag in lags]
        return {"msd_lag": lags / FRAMES_PER_TAU, "msd": np.array(msd),
                "F_lag": lags / FRAMES_PER_TAU, "F": np.array(product) / (abs(modes)**2).mean()}

    return curves(frames, modes), list(map(curves, np.array_split(frames, STRETCHES),
                                           np.array_split(modes, STRETCHES)))


def stored(result: h5py.File, point: int) -> tuple[Curves, list[Curves]]:
    """The mean over the replicas, and each replica."""
    replicas = [{"msd_lag": result["diffusion_lag"][point, 0], "msd": msd,
                 "F_lag": result["scattering_lag"][point, 0], "F": decay[:, 0]}
                for msd, decay in zip(result["diffusion_msd"][point],
                                      result["scattering_function"][point])]
    return {name: np.mean([one[name] for one in replicas], 0) for name in replicas[0]}, replicas


def summary(curves: Curves) -> tuple[float, float]:
    """The msd after 2 tau, and the time at which F falls to 1/e."""
    msd = np.exp(np.interp(np.log(2), np.log(curves["msd_lag"]), np.log(curves["msd"])))
    end = int(np.argmax(curves["F"] < np.exp(-1))) + 1
    lags, decay = curves["F_lag"][end - 2:end], curves["F"][end - 2:end]
    return float(msd), float(np.exp(np.interp(0, np.log(-np.log(decay)), np.log(lags))))


def columns(whole: Curves, parts: list[Curves]) -> list[str]:
    """The summary, and its standard errors from the scatter of the parts."""
    errors = np.std([summary(part) for part in parts], 0, ddof=1) / np.sqrt(len(parts))
    return [text for value, error in zip(summary(whole), errors)
            for text in (f"{value:.4g}", f"{error:.2g}")]


def draw(rows: list[tuple[float, Curves, Curves]], path: Path) -> None:
    matplotlib.use("Agg")
    from matplotlib import pyplot
    figure, panels = pyplot.subplots(1, 2, figsize=(8, 3.2), layout="constrained")
    for (temperature, ours, theirs), colour in zip(rows, ["#0072B2", "#009E73", "#D55E00", "k"]):
        for panel, name in zip(panels, ["msd", "F"]):
            panel.plot(ours[name + "_lag"], ours[name], color=colour, label=f"T = {temperature:g}")
            panel.plot(theirs[name + "_lag"], theirs[name], "s", color=colour, mfc="none", ms=4)
    panels[0].set(xscale="log", yscale="log", xlabel=r"$t/\tau$", ylabel=r"msd / $\sigma^2$")
    panels[1].set(xscale="log", xlim=(0.01, 10), xlabel=r"$t/\tau$", ylabel=r"$F(2\pi/\sigma, t)$")
    panels[0].legend(title="lines: Quench\nsquares: LAMMPS", frameon=False, loc="upper left")
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("result", help="a WCA result whose one axis is the temperature")
    parser.add_argument("figure", type=Path, help="PNG to write; a CSV goes beside it")
    parser.add_argument("--length", type=float, default=60, help="of each MD run, in tau")
    parser.add_argument("--step", type=float, default=0.002, help="in the energetic time unit")
    arguments = parser.parse_args()
    rows, table = [], []
    with h5py.File(arguments.result) as result:
        common: dict[str, Any] = json.loads(result.attrs["parameters"])
        if common.get("model.type") != "wca" or result["status"].ndim != 2:
            parser.error("the result must be of the wca model, with the temperature as its axis")
        for point, temperature in enumerate(result["temperature"][:].tolist()):
            side = float(result["box"][point, 0, 0])
            frame = result["positions"][point, 0]
            is_mixture = "diameters" in result
            diameters = result["diameters"][point, 0] if is_mixture else np.ones(len(frame))
            frames = simulate(frame, diameters, side, temperature, arguments.length, arguments.step)
            ours, theirs = stored(result, point), correlate(frames, side)
            rows.append((temperature, ours[0], theirs[0]))
            table.append([temperature] + columns(*ours) + columns(*theirs))
    draw(rows, arguments.figure)
    with arguments.figure.with_suffix(".csv").open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["temperature"] + [name + method + error for method in ("", "_md")
                                           for name in ("msd_2tau", "tau_alpha")
                                           for error in ("", "_error")])
        writer.writerows(table)


if __name__ == "__main__":
    main()
