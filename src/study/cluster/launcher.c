#include "study/cluster/launcher.h"

#include "base/text.h"

#include <stdlib.h>

static uint64_t count_in(const char *variable) {
    const char *value = variable ? getenv(variable) : NULL;
    uint64_t count;
    return value && text_to_count(value, &count) ? count : 0;
}

launcher launcher_find(void) {
    /* Inner launchers first, since mpirun may itself run under srun. */
    static const struct {
        const char *name, *sign, *rank, *processes;
    } known[] = {{"Open MPI's mpirun", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK",
                  "OMPI_COMM_WORLD_SIZE"},
                 {"a PMI launcher, such as MPICH's mpiexec,", "PMI_RANK", "PMI_RANK", "PMI_SIZE"},
                 {"a PMI launcher, such as MPICH's mpiexec,", "PMI_FD", "PMI_RANK", "PMI_SIZE"},
                 {"a PMI launcher, such as MPICH's mpiexec,", "PMI_PORT", "PMI_ID", NULL},
                 {"a PMIx launcher, such as srun --mpi=pmix,", "PMIX_RANK", "PMIX_RANK",
                  "SLURM_STEP_NUM_TASKS"},
                 {"the PALS launcher", "PALS_RANKID", "PALS_RANKID", NULL},
                 {"MVAPICH's mpirun", "MPIRUN_RANK", "MPIRUN_RANK", "MPIRUN_NPROCS"}};
    if (count_in("SCCE_ALONE"))
        return (launcher){0};
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (getenv(known[i].sign))
            return (launcher){known[i].name, count_in(known[i].rank), count_in(known[i].processes)};

    /* An interactive shell from srun --pty is one task, whatever the job has. */
    uint64_t tasks = getenv("SLURM_PTY_PORT") ? 0 : count_in("SLURM_STEP_NUM_TASKS");
    return tasks > 1 ? (launcher){"srun", count_in("SLURM_PROCID"), tasks} : (launcher){0};
}

bool launcher_check(uint64_t shard, uint64_t shards, uint64_t ranks, const char *library,
                    problem *why) {
    launcher found = launcher_find();

    /* With -pmi-port, MPICH's launcher tells only how many processes this host has. */
    uint64_t at_least =
        found.name && !found.processes ? count_in("MPI_LOCALNRANKS") : found.processes;
    bool has_company = found.rank > 0 || (at_least > 1 && !getenv("SLURM_PTY_PORT"));
    bool has_shard_each =
        found.processes ? shards == found.processes : shards >= larger(at_least, 2);
    if (ranks > 1 || !has_company || (has_shard_each && shard == found.rank + 1))
        return true;
    return BAD_INPUT(why,
                     "the launcher does not match the MPI library: %s started several processes, "
                     "but %s sees only one. Use the mpirun or srun --mpi option of that library, "
                     "or build again with MPICC set to the launcher's compiler. If the processes "
                     "are meant to run different studies, set SCCE_ALONE=1.",
                     found.name, library);
}
