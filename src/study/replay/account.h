/* One replication of one cell, in full. */
#ifndef SCCE_REPLAY_ACCOUNT_H
#define SCCE_REPLAY_ACCOUNT_H

#include "study/replay/focus.h"
#include "study/replay/source.h"
#include "study/run/simulation.h"

typedef struct {
    const study_source *source;
    const cell *at;
    uint64_t number;             /* from 1 */
    const simulation *work;      /* of the cell's outputs, just after that replication */
    const double *const *stored; /* the rows of each of those, or NULL */
    bool has_run;                /* or else the estimator is a function that was not called */
    const char *complaint;       /* of a function that failed */
} replayed;

/* Warns if it is not what is stored. */
void account_check(const replayed *one, remarks *said);
void account_write(const replayed *one, text *out);

/* A row for each number, beside the stored one. */
#define ACCOUNT_COLUMNS FOCUS_COLUMNS "output,term,quantity,value,stored\n"
void account_write_csv(const replayed *one, text *out);

#endif
