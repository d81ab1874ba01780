#!/bin/bash
# Submits a campaign as a job array with one shard per array task, and a second job that then
# gathers the result:
#
#     array.sh 64 map.yaml -o map.h5 -- --time=4:00:00 --partition=serial
#
# After the number of shards come the job file, -o and --set, as for `quench run`. What follows
# `--` goes to sbatch, for both jobs.
set -euo pipefail

if [ $# -lt 2 ] || ! [[ $1 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 SHARDS JOB [-o OUT.h5] [--set KEY=VALUE]... [-- SBATCH_OPTION...]" >&2
    exit 2
fi
export QUENCH_SHARDS=$1
shift
arguments=()
while [ $# -gt 0 ] && [ "$1" != -- ]; do
    arguments+=("$1")
    shift
done
[ $# = 0 ] || shift
here=$(dirname "$0")

array=$(sbatch --parsable --array="0-$((QUENCH_SHARDS - 1))" "$@" "$here/run.sbatch" \
    "${arguments[@]}")
# After any ending, so that one failed shard does not withhold what the others found.
gather=$(sbatch --parsable --dependency="afterany:${array%;*}" "$@" "$here/gather.sbatch" \
    "${arguments[@]}")
echo "submitted the array ${array%;*} and the gathering job ${gather%;*}"
