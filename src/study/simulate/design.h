/* A data-generating process, as formulas. */
#ifndef SCCE_SIMULATE_DESIGN_H
#define SCCE_SIMULATE_DESIGN_H

#include "base/hash.h"
#include "expr/expression.h"

#include <scce/scce.h>

#define PARAMETER_PREFIX "param."
#define LARGEST_SLOPE 1e50

enum { MOST_DESIGN_VARIABLES = 120, MOST_PARAMETERS = 32, MOST_FACTORS = 32 };
enum { LONGEST_BURN_IN = 1000000 };

/* What a value varies over. Combining two values ORs their scopes. */
typedef enum { SCOPE_CONSTANT, SCOPE_UNIT, SCOPE_TIME, SCOPE_OBSERVATION } scope;

/* A formula's names are these four, then the parameters, the variables, and y. */
enum { SLOT_I, SLOT_T, SLOT_UNITS, SLOT_PERIODS, FIRST_PARAMETER_SLOT };
enum { MOST_SLOTS = FIRST_PARAMETER_SLOT + MOST_PARAMETERS + MOST_DESIGN_VARIABLES + 1 };

typedef struct {
    const char *name;
    scope varies;
    size_t regressor; /* 1 for x1, and so on; otherwise 0 */
    expression formula;
    size_t line;
    size_t longest_lag; /* that any formula takes of it */
} design_variable;

typedef struct design {
    const char *name;
    size_t regressors, parameter_count, variable_count, factor_count;
    double beta[SCCE_MAX_REGRESSORS], parameters[MOST_PARAMETERS];
    const char **parameter_names;
    design_variable *variables; /* in the order of evaluation; the last is u, and y follows it */
    size_t burn_in;
    bool has_lags;
    expression *beta_formulas; /* NULL if beta is a list of numbers */
    size_t beta_line;
} design;

/* Binds the names and checks the scopes. On failure `line` is the culprit's. */
bool design_bind(design *dgp, size_t *line, problem *why);

/* Call once the parameters have their values. */
bool design_find_beta(design *dgp, problem *why);

static inline size_t design_slot(const design *dgp, size_t variable) {
    return FIRST_PARAMETER_SLOT + dgp->parameter_count + variable;
}

/* u and y are checked as one, and it is y that grows if it feeds back. */
static inline const char *design_fault_name(const design *dgp, size_t variable) {
    bool is_y = variable + 1 == dgp->variable_count && dgp->variables[variable + 1].longest_lag;
    return dgp->variables[variable + is_y].name;
}

/* The variable of that name, as formulas find it; y is numbered after the last. Bad input, listing
 * the names, if there is none. */
bool design_find_variable(const design *dgp, const char *name, size_t *variable, problem *why);

const char *design_slot_name(const design *dgp, size_t slot);

/* NULL for an index, a size or a parameter. */
const design_variable *design_slot_variable(const design *dgp, size_t slot);

/* What the design draws, whatever its names, spacing and comments. It keys the random streams. */
hash design_identity(const design *dgp);

#endif
