#!/bin/bash
# The merge that array.sh submits: OUTPUT STEM SHARDS [options of scce merge]
#SBATCH --job-name=scce-merge
#SBATCH --ntasks=1
#SBATCH --time=00:30:00

set -eu
# shellcheck source=jobs/common.sh
source "${SCCE_JOBS:-jobs}/common.sh"
scce merge "${@:4}" -- "$1" "$2".shard-*-of-"$3".h5
