/* The outcome or a regressor: a column of the table, or a formula in its columns. */
#ifndef SCCE_SAMPLE_VARIABLE_H
#define SCCE_SAMPLE_VARIABLE_H

#include "expr/expression.h"
#include "fit/sample/text_test.h"

typedef struct {
    const data_column *column;
    int lag;         /* below 0 for a lead */
    text_test *test; /* if the column is compared with a text, which 0 then stands for */
} variable_input;

static inline double input_value(const variable_input *input, size_t row) {
    return input->test ? input->test->signs[input->column->codes[row]]
                       : input->column->numbers[row];
}

typedef struct variable {
    const char *name;
    expression formula; /* a name's slot is its place in `inputs` */
    variable_input *inputs;
    double *values; /* of the inputs, for the caller to fill; NaN where one is missing */
    size_t input_count;
    bool has_branches; /* so it can do without some inputs */
} variable;

/* Splits a list at its commas, but for those within one of the `known` names. */
const char **variable_split(arena *memory, const char *list, const char *const *known,
                            size_t known_count, size_t *count);

/* Selects the columns that the variable needs. `times` may name a column that a bare number is
 * compared with as a time, as in quarter >= 1990. */
bool variable_bind(variable *bound, arena *memory, data_table *data, const char *source,
                   const char *times, problem *why);

/* Once the rows are read. */
bool variable_prepare(const variable *bound, const data_selection *wanted, arena *memory,
                      remarks *said, problem *why);

/* The longest lag and the longest lead of some variables. */
typedef struct {
    size_t lag, lead;
} time_reach;

time_reach variables_reach(const variable *variables, size_t count);

/* Whether the two are written alike. */
bool variable_is_same(const variable *a, const variable *b);

/* Of a condition, from its `values`. As in R and SQL, a missing side matters only if the other does
 * not decide. */
double variable_verdict(const variable *condition);

static inline double variable_value(const variable *bound) {
    bool is_column = bound->formula.count == 1 && bound->input_count == 1;
    return is_column ? bound->values[0] : expression_value(&bound->formula, bound->values);
}

#endif
