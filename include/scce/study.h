/* libscce's studies: all that `scce_mc` and `scce table` do, but in memory and without MPI or HDF5.
 *
 * Create a study from a config, and start a run, which has threads of its own. Or deal its tasks
 * yourself: a task and its result are plain words, so another process that made the same study can
 * run it. The numbers are those of the programs, however the work was split.
 *
 * No function prints or exits, and every `free` accepts NULL. Threads may share a study for
 * scce_study_deal, scce_study_enter, scce_study_progress and scce_worker_create; its other
 * functions, and a run, need it to themselves. A worker belongs to one thread at a time. */
#ifndef SCCE_STUDY_H
#define SCCE_STUDY_H

#include <scce/analysis.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct scce_study scce_study;

/* For a binding to Python or R. It must outlive the study's run. Start from {0}. */
typedef struct {
    int is_r;
    const char *program; /* runs functions in files, unless SCCE_PYTHON or SCCE_RSCRIPT is set */

    /* Its own functions. Each stands for the `function` of the [estimator] section of its name,
     * which need not exist. A version is any text that changes when the function does. */
    size_t function_count;
    const char *const *names, *const *versions;

    /* Called in a fork of the thread that started the run, which ends afterwards. `script` is code
     * in the binding's language that answers the engine on the four descriptors. */
    void (*serve)(void *context, size_t function, const char *script, const int *descriptors);
    void *context;

    /* As for pthread_atfork. Each may be NULL. */
    void (*before_fork)(void), (*in_parent)(void), (*in_child)(void);
} scce_interpreter;

/* Start from {0}. */
typedef struct {
    const char *name;      /* the config's path, beside which its files are; "config" by default */
    uint64_t replications; /* the config's by default */
    const uint64_t *seed;  /* likewise */
    size_t workers;        /* that will share the tasks that you deal, which only sizes those */
    const scce_interpreter *caller;
    int only_draws; /* so it needs none of its estimators' functions, and cannot be run */
} scce_study_options;

/* `config` is the text, or NULL to read the file that the options name. `options` may be NULL.
 * SCCE_BAD_ARGUMENT if the config cannot be used; scce_study_error then names the line. It runs no
 * code that the config names. Always free the study. */
SCCE_API scce_status scce_study_create(scce_study **study, const char *config,
                                       const scce_study_options *options);
SCCE_API void scce_study_free(scce_study *study);

/* Why the last call that failed did so. */
SCCE_API const char *scce_study_error(const scce_study *study);

/* Runs */

typedef struct scce_run scce_run;

/* Start from {0}. */
typedef struct {
    size_t workers;      /* one for each core by default */
    const char *journal; /* a file that keeps the work, and from which a later run continues */
    const char *replay;  /* how the call that draws a panel begins, such as `draw("my.ini"` */
} scce_run_options;

/* Starts on a study that has no results yet, and returns at once. Functions of [estimator] sections
 * run in forks of this process. Until the finish, OpenBLAS, MKL and OpenMP have one thread each.
 * `options` may be NULL. */
SCCE_API scce_status scce_run_start(scce_run **run, scce_study *study,
                                    const scce_run_options *options);

/* Waits for the run's end, at most so long. 0 if it has ended. */
SCCE_API int scce_run_wait(scce_run *run, double seconds);

/* A bar with the time that is left. It is valid until the next call. */
SCCE_API const char *scce_run_progress(scce_run *run);

/* The next warning, or NULL if there is none for now. It is valid until the finish. */
SCCE_API const char *scce_run_warning(scce_run *run);

/* Stops the run unless it has ended, and frees it. Call it once, on the thread that started it.
 * SCCE_INTERRUPTED if work is left; after a failure, scce_study_error says why. */
SCCE_API scce_status scce_run_finish(scce_run *run);

/* In place of a run, and only for built-in estimators: tasks and their results. One that was dealt
 * must be run and entered, or the study stays partial. Another study's packet, or a result entered
 * twice, is SCCE_BAD_ARGUMENT and changes nothing. */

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

/* Sets any flag of `scce table` for later reports and summaries, such as "relative_to". A switch
 * takes "true" or "false", and NULL clears any. A failure changes nothing. */
SCCE_API scce_status scce_study_show(scce_study *study, const char *name, const char *value);

/* What `scce table` prints in the format "text", "markdown", "latex" or "csv". It is valid until
 * the next report, and NULL after a failure. */
SCCE_API const char *scce_study_report(scce_study *study, const char *format);

/* "summary", with the rows of the CSV; "stored", which is a results file's /summary; "parameters",
 * the columns of those that set their cells apart; "replications"; "functions", the estimators of
 * [estimator] sections; or "messages". The caller frees the table, before the study. NULL after a
 * failure. */
SCCE_API scce_table *scce_study_table(scce_study *study, const char *name);

/* Whether a column of one of these holds counts, and is never empty. */
SCCE_API int scce_table_is_whole(const scce_table *table, size_t column);

/* A results file's /replications/values. Gives their number, and copies them unless `values` is
 * NULL. It is 0 with keep = summaries. */
SCCE_API size_t scce_study_values(scce_study *study, double *values);

/* How many replications it has, the first one's number, and the step to the next. */
SCCE_API void scce_study_numbering(const scce_study *study, uint64_t numbering[3]);

/* A finished study as plain words. Gives their number, or 0 after a failure, and writes them unless
 * `words` is NULL. */
SCCE_API size_t scce_study_pack(scce_study *study, uint64_t *words);

/* The study again, which cannot be run. `name` stands for it in messages. Always free it. */
SCCE_API scce_status scce_study_unpack(scce_study **study, const uint64_t *words, size_t length,
                                       const char *name);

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
    int keeps_gaps;        /* all N times T rows, with NaN as a function sees it */
} scce_panel_request;

/* The columns of `scce panel`. The caller frees the table. NULL after a failure. */
SCCE_API scce_table *scce_study_draw(scce_study *study, const scce_panel_request *request);

/* What one of those columns varies by: 1 for the unit, plus 2 for the period. -1 if unknown. */
SCCE_API int scce_study_scope(scce_study *study, const scce_panel_request *request,
                              const char *name);

#ifdef __cplusplus
}
#endif

#endif
