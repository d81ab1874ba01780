#!/usr/bin/env python3
"""What running a campaign costs besides the simulation. Each benchmark needs a quiet machine."""
import argparse
import tempfile
from pathlib import Path

from timed_runs import Launcher

JOB = """\
model: {type: square-well, lambda: 0.1}
system: {particles: 500, packing_fraction: 0.1, temperature: 0.35}
method: {type: vmmc}
run: {samples: 10}
"""
DEFAULT_INTERVAL = 600  # run.checkpoint_seconds


def balance(program: str, job: Path) -> None:
    """Two ranks against one, launching and writing included."""
    changes = ["model.lambda={from: 0.016, to: 0.5, count: 12, spacing: log}", "run.time=200",
               "run.replicas=2"]
    one, two = (Launcher(program).run(job, job.with_name(f"{ranks}.h5"), ranks, changes)
                for ranks in (1, 2))
    print(f"{one.tasks} tasks whose costs differ {one.spread:.0f}-fold")
    for each in (one, two):
        print(f"{each.ranks} rank(s): {each.wall:.2f} s, simulating for "
              f"{each.busy / each.ranks / each.wall:.1%} of it")
    efficiency = one.wall / two.wall / 2
    print(f"efficiency on two ranks: {efficiency:.1%}")
    # Cores that share a cache, a power limit or a host slow each other, whatever they run.
    print(f"the same moves took {two.busy / one.busy:.3f} times the CPU time on two; "
          f"allowing for that: {efficiency * two.busy / one.busy:.1%}")


def checkpoints(program: str, job: Path) -> None:
    """Samples so close that each is one step, with a save after every step and without."""
    for particles, saves in [(1000, 200), (100000, 20)]:
        changes = [f"system.particles={particles}", f"run.samples={saves}",
                   f"run.sweeps={saves * 16 / particles}"]
        rare, often = (Launcher(program, "").run(job, job.with_name(f"{particles}-{gap}.h5"), 1,
                                                 [*changes, f"run.checkpoint_seconds={gap}"])
                       for gap in (DEFAULT_INTERVAL, 1e-9))
        each = ((often.wall - often.busy) - (rare.wall - rare.busy)) / saves
        print(f"N = {particles}: {1e3 * each:.2g} ms a checkpoint, "
              f"{100 * each / DEFAULT_INTERVAL:.1g}% at the default interval")


def tasks(program: str, job: Path) -> None:
    """Tasks of 16 moves on two ranks: all the time goes into dealing, saving and writing."""
    for count in (10000, 100000):
        output = job.with_name(f"{count}.h5")
        changes = ["system.particles=8", "system.packing_fraction=0.02", "run.sweeps=2",
                   "run.samples=1", "run.replicas=100",
                   f"system.temperature={{from: 0.3, to: 1, count: {count // 100}}}"]
        timing = Launcher(program).run(job, output, 2, changes)
        folders = Path(f"{output}.work/tasks").iterdir()
        print(f"{timing.tasks} tasks: {timing.wall:.1f} s, {1e3 * timing.wall / count:.2f} ms a "
              f"task, {timing.peak_bytes / 1e6:.0f} MB per rank at most, "
              f"{max(len(list(folder.iterdir())) for folder in folders)} files a folder at most")


def memory(program: str, job: Path) -> None:
    """The peak of a whole run: start, method, analysis, checkpoint and result file."""
    changes = ["system.particles=1e6", "model.lambda=0.3", "run.sweeps=2", "run.samples=1"]
    timing = Launcher(program, "").run(job, job.with_name("large.h5"), 1, changes)
    print(f"N = 1e6, lambda = 0.3: {timing.peak_bytes / 1e6:.0f} bytes per particle")


def main() -> None:
    benchmarks = {each.__name__: each for each in (balance, checkpoints, tasks, memory)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("benchmark", choices=benchmarks)
    parser.add_argument("--program", default="quench")
    arguments = parser.parse_args()
    # Here, because /tmp may be in memory, where syncing is free.
    with tempfile.TemporaryDirectory(prefix="overheads-", dir=".") as name:
        job = Path(name) / "job.yaml"
        job.write_text(JOB)
        benchmarks[arguments.benchmark](arguments.program, job)


if __name__ == "__main__":
    main()
