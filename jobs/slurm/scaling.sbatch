#!/bin/bash
# Strong and weak scaling on 1, 2, 4, ... up to all the ranks of the job, into scaling.csv and
# scaling.png:
#
#     sbatch --ntasks=128 scaling.sbatch PATH/TO/tools/scaling.py [its options]
#
# QUENCH names the program and PYTHON an interpreter with h5py and Matplotlib. QUENCH_LAUNCHER
# replaces "srun --mpi=pmix".
#
#SBATCH --job-name=quench-scaling
#SBATCH --time=2:00:00
set -euo pipefail

# module load gcc openmpi hdf5 gsl libyaml python

# Given only nodes, SLURM lists the ranks that fit as "32(x3),16".
most=${SLURM_NTASKS:-$(($(sed 's/(x/*/g; s/)//g; s/,/+/g' <<<"$SLURM_TASKS_PER_NODE")))}
ranks=()
for ((count = 1; count < most; count *= 2)); do
    ranks+=("$count")
done
"${PYTHON:-python3}" "${1:?give the path of scaling.py}" --program "${QUENCH:-quench}" \
    --launcher "${QUENCH_LAUNCHER:-srun --mpi=pmix}" --ranks ${ranks[@]+"${ranks[@]}"} \
    "$most" "${@:2}"
