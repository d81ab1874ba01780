#!/bin/bash
# Usage: regenerate.sh PROGRAM FOLDER
# Writes NAME.h5 and NAME.h5.work for each NAME.yaml in the folder, as a stopped campaign leaves
# them: one task is done, the others have half their samples, and one of those is a few steps
# further. Each job gives its `run.sweeps` or `run.time`, with even samples and frames.
# Never run it on a released format: those files must go on opening as they are.
set -euo pipefail
program=$(realpath "$1")
faults=$(realpath "$(dirname "$0")/../e2e/faults.c")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cc -D_GNU_SOURCE -shared -fPIC -o "$scratch/faults.so" "$faults"
cd "$2"

for job in *.yaml; do
    result=${job%.yaml}.h5
    rm -rf "$result" "$result.work"
    halves=()
    while read -r key value; do
        halves+=(--set "run.${key%:}=$((value / 2))")
    done < <(grep -oE '\b(sweeps|time|samples|frames): [0-9]+' "$job")
    "$program" run "$job" "${halves[@]}"

    # USR1 (10) comes at the first write of a checkpoint: at a task's end, then after one step.
    for seconds in 600 1e-9; do
        LD_PRELOAD=$scratch/faults.so FAULT="10 1 /tasks/" \
            "$program" run "$job" --set "run.checkpoint_seconds=$seconds" || [ $? = 75 ]
    done
    rm "$result.work/lock"
    # Rewritten from a folder whose path says nothing about this machine.
    cp -r "$job" "$result.work" "$scratch"
    (cd "$scratch" && "$program" gather "$job")
    cp "$scratch/$result" .
done

# How each trajectory ends when this program resumes it.
for job in *.yaml; do
    (cd "$scratch" && "$program" run "$job")
done
"${PYTHON:-python3}" - "$scratch" >"../$(basename "$PWD")-resumed.json" <<'END'
import json, pathlib, sys
import h5py
ends = {}
for path in sorted(pathlib.Path(sys.argv[1]).glob("*.h5")):
    with h5py.File(path) as file:
        ends[path.stem] = {"energy": file["energy"][..., -1].ravel().tolist(),
                           "first_position": file["positions"][..., 0, :].reshape(-1, 3).tolist()}
print(json.dumps(ends, indent=1))
END
