/* Where the variables of a program that is being compiled live, with their pasts. */
#ifndef SCCE_SIMULATE_HOMES_H
#define SCCE_SIMULATE_HOMES_H

#include "study/simulate/builder.h"
#include "study/simulate/slice.h"
#include "study/simulate/stages.h"

typedef struct {
    builder work;
    const design *dgp;
    staging *ahead;
    design_slice slice;
    bool is_stage;
    history *histories[MOST_NAMED]; /* NULL for a variable that is never lagged */
    size_t defined;                 /* variables so far */
    sum slots[MOST_SLOTS];
    sum results[MOST_NODES];
    size_t *line;
    problem *why;
} compiler;

/* Makes room for the past of each variable that the slice lags. False without memory. */
bool homes_start(compiler *state);

/* The lag of what is not yet defined can only be known row by row, so it opens a loop. */
value home_of_lag(compiler *state, const node *name);
void home_define(compiler *state, size_t index, sum result);

/* Defines y too, if the slice has it. In the panel's program, u has no home unless it is lagged. */
void home_define_error(compiler *state, sum error);

#endif
