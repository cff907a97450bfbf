#!/bin/bash
#SBATCH --job-name=scmimo
#SBATCH --cpus-per-task=1
#SBATCH --requeue
#SBATCH --open-mode=append
#
# Runs `scmimo simulate` as a Slurm job array, one shard a task:
#
#   sbatch --array=0-7 --cpus-per-task=4 simulate.sbatch FOLDER 8 [scenario] [flags of simulate]
#
# Task I keeps its checkpoint in FOLDER/shard-I.json and resumes from it, so any task may be
# requeued, or submitted again with the same arguments (--array=2,5). When all have ended:
#
#   scmimo merge FOLDER/shard-*.json --format csv > result.csv
#
# Submit from a checkout or from a project that has installed scmimo, or name either in SCMIMO_HOME.
set -euo pipefail

refuse() {
  echo "error: $1" >&2
  exit 2
}

# N is an argument because Slurm's own count of tasks changes when only some are submitted again.
if [[ $# -lt 2 || $1 == -* || ! $2 =~ ^[1-9][0-9]*$ ]]; then
  refuse "Give the checkpoints' folder and the number of shards first, then the flags of simulate."
fi
folder=$1
shards=$2
shift 2
index=${SLURM_ARRAY_TASK_ID:-}
if [[ -z $index ]] || ((index >= shards)); then
  refuse "Submit $shards shards with sbatch --array=0-$((shards - 1)), or some of those indices."
fi

# Slurm runs a copy of this file, whose path says nothing of where scmimo is.
home=${SCMIMO_HOME:-$PWD}
if [[ -x $home/node_modules/.bin/scmimo ]]; then
  scmimo=("$home/node_modules/.bin/scmimo")
elif [[ -f $home/tools/cli.ts && -f $home/cluster/simulate.sbatch ]]; then
  command -v deno > /dev/null || refuse "A checkout needs deno on the PATH of the compute nodes."
  # The task reads relative paths from here, and must not inherit the submitter's value.
  export INIT_CWD=$PWD
  scmimo=(deno task --quiet --config "$home/deno.json" cli)
elif [[ -z ${SCMIMO_HOME:-} ]] && command -v scmimo > /dev/null; then
  scmimo=(scmimo)
else
  refuse "scmimo is not in $home; set SCMIMO_HOME to a checkout or a project that has installed it."
fi

exec "${scmimo[@]}" simulate "$@" --shard "$index/$shards" \
  --checkpoint "$folder/shard-$index.json" --workers "${SLURM_CPUS_PER_TASK:-1}"
