#!/bin/bash
# One node with 48 ranks: sbatch jobs/node.sbatch CONFIG [options of scce_mc]
# If time runs out it saves and exits 75; submit it again to continue.
#SBATCH --job-name=scce
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=48
#SBATCH --time=00:30:00
#SBATCH --signal=B:USR1@120
#SBATCH --open-mode=append

set -eu
# shellcheck source=jobs/common.sh
source "${SCCE_JOBS:-jobs}/common.sh"
run_study "$@"
