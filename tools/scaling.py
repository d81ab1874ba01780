#!/usr/bin/env python3
"""Strong and weak scaling of `quench run`, measured, and replayed for more ranks than there are.

Strong scaling runs one campaign on each number of ranks. Weak scaling adds replicas in step with
the ranks. The replay deals measured task costs with the program's own scheduler; those rows are
simulated, and leave out launching, saving and writing.
"""
import argparse
import csv
import math
import os
import subprocess
import sys
import tempfile
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from typing import Iterator, List, Sequence

import h5py
from matplotlib.figure import Figure

from timed_runs import Launcher

# The cost of a point goes as 1 / lambda^2, so these span a factor of 100.
JOB = """\
model: {type: square-well, lambda: {from: 0.03, to: 0.3, count: 8, spacing: log}}
system: {particles: 250, packing_fraction: 0.1, temperature: [0.3, 0.5]}
method: {type: vmmc}
run: {time: 200, samples: 10}
"""


@dataclass
class Row:
    test: str  # strong or weak
    kind: str  # measured or simulated
    ranks: int
    tasks: int
    wall_seconds: float
    efficiency: float


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    cores = len(os.sched_getaffinity(0))
    parser.add_argument("--program", default="quench")
    parser.add_argument("--launcher", default="mpirun", help="it is given -n RANKS")
    parser.add_argument("--ranks", type=int, nargs="+",
                        default=[2**k for k in range(cores.bit_length())])
    parser.add_argument("--job", type=Path, help="instead of the built-in square-well map")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--replay", type=int, nargs="+", metavar="RANKS",
                        default=[128, 256, 512, 1024, 2048, 4096, 10000])
    parser.add_argument("--replay-tasks", type=int, default=20000, metavar="COUNT",
                        help="the size of the campaign in the simulated strong test")
    parser.add_argument("--replay-from", type=Path, metavar="OUT.h5",
                        help="measure nothing, and replay this result's costs")
    parser.add_argument("--output", default="scaling", help="writes OUTPUT.csv and OUTPUT.png")
    arguments = parser.parse_args()
    if min(*arguments.ranks, *arguments.replay, arguments.replay_tasks) < 1:
        parser.error("counts of ranks and tasks must be at least 1")
    return arguments


def measure(arguments: argparse.Namespace, folder: Path) -> Iterator[Row]:
    """The run with the most ranks serves both tests, and stays as costs.h5."""
    job = arguments.job or folder / "scaling.yaml"
    if not arguments.job:
        job.write_text(JOB)
    launcher = Launcher(arguments.program, arguments.launcher)
    counts = sorted(set(arguments.ranks))

    def run(ranks: int, replicas: int, name: str) -> Row:
        timing = launcher.run(job, folder / f"{name}.h5", ranks,
                              [*arguments.set, f"run.replicas={replicas}"])
        return Row("", "measured", ranks, timing.tasks, timing.wall, math.nan)

    widest = run(counts[-1], counts[-1], "costs")
    for test in ("strong", "weak"):
        runs = [run(ranks, counts[-1] if test == "strong" else ranks, f"{test}{ranks}")
                for ranks in counts[:-1]] + [widest]
        per_task = [each.wall_seconds * each.ranks / each.tasks for each in runs]
        for each, cost in zip(runs, per_task):
            yield Row(test, "measured", each.ranks, each.tasks, each.wall_seconds,
                      per_task[0] / cost)


def replay(arguments: argparse.Namespace, result: Path) -> Iterator[Row]:
    """In the weak test each rank has as many tasks as the fewest ranks have in the strong one."""
    try:
        with h5py.File(result, "r") as file:
            done = max(int(file["replicas_done"][()].sum()), 1)
    except (OSError, KeyError):
        sys.exit(f"{result} is not a Quench result file")
    counts = sorted(set(arguments.replay))
    for test in ("strong", "weak"):
        for ranks in counts:
            tasks = arguments.replay_tasks * (1 if test == "strong" else ranks / counts[0])
            words = [arguments.program, "replay", str(result), "--ranks", str(ranks),
                     "--copies", str(math.ceil(tasks / done))]
            answer = subprocess.run(words, stdout=subprocess.PIPE, text=True, check=False)
            if answer.returncode != 0:
                sys.exit(answer.returncode)
            (row,) = csv.DictReader(answer.stdout.splitlines())
            yield Row(test, row["kind"], ranks, int(row["tasks"]), float(row["wall_seconds"]),
                      float(row["efficiency"]))


def plot(rows: Sequence[Row], path: str) -> None:
    figure = Figure(figsize=(6, 4), tight_layout=True)
    axes = figure.subplots()
    for test, colour, marker in [("strong", "#0072B2", "o"), ("weak", "#D55E00", "s")]:
        for kind, line, face in [("measured", "-", colour), ("simulated", "--", "white")]:
            chosen = [row for row in rows if (row.test, row.kind) == (test, kind)]
            if chosen:
                axes.plot([row.ranks for row in chosen], [100 * row.efficiency for row in chosen],
                          line, color=colour, marker=marker, markerfacecolor=face,
                          label=f"{test}, {kind}")
    axes.set(xscale="log", xlabel="ranks", ylabel="parallel efficiency (%)", ylim=(0, None))
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=150)


def main() -> None:
    arguments = read_arguments()
    rows: List[Row] = []
    # Beside the output, which unlike /tmp all nodes can reach.
    with tempfile.TemporaryDirectory(prefix="scaling-", dir=Path(arguments.output).parent) as name:
        folder = Path(name).resolve()
        if not arguments.replay_from:
            rows += measure(arguments, folder)
        rows += replay(arguments, arguments.replay_from or folder / "costs.h5")
    print(f"{'test':8}{'kind':11}{'ranks':>6}{'tasks':>10}{'wall/s':>10}{'efficiency':>12}")
    for row in rows:
        print(f"{row.test:8}{row.kind:11}{row.ranks:6}{row.tasks:10}{row.wall_seconds:10.2f}"
              f"{row.efficiency:12.1%}")
    with open(f"{arguments.output}.csv", "w", newline="", encoding="utf-8") as table:
        csv.writer(table).writerows([[field.name for field in fields(Row)], *map(astuple, rows)])
    plot(rows, f"{arguments.output}.png")
    print(f"wrote {arguments.output}.csv and {arguments.output}.png")


if __name__ == "__main__":
    main()
