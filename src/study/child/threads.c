/* NOLINTNEXTLINE(bugprone-reserved-identifier): glibc's switch for dl_iterate_phdr and CPU_COUNT */
#define _GNU_SOURCE
#include "study/child/threads.h"

#include "base/text.h"

#include <dlfcn.h>
#include <sched.h>
#include <string.h>
#include <unistd.h>

/* Wheels of NumPy and SciPy rename OpenBLAS's functions. */
static const char *const controls[][2] = {
    {"openblas_get_num_threads", "openblas_set_num_threads"},
    {"openblas_get_num_threads64_", "openblas_set_num_threads64_"},
    {"scipy_openblas_get_num_threads", "scipy_openblas_set_num_threads"},
    {"scipy_openblas_get_num_threads64_", "scipy_openblas_set_num_threads64_"},
    {"flexiblas_get_num_threads", "flexiblas_set_num_threads"},
    {"MKL_Get_Max_Threads", "MKL_Set_Num_Threads"},
    {"omp_get_max_threads", "omp_set_num_threads"}};

/* Each path is followed by a zero byte. */
static void consider(text *paths, const char *path) {
    const char *name = path ? strrchr(path, '/') : NULL;
    if (name && (strstr(name, "blas") || strstr(name, "omp") || strstr(name, "mkl_rt")))
        text_add(paths, path, strlen(path) + 1);
}

#ifdef __APPLE__
#include <mach-o/dyld.h>

static void list_libraries(text *paths) {
    for (uint32_t k = 0; k < _dyld_image_count(); k++)
        consider(paths, _dyld_get_image_name(k));
}
#else
#include <link.h>

static int consider_loaded(struct dl_phdr_info *loaded, size_t size, void *paths) {
    (void)size;
    consider(paths, loaded->dlpi_name);
    return 0;
}

static void list_libraries(text *paths) {
    dl_iterate_phdr(consider_loaded, paths);
}
#endif

/* One that has one thread already is left out, so overlapping runs restore what was before both. */
static void limit_library(thread_limit *limit, void *library) {
    for (size_t k = 0; k < COUNT_OF(controls) && limit->count < MOST_THREAD_POOLS; k++) {
        void *getter = dlsym(library, controls[k][0]), *setter = dlsym(library, controls[k][1]);
        struct thread_pool *pool = &limit->pools[limit->count];
        int (*get)(void);
        memcpy(&get, &getter, sizeof get);
        memcpy(&pool->set, &setter, sizeof pool->set);
        pool->before = getter && setter ? get() : 1;
        if (pool->before > 1) {
            pool->set(1);
            limit->count++;
        }
    }
}

void threads_limit(thread_limit *limit) {
    text paths = {0};
    list_libraries(&paths);
    for (size_t at = 0; !paths.failed && at < paths.length; at += strlen(paths.bytes + at) + 1) {
        void *library = dlopen(paths.bytes + at, RTLD_LAZY | RTLD_NOLOAD);
        if (library) {
            limit_library(limit, library);
            dlclose(library);
        }
    }
    text_free(&paths);
}

void threads_restore(thread_limit *limit) {
    while (limit->count) {
        const struct thread_pool *pool = &limit->pools[--limit->count];
        pool->set(pool->before);
    }
}

size_t threads_cores(void) {
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (size_t)CPU_COUNT(&allowed);
#endif
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (size_t)online : 1;
}
