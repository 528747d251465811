#!/bin/bash
# Requeues itself at its time limit until the study is done:
#     sbatch jobs/requeue.sbatch CONFIG [options of scce_mc]
#SBATCH --job-name=scce
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=48
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --signal=B:USR1@120
#SBATCH --open-mode=append

set -eu
# shellcheck source=jobs/common.sh
source "${SCCE_JOBS:-jobs}/common.sh"
run_study_until_done "$@"
