"""The CPU time of a trajectory from Python, over that which the program reports for it."""
import argparse
import json
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import h5py

import quench

JOB: dict[str, Any] = {
    "model": {"type": "square-well", "lambda": 0.1},
    "system": {"particles": 1000, "packing_fraction": 0.1, "temperature": 0.5},
    "run": {"sweeps": 3000, "samples": 30}}


def in_program(program: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.yaml").write_text(json.dumps(JOB))
        subprocess.run([program, "run", f"{folder}/job.yaml", "-o", f"{folder}/job.h5"], check=True,
                       capture_output=True)
        with h5py.File(f"{folder}/job.h5") as file:
            return float(file["seconds"][0] + file["analysis_seconds"][0])


def in_python(by_sample: bool) -> float:
    run = quench.Simulation(JOB)
    began = time.process_time()
    while by_sample and not run.is_finished:
        run.advance().frame
        run["energy"]
    run.finish()
    return time.process_time() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("--rounds", type=int, default=7)
    options = parser.parse_args()
    rounds = [(in_program(options.program), in_python(False), in_python(True))
              for _ in range(options.rounds)]
    program, whole, stepped = (min(column) for column in zip(*rounds))
    print(f"program {program:.3f} s; finish() {whole / program:.3f} times that; reading the frame "
          f"and the energy at each sample {stepped / program:.3f} times")


if __name__ == "__main__":
    main()
