/* libscce's studies: all that `scce_mc` and `scce table` do, but in memory and without MPI or HDF5.
 *
 * Create a study from a config's text. Then, on any number of threads, deal a task, run it on a
 * worker, and enter the result, until there is no task left. The numbers are those of the programs,
 * however the work was split. A task and its result are plain words, so another process that made
 * the same study can run it.
 *
 * No function prints or exits, and every `free` accepts NULL. Threads may share a study for
 * scce_study_deal, scce_study_enter, scce_study_progress and scce_worker_create; its other
 * functions need it to themselves. A worker belongs to one thread at a time. */
#ifndef SCCE_STUDY_H
#define SCCE_STUDY_H

#include <scce/analysis.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct scce_study scce_study;

/* Start from {0}. */
typedef struct {
    const char *name;      /* stands for the config in messages; "config" by default */
    uint64_t replications; /* the config's by default */
    const uint64_t *seed;  /* likewise */
    size_t workers;        /* that will share the tasks, which only sizes those; 1 by default */
} scce_study_options;

/* `options` may be NULL. SCCE_BAD_ARGUMENT if the config cannot be used; scce_study_error then
 * names the line. Always free the study. */
SCCE_API scce_status scce_study_create(scce_study **study, const char *config,
                                       const scce_study_options *options);
SCCE_API void scce_study_free(scce_study *study);

/* Why the last call that failed did so. */
SCCE_API const char *scce_study_error(const scce_study *study);

/* Tasks and their results. One that was dealt must be run and entered, or the study stays partial.
 * Another study's packet, or a result entered twice, is SCCE_BAD_ARGUMENT and changes nothing. */

typedef struct {
    uint64_t *words;
    size_t length;
} scce_packet;

/* Of one that the library filled. It leaves the packet empty. */
SCCE_API void scce_packet_free(scce_packet *packet);

/* The task is empty if none is left, though entering a result may give some work back. */
SCCE_API scce_status scce_study_deal(scce_study *study, scce_packet *task);
SCCE_API scce_status scce_study_enter(scce_study *study, const scce_packet *result);

/* The share of the work that has been entered. It is 1 only when all has. */
SCCE_API double scce_study_progress(scce_study *study);

typedef struct scce_worker scce_worker;

/* The study must outlive it. NULL without memory. */
SCCE_API scce_worker *scce_worker_create(const scce_study *study);
SCCE_API void scce_worker_free(scce_worker *worker);
SCCE_API const char *scce_worker_error(const scce_worker *worker);

/* It takes under a second, or one replication if that is longer. Enter the result also after
 * SCCE_INTERRUPTED, so that what is left of the task is dealt again. */
SCCE_API scce_status scce_worker_run(scce_worker *worker, const scce_packet *task,
                                     scce_packet *result);

/* During a long replication the worker calls this some twenty times a second, on its own thread.
 * Anything but 0 ends the task with SCCE_INTERRUPTED. */
SCCE_API void scce_worker_watch(scce_worker *worker, int (*should_stop)(void *context),
                                void *context);

/* Results so far */

/* Sets a flag of `scce table` for later reports and summaries: "estimator", "term", "relative_to",
 * "mcse" or "quantiles". The last two take "true" or "false", and NULL clears any. A failure
 * changes nothing. */
SCCE_API scce_status scce_study_show(scce_study *study, const char *name, const char *value);

/* What `scce table` prints in the format "text", "markdown", "latex" or "csv". It is valid until
 * the next report, and NULL after a failure. */
SCCE_API const char *scce_study_report(scce_study *study, const char *format);

/* "summary", with every row of the CSV; "replications"; or "messages". The caller frees the table,
 * before the study. NULL after a failure. */
SCCE_API scce_table *scce_study_table(scce_study *study, const char *name);

/* The same replications from the parts of a results file: its /summary, and its values of `rows` by
 * `count`. The replications are numbered first, first + step, ... The caller frees the table,
 * before the summary. NULL if they do not fit each other, or without memory. */
SCCE_API scce_table *scce_replications_table(const scce_table *summary, const double *values,
                                             size_t rows, size_t count, uint64_t first,
                                             uint64_t step);

/* Panels */

/* Start from {0}. */
typedef struct {
    const char *experiment; /* needed if the config has several */
    const char *variant;    /* such as "pi=0.5"; the first by default */
    size_t units, periods;
    uint64_t replication;  /* from 1 */
    const char *variables; /* NULL, or a list of the design's other variables to add */
} scce_panel_request;

/* The columns of `scce panel`. The caller frees the table. NULL after a failure. */
SCCE_API scce_table *scce_study_draw(scce_study *study, const scce_panel_request *request);

#ifdef __cplusplus
}
#endif

#endif
