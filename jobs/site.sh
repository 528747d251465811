# shellcheck shell=bash
# Your cluster's settings, all in this file. Edit it, then in the shell that you submit from:
#     source jobs/site.sh

# export SBATCH_ACCOUNT=my-project
# export SBATCH_PARTITION=my-partition

# Runs at the start of each job. Load what you built with.
scce_load_modules() {
    : # module load GCC OpenMPI OpenBLAS HDF5
}

# What starts the ranks; `srun --mpi=list` shows your choices, and `mpirun` works too.
SCCE_LAUNCHER=${SCCE_LAUNCHER:-srun --mpi=pmix}

# A job that still needs more time after this many restarts gives up, with its work saved.
SCCE_MOST_RESTARTS=${SCCE_MOST_RESTARTS:-100}

# SLURM runs a copy of a job's script, so the job needs telling where this folder is.
SCCE_JOBS=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
export SCCE_JOBS
