#!/bin/bash
# One task of the array that array.sh submits: CONFIG STEM SHARDS [options of scce_mc]
#SBATCH --job-name=scce-shard
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=48
#SBATCH --time=02:00:00
#SBATCH --requeue
#SBATCH --signal=B:USR1@120
#SBATCH --open-mode=append

set -eu
# shellcheck source=jobs/common.sh
source "${SCCE_JOBS:-jobs}/common.sh"
run_study_until_done "$1" --shard "$SLURM_ARRAY_TASK_ID/$3" \
    --output "$2.shard-$SLURM_ARRAY_TASK_ID-of-$3.h5" "${@:4}"
