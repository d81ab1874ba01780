#!/bin/bash
# One MPI job that goes back into the queue until the campaign is done:
#
#     sbatch --ntasks=128 --time=12:00:00 run.sbatch map.yaml -o map.h5
#     sbatch --nodes=4 --ntasks-per-node=32 run.sbatch map.yaml -o map.h5
#
# The arguments are those of `quench run`. As a task of a job array it runs one shard; see array.sh.
# QUENCH names the program, and QUENCH_LAUNCHER replaces "srun --mpi=pmix" (with "mpirun", say).
# QUENCH_ROUNDS limits how many times the job runs (100 by default), and QUENCH_RETRIES how many
# times in a row it is retried after a failure (3 by default).
#
# No #SBATCH line sets the number of ranks, since that would override --ntasks-per-node.
#SBATCH --job-name=quench
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -uo pipefail

# module load gcc openmpi hdf5 gsl libyaml

read -ra launcher <<<"${QUENCH_LAUNCHER:-srun --mpi=pmix}"
rounds=${QUENCH_ROUNDS:-100}
retries=${QUENCH_RETRIES:-3}
if ! [[ $rounds:$retries =~ ^[0-9]+:[0-9]+$ ]]; then
    echo "run.sbatch: QUENCH_ROUNDS and QUENCH_RETRIES take whole numbers" >&2
    exit 2
fi
round=$((${QUENCH_ROUNDS_DONE:-0} + ${SLURM_RESTART_COUNT:-0} + 1))
job=$SLURM_JOB_ID
shard=()
if [ -n "${SLURM_ARRAY_TASK_ID:-}" ]; then
    job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
    shard=(--shard "$SLURM_ARRAY_TASK_ID/${QUENCH_SHARDS:-$SLURM_ARRAY_TASK_COUNT}")
fi
# A requeued job remembers nothing, so this file has a line for each fault since the last good round.
fault_file=${QUENCH_FAULT_FILE:-slurm-$job.faults}

# Given only nodes, srun would start one rank on each. SLURM lists what fits as "32(x3),16".
if [ -z "${SLURM_NTASKS:-}" ]; then
    export SLURM_NTASKS=$(($(sed 's/(x/*/g; s/)//g; s/,/+/g' <<<"$SLURM_TASKS_PER_NODE")))
fi
# Once a rank has died, srun waits this many seconds for the others, and not to the time limit.
export SLURM_WAIT=${SLURM_WAIT:-120}

# Only the first round may discard stored work.
arguments=()
for argument in "$@"; do
    if [ "$argument" != --fresh ] || [ "$round" = 1 ]; then
        arguments+=("$argument")
    fi
done

# srun can exit with 0 when it failed to start the ranks, and then only the job's log tells.
failed_launches() {
    [ ! -f /dev/stderr ] || grep -ac 'aborted before step completely launched' /dev/stderr
}
failed_before=$(failed_launches)

# quench learns the time limit from SLURM and stops before it. A shell runs no trap during a
# foreground command, so quench runs in the background. TERM means that the job was cancelled or
# pre-empted, or lost a node: SLURM signals the ranks itself, and decides whether the job comes back.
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
[ "$status" != 0 ] || [ "$(failed_launches)" = "$failed_before" ] || status=1

finish() {
    [ $# = 0 ] || echo "run.sbatch: $*" >&2
    rm -f "$fault_file"
    exit "$status"
}

$ended && finish
faults=0
case $status in
0 | 2 | 126 | 127) finish ;; # done, bad input, or no such program
75) rm -f "$fault_file" ;;
*)
    # Where not even this can be written, every round so far counts as a fault.
    { echo "round $round: exit $status" >>"$fault_file" && faults=$(wc -l <"$fault_file"); } ||
        faults=$round
    if [ "$faults" -gt "$retries" ]; then
        finish "exit $status, and no retry is left; fix the cause given above, and submit it again"
    fi
    echo "run.sbatch: exit $status may be a temporary fault; retry $faults of $retries follows" >&2
    ;;
esac
if [ "$round" -ge "$rounds" ]; then
    finish "not done after $round rounds; submit it again to continue"
fi
IFS='|' read -r state limit < <(squeue --noheader --jobs="$job" --format='%T|%l')
case $state in COMPLETING | CANCELLED) finish ;; esac

# Requeueing keeps the job's number, all its options, and the jobs that wait for it.
echo "run.sbatch: round $round is over; going back into the queue" >&2
if scontrol requeue "$job"; then
    exit 0
fi

# Where the site forbids that, submit a copy of this job.
options=(--ntasks="$SLURM_NTASKS" --job-name="$SLURM_JOB_NAME" ${limit:+--time="$limit"})
for pair in partition:SLURM_JOB_PARTITION account:SLURM_JOB_ACCOUNT qos:SLURM_JOB_QOS \
    reservation:SLURM_JOB_RESERVATION mem:SLURM_MEM_PER_NODE mem-per-cpu:SLURM_MEM_PER_CPU \
    ntasks-per-node:SLURM_NTASKS_PER_NODE ntasks-per-core:SLURM_NTASKS_PER_CORE \
    cpus-per-task:SLURM_CPUS_PER_TASK array:SLURM_ARRAY_TASK_ID; do
    variable=${pair#*:}
    if [ -n "${!variable:-}" ]; then
        options+=("--${pair%:*}=${!variable}")
    fi
done
# A fault gets time to pass, as much as SLURM holds a requeued job back by default.
[ "$faults" = 0 ] || options+=(--begin=now+120)
export QUENCH_ROUNDS_DONE=$round QUENCH_FAULT_FILE=$fault_file
export QUENCH_SHARDS=${QUENCH_SHARDS:-${SLURM_ARRAY_TASK_COUNT:-1}}
unset SLURM_RESTART_COUNT
sbatch "${options[@]}" --no-requeue --dependency="afterany:$job" "$0" "$@"
