#!/bin/bash
# One MPI job that goes back into the queue until the campaign is done:
#
#     sbatch --ntasks=128 --time=12:00:00 run.sbatch map.yaml -o map.h5
#
# The arguments are those of `quench run`. As a task of a job array it runs one shard; see array.sh.
# QUENCH names the program, QUENCH_LAUNCHER replaces "srun --mpi=pmix" (with "mpirun", say), and
# QUENCH_ROUNDS limits how often the job runs.
#
#SBATCH --job-name=quench
#SBATCH --ntasks=1
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -uo pipefail

# module load gcc openmpi hdf5 gsl libyaml

read -ra launcher <<<"${QUENCH_LAUNCHER:-srun --mpi=pmix}"
round=$((${QUENCH_ROUNDS_DONE:-0} + ${SLURM_RESTART_COUNT:-0} + 1))

# Only the first round may discard stored work.
arguments=()
for argument in "$@"; do
    if [ "$argument" != --fresh ] || [ "$round" = 1 ]; then
        arguments+=("$argument")
    fi
done
shard=()
if [ -n "${SLURM_ARRAY_TASK_ID:-}" ]; then
    shard=(--shard "$SLURM_ARRAY_TASK_ID/${QUENCH_SHARDS:-$SLURM_ARRAY_TASK_COUNT}")
fi

# quench learns the time limit from SLURM and stops before it. A shell runs no trap during a
# foreground command, so quench runs in the background. TERM means that the job was cancelled or
# pre-empted: SLURM signals the ranks itself, and it alone decides whether the job comes back.
ended=false
child=
trap 'ended=true' TERM
trap 'kill -USR1 "$child"' USR1
"${launcher[@]}" "${QUENCH:-quench}" run "${arguments[@]}" ${shard[@]+"${shard[@]}"} &
child=$!
while kill -0 "$child" 2>/dev/null; do
    wait "$child"
done
wait "$child"
status=$?

if [ "$status" != 75 ] || $ended; then
    exit "$status"
fi
if [ "$round" -ge "${QUENCH_ROUNDS:-100}" ]; then
    echo "run.sbatch: not done after $round rounds; submit it again to go on" >&2
    exit 75
fi
job=$SLURM_JOB_ID
if [ -n "${SLURM_ARRAY_TASK_ID:-}" ]; then
    job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
fi
IFS='|' read -r state limit < <(squeue --noheader --jobs="$job" --format='%T|%l')
case $state in COMPLETING | CANCELLED) exit 75 ;; esac

# Requeueing keeps the job's number, all its options, and the jobs that wait for it.
echo "run.sbatch: round $round is over; going back into the queue" >&2
if scontrol requeue "$job"; then
    exit 0
fi

# Where the site forbids that, submit a copy of this job.
options=(--ntasks="$SLURM_NTASKS" --time="$limit" --job-name="$SLURM_JOB_NAME")
for pair in partition:SLURM_JOB_PARTITION account:SLURM_JOB_ACCOUNT qos:SLURM_JOB_QOS \
    mem:SLURM_MEM_PER_NODE mem-per-cpu:SLURM_MEM_PER_CPU array:SLURM_ARRAY_TASK_ID; do
    variable=${pair#*:}
    if [ -n "${!variable:-}" ]; then
        options+=("--${pair%:*}=${!variable}")
    fi
done
export QUENCH_ROUNDS_DONE=$round QUENCH_SHARDS=${QUENCH_SHARDS:-${SLURM_ARRAY_TASK_COUNT:-1}}
unset SLURM_RESTART_COUNT
sbatch "${options[@]}" --no-requeue --dependency="afterany:$job" "$0" "$@"
