#include "study/child/environment.h"

#include "base/path.h"
#include "study/child/protocol.h"

#include <string.h>

static const char *const dropped[] = {
    "OMPI_",        "OPAL_",     "ORTE_",      "PRTE_",         "PMIX_",          "PMI_",
    "HYDRA_",       "HYDI_",     "MPIR_CVAR_", "MPIRUN_",       "MPI_LOCAL",      "PALS_",
    "I_MPI_HYDRA_", "SLURM_PMI", "SLURM_STEP", "SLURM_PROCID=", "SLURM_LOCALID=", "SCCE_FUNCTION_"};

/* Python's order of a set of texts would otherwise differ between processes. With less than these
 * thresholds, glibc gives a function's arrays back to the system after each call. */
static const char *const defaults[] = {"OMP_NUM_THREADS=1",
                                       "OPENBLAS_NUM_THREADS=1",
                                       "MKL_NUM_THREADS=1",
                                       "BLIS_NUM_THREADS=1",
                                       "NUMBA_NUM_THREADS=1",
                                       "NUMEXPR_NUM_THREADS=1",
                                       "PYTHONHASHSEED=0",
                                       "MALLOC_MMAP_THRESHOLD_=33554432",
                                       "MALLOC_TRIM_THRESHOLD_=134217728"};

static bool is_dropped(const char *entry) {
    for (size_t k = 0; k < COUNT_OF(dropped); k++)
        if (!strncmp(entry, dropped[k], strlen(dropped[k])))
            return true;
    return false;
}

static bool is_set(char *const *ours, const char *entry) {
    for (; *ours; ours++)
        if (!strncmp(*ours, entry, strcspn(entry, "=") + 1))
            return true;
    return false;
}

char **child_environment(char *const *ours, const own_function *function, const char *config_path,
                         arena *memory) {
    const char *named = recipe_file_path(config_path, function->code.name, memory);
    const char *path = named ? path_absolute(memory, named) : NULL;
    size_t count = 0;
    while (ours[count])
        count++;
    char **made = ARENA_NEW(memory, char *, count + COUNT_OF(defaults) + 3), **next = made;
    if (!made || !path)
        return NULL;
    for (size_t k = 0; k < count; k++)
        if (!is_dropped(ours[k]))
            *next++ = ours[k];
    for (size_t k = 0; k < COUNT_OF(defaults); k++)
        if (!is_set(ours, defaults[k]))
            *next++ = arena_string(memory, defaults[k]);
    next[0] = text_format(memory, FUNCTION_NAME_VARIABLE "=%s", function->symbol);
    next[1] = text_format(memory, FUNCTION_PATH_VARIABLE "=%s", path);
    return memory->failed ? NULL : made;
}
