/* A data-generating process, as formulas. */
#ifndef SCCE_SIMULATE_DESIGN_H
#define SCCE_SIMULATE_DESIGN_H

#include "algebra/sparse.h"
#include "base/hash.h"
#include "expr/expression.h"

#include <scce/scce.h>

#define PARAMETER_PREFIX "param."
#define MASK_NAME "observed"
#define LARGEST_SLOPE 1e50

enum { MOST_DESIGN_VARIABLES = 120, MOST_PARAMETERS = 32, MOST_FACTORS = 32 };
enum { LONGEST_BURN_IN = 1000000, MOST_CROSSINGS = 64, MOST_OUTSIDE_AVERAGES = 15 };

/* What a value varies over within a panel. Combining two values ORs their scopes. */
typedef enum { SCOPE_CONSTANT, SCOPE_UNIT, SCOPE_TIME, SCOPE_OBSERVATION } scope;

/* A formula's names are these four, then the parameters, the variables, y and `observed`. */
enum { SLOT_I, SLOT_T, SLOT_UNITS, SLOT_PERIODS, FIRST_PARAMETER_SLOT };
enum { MOST_NAMED = MOST_DESIGN_VARIABLES + 2 };
enum { MOST_SLOTS = FIRST_PARAMETER_SLOT + MOST_PARAMETERS + MOST_NAMED };

typedef struct {
    const char *name;
    scope varies;     /* SCOPE_CONSTANT for a panel. variable */
    size_t regressor; /* 1 for x1, and so on; otherwise 0 */
    expression formula;
    size_t line;
    size_t longest_lag; /* that any formula but `observed` takes of it */
} design_variable;

/* A column of a [data] section, with NaN where it has no value. */
typedef struct {
    const char *name; /* NAME.column */
    const char *file;
    size_t set;              /* the same for the columns of a section */
    scope keys, varies;      /* of the file, and of these values */
    size_t units, periods;   /* of the file; 1 without that key */
    const char *unit_labels; /* a line for each; NULL without units */
    const double *values;    /* [unit][period], without an index that they do not vary over */
    hash content;
} data_series;

typedef struct {
    const data_series *all;
    size_t count;
} design_data;

typedef enum { ON_LINE, ON_RING, ON_GRID, AS_LISTED } neighbour_layout;

typedef struct {
    neighbour_layout layout;
    expression reach; /* the k of line(k) and ring(k); or a grid's columns, if they are given */
    const char *file;
    sparse_matrix listed; /* with rows that sum to 1 */
    size_t line;
} neighbourhood;

typedef struct design {
    const char *name;
    size_t regressors, parameter_count, variable_count;
    double beta[SCCE_MAX_REGRESSORS], parameters[MOST_PARAMETERS];
    const char **parameter_names;

    /* In the order of evaluation. The last is u; y follows it, and then `observed`. */
    design_variable *variables;
    size_t burn_in;
    bool has_lags;
    bool has_common_draws; /* its streams are the same at every size and value of its parameters */
    expression *beta_formulas; /* NULL if beta is a list of numbers */
    size_t beta_line;
    design_data data;          /* a data node's slot is its place here */
    neighbourhood *neighbours; /* NULL if it has none */

    /* What estimators get beside y and x: the time. variables but for these, and the obs. variables
     * that are averaged from outside the model. Neither changes a draw. */
    bool is_no_factor[MOST_DESIGN_VARIABLES];
    unsigned char outside[MOST_OUTSIDE_AVERAGES];
    size_t outside_count;
} design;

/* Call once the parameters have their values. */
bool design_find_beta(design *dgp, problem *why);

/* Of a formula in the parameters, N and T. */
double design_constant(const design *dgp, const expression *formula, size_t units, size_t periods);

static inline size_t design_slot(const design *dgp, size_t variable) {
    return FIRST_PARAMETER_SLOT + dgp->parameter_count + variable;
}

/* The number of `observed` among the variables. It has no formula if every cell is. */
static inline size_t design_mask(const design *dgp) {
    return dgp->variable_count + 1;
}

static inline bool design_has_mask(const design *dgp) {
    return dgp->variables[design_mask(dgp)].formula.count > 0;
}

static inline bool design_is_factor(const design *dgp, size_t variable) {
    return dgp->variables[variable].varies == SCOPE_TIME && !dgp->is_no_factor[variable];
}

size_t design_factor_count(const design *dgp);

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

/* Walks the nodes of all the variables and of `observed`. Start with {0}; NULL after the last. */
typedef struct {
    size_t variable, next;
} node_walk;

node *design_next_node(const design *dgp, node_walk *walk);

/* Whether any formula has the name in that slot. */
bool design_uses_slot(const design *dgp, size_t slot);

/* The first column of data that lacks a value which a panel of this size can use, or NULL. */
const data_series *design_gappy_data(const design *dgp, size_t units, size_t periods);

static inline bool design_is_unbalanced(const design *dgp, size_t units, size_t periods) {
    return design_has_mask(dgp) || design_gappy_data(dgp, units, periods);
}

#endif
