/* What an estimator will report in one cell of a study. It is data: declaring computes nothing. */
#ifndef SCCE_RECORD_DECLARATION_H
#define SCCE_RECORD_DECLARATION_H

#include "estimate/record/estimator.h"

enum { MOST_TERMS = 64, MOST_FINDINGS = 32 };

enum { FOUND_SHARE_OBSERVED, FOUND_UNITS_USED, SAMPLE_FINDINGS };

struct declaration_request {
    hash panels;
    const panel_model *shape;
    const struct design *dgp;     /* for whoever knows that type */
    named_numbers slopes;         /* x1, x2, ... and their true values */
    const steady_state *long_run; /* asks a built-in estimator for those effects, not its slopes */
    size_t variable;              /* where there is no estimator: the one to test, with y as 0 */
    bool is_unbalanced;
};

/* A number that an estimator finds in the data. Its mean is reported, unless it is the number of a
 * choice: then, how often each was made. */
typedef struct {
    const char *name;
    const char **choices;
    size_t choice_count;
    bool stands_alone; /* it may be missing where the others are not */
} finding;

typedef struct {
    const measure *kind;
    option_values options; /* its own, and the level */
    hash identity;
    size_t rank_limit;
    work_cost cost;
} declared_measure;

/* A variable of the design that an estimator is given beside y and x. */
typedef struct {
    const char *name;
    size_t variable;
    bool by_unit, by_period;
} declared_input;

struct declaration {
    const estimator *method;
    option_values options;
    named_numbers parameters;

    /* Each stands for all that the numbers depend on. Stored results are found by them. */
    hash identity, basis_identity;

    named_numbers terms; /* with their true values */
    declared_measure *measures;
    const finding *findings;
    size_t measure_count, finding_count;
    uint32_t causes; /* a bit for each scce_status beyond those of any regression */
    work_cost cost;

    /* The degrees of freedom that it takes from each unit. An estimate needs that to be below the
     * first limit, and a test of the basis below the second. Ties in the data may lower it. */
    size_t rank, rank_limit, basis_limit;
    bool may_tie;

    const steady_state *long_run; /* NULL unless the terms are long-run effects */
    size_t variable;              /* of a test of the panel */

    /* Its panels have gaps. It may then leave units out, as a fit does, and its last findings are
     * not its own but the SAMPLE_FINDINGS. */
    bool is_unbalanced;

    /* For an estimator that takes plain arrays. */
    const declared_input *inputs;
    size_t input_count;
    bool by_columns; /* its matrices are stored as in R and Fortran */
};

/* Stands where a cell has no estimator, but only tests of the panel. */
extern const estimator no_estimator;

bool measure_applies(const measure *kind, const estimator *method);

/* Starts from the method, the options and the parameters in `out`. */
bool declaration_make(declaration *out, const declaration_request *asked, arena *memory,
                      problem *why);

/* `options` are the measure's. Failure shows in `memory`. */
void declaration_add_measure(declaration *declared, const measure *kind,
                             const option_values *options, const panel_size *size, arena *memory);

/* What a measure is given in a study, where every test is held against the level. */
static inline option_set measure_study_options(const measure *kind) {
    return kind->options | OPTION_BIT(OPTION_LEVEL);
}

static inline bool declaration_estimates(const declaration *declared) {
    return declared->method != &no_estimator;
}

static inline size_t declaration_own_findings(const declaration *declared) {
    return declared->finding_count -
           (declared->is_unbalanced && declaration_estimates(declared) ? SAMPLE_FINDINGS : 0);
}

/* A copy whose rules in N and T have their values at another size, as when some unit or period is
 * never observed. NULL without memory. */
const declaration *declaration_resized(const declaration *declared, size_t units, size_t periods,
                                       arena *memory);

/* The number of the term with that name, or the count of terms. */
size_t declaration_term(const declaration *declared, const char *name);

/* Whether a term is named as a design's slopes are: x1, x2, ... */
bool term_is_slope(const char *name);

#endif
