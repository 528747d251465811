#!/bin/bash
# Several nodes: sbatch jobs/nodes.sbatch CONFIG [options of scce_mc]
# Only the first node reads the config and writes the results.
#SBATCH --job-name=scce
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=48
#SBATCH --time=02:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --open-mode=append

set -eu
# shellcheck source=jobs/common.sh
source "${SCCE_JOBS:-jobs}/common.sh"
run_study "$@"
