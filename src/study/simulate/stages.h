/* What is found for the whole panel before its blocks are drawn.
 *
 * A block sees only its own eight units. So each panel. variable, each operand of a crossing, and
 * `observed` has a program of its own that runs first, and fills a whole array. It draws again
 * whatever variables it needs, from the same streams. Later programs load the result. */
#ifndef SCCE_SIMULATE_STAGES_H
#define SCCE_SIMULATE_STAGES_H

#include "study/simulate/program.h"

typedef struct stage {
    const void *origin; /* the crossing's node, or else the variable or the node that it computes */
    program fills;
    double constant; /* what it fills with, or NaN unless that is known ahead */
    size_t width;    /* of each unit's row: its periods with the burn-in, or 1 */
    double *values;
    whole_view result;

    const node *crossing;       /* NULL if the values are the result */
    const struct stage *second; /* the groups, or rho */
    size_t *leaders;            /* by unit: the first of its group */
    struct labelled_unit *sorted;
    double *spare;
    sparse_system system;
    bool is_factored;
} stage;

/* Which of a set's units, or periods, a replication takes. */
typedef struct {
    const node *asked;
    size_t among, count, *picks;
} resampling;

typedef struct staging {
    const design *dgp;
    size_t units, periods; /* the latter with the burn-in */
    bool has_gaps;         /* in the data, so that means are over the units that have a value */
    stage **stages;        /* in the order of running */
    resampling *resamples;
    size_t count, resample_count;
    const stage *mask; /* NULL without `observed` */
    sparse_matrix w;
    size_t *data_periods; /* by row; the burn-in has the first */
} staging;

/* The stages' programs, then the panel's own, and then NULL. */
static inline const program *staging_program(const program *whole, size_t number) {
    const staging *ahead = whole->ahead;
    return number < ahead->count    ? &ahead->stages[number]->fills
           : number == ahead->count ? whole
                                    : NULL;
}

const stage *staging_find(const staging *ahead, const void *origin);

/* Makes a compiled stage the operand of a crossing. On bad input `line` may move to another key. */
bool stage_cross(staging *ahead, stage *made, arena *memory, size_t *line, problem *why);

/* Bad input if the data are too few. */
bool staging_view_data(staging *ahead, const node *column, arena *memory, whole_view *view,
                       problem *why);

/* Of all the arrays, which exist only after staging_allocate. Failure shows in `memory`. */
double staging_bytes(const staging *ahead);
void staging_allocate(staging *ahead, arena *memory);

void staging_resample(const staging *ahead, hash varying, hash fixed);

/* Call after the stage's program. */
void stage_finish(const staging *ahead, stage *done);

#endif
