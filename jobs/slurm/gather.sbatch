#!/bin/bash
# Writes the result file from the work of all shards. array.sh submits this job; to do so by hand:
#
#     sbatch gather.sbatch map.yaml -o map.h5
#
#SBATCH --job-name=quench-gather
#SBATCH --time=1:00:00
set -euo pipefail

# module load gcc openmpi hdf5 gsl libyaml

read -ra launcher <<<"${QUENCH_LAUNCHER:-srun --mpi=pmix}"
"${launcher[@]}" "${QUENCH:-quench}" gather "$@"
