/* The factors of a variable: factor(v), i.v, and columns of text. */
#ifndef SCCE_SAMPLE_FACTORS_H
#define SCCE_SAMPLE_FACTORS_H

#include "fit/sample/table_rows.h"
#include "fit/sample/variable.h"

enum { MOST_CROSSED = 4 }; /* factors in one product */

/* Before the rows are read, for every variable and condition. Bad input if it has a factor that is
 * not `allowed`, or does more with one than multiply. */
bool factors_admit(const variable *bound, data_table *data, bool allowed, problem *why);

/* Once they are in order: finds the columns that turned out to be text, and numbers the levels. */
bool factors_prepare(variable *bound, table_rows *work, problem *why);

/* Gives the nodes of their levels, and returns how many factors there are. */
size_t factors_list(const variable *bound, size_t *nodes);

/* The column that a level's node is compared with; NULL if it is a formula. */
static inline const variable_input *factor_column(const variable *bound, size_t level_node) {
    const node *operand = &bound->formula.nodes[level_node - 1];
    return operand->kind == NODE_NAME ? &bound->inputs[operand->slot] : NULL;
}

/* These are NULL without memory. */
const char *factor_level_name(const variable *bound, size_t level_node, double level,
                              arena *memory);

/* Such as region=West or (region=West)*x. */
const char *factors_dummy_name(const variable *bound, const double *levels, arena *memory);

#endif
