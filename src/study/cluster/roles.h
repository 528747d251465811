/* The master hands out tasks and is the only writer; workers need no files. */
#ifndef SCCE_CLUSTER_ROLES_H
#define SCCE_CLUSTER_ROLES_H

#include "study/run/director.h"

/* START is the length of the config's path in words, the path, the number of cells, each cell's
 * rank, and the recipe. */

/* Directs the job, with the other ranks as its workers. With `only_deals` they do all computing. */
bool master_run(const run_job *job, bool only_deals, problem *why);

/* Lets the workers go; call it whether or not there was a run. */
void master_dismiss(void);

/* `unfit` is NULL, or why this rank cannot work, which the master will report. */
void worker_run(const problem *unfit);

#endif
