#include "study/plan/own_function.h"

#include "estimate/record/pile.h"
#include "study/config/designs.h"

/* A name of the design's parameters is handed over as the estimator's own are. */
static bool declare_inputs(const own_function *function, const design *dgp, declaration *out,
                           arena *memory, problem *why) {
    size_t listed = function->inputs.count, count = out->parameters.count;
    declared_input *inputs = ARENA_NEW(memory, declared_input, listed);
    const char **names = ARENA_NEW(memory, const char *, count + listed);
    double *values = ARENA_NEW(memory, double, count + listed);
    if (memory->failed)
        return NO_MEMORY(why);
    for (size_t k = 0; k < count; k++) {
        names[k] = out->parameters.names[k];
        values[k] = out->parameters.values[k];
    }
    for (size_t k = 0, variable; k < listed; k++) {
        const char *name = function->inputs.names[k];
        size_t parameter = design_parameter(dgp, name);
        bool is_variable = design_find_variable(dgp, name, &variable, why);
        bool is_parameter = parameter < dgp->parameter_count &&
                            !(is_variable && strcmp(name, dgp->parameter_names[parameter]) != 0);
        if (is_parameter) {
            names[count] = name;
            values[count++] = dgp->parameters[parameter];
        } else if (is_variable) {
            scope varies = dgp->variables[variable].varies;
            inputs[out->input_count++] =
                (declared_input){name, variable, varies & SCOPE_UNIT, varies & SCOPE_TIME};
        } else {
            return AT_SETTING(why, function->part, section_setting(function->part, "inputs"));
        }
    }
    out->inputs = inputs;
    out->parameters = (named_numbers){names, values, count};
    return true;
}

enum { MOST_KNOWN = 2 + 2 * MOST_PARAMETERS + SCCE_MAX_REGRESSORS };

typedef struct {
    const char *names[MOST_KNOWN];
    double values[MOST_KNOWN];
    size_t count;
} known_numbers;

static void add_known(known_numbers *known, const char *const *names, const double *values,
                      size_t count) {
    for (size_t k = 0; k < count; k++, known->count++) {
        known->names[known->count] = names[k];
        known->values[known->count] = values[k];
    }
}

static bool find_truth(const setting *at, const known_numbers *known, double *truth, problem *why) {
    arena memory = {0};
    expression formula;
    bool found = expression_parse(&formula, &memory, at->value, at->column, why);
    for (size_t i = 0; found && i < formula.count; i++)
        if (formula.nodes[i].kind == NODE_NAME &&
            text_starts(formula.nodes[i].name, PARAMETER_PREFIX))
            formula.nodes[i].name += strlen(PARAMETER_PREFIX);
    found = found && expression_bind(&formula, known->names, known->count, why) &&
            expression_require_constant(&formula, why);
    *truth = found ? expression_value(&formula, known->values) + 0.0 : NAN;
    arena_free(&memory);
    return found &&
           (fabs(*truth) < LARGEST_SLOPE ||
            BAD_INPUT(why, "the true value is %s", isnan(*truth) ? "not a number" : "too large"));
}

static bool declare_terms(const own_function *function, const declaration_request *asked,
                          declaration *out, arena *memory, problem *why) {
    static const char *const slopes[SCCE_MAX_REGRESSORS] = {
        "beta1", "beta2",  "beta3",  "beta4",  "beta5",  "beta6",  "beta7",  "beta8",
        "beta9", "beta10", "beta11", "beta12", "beta13", "beta14", "beta15", "beta16"};
    const design *dgp = asked->dgp;
    const panel_size *size = &asked->shape->size;
    known_numbers known = {{"N", "T"}, {(double)size->units, (double)size->periods}, 2};
    add_known(&known, dgp->parameter_names, dgp->parameters, dgp->parameter_count);
    add_known(&known, out->parameters.names, out->parameters.values,
              function->method.parameters.count);
    add_known(&known, slopes, dgp->beta, dgp->regressors);
    double *truths = ARENA_NEW(memory, double, function->terms.count);
    if (!truths)
        return NO_MEMORY(why);
    for (size_t j = 0; j < function->terms.count; j++)
        if (!find_truth(function->truths[j], &known, &truths[j], why)) {
            problem_append(why, " (in the design %.80s)", dgp->name);
            return AT_SETTING(why, function->part, function->truths[j]);
        }
    out->terms = (named_numbers){function->terms.names, truths, function->terms.count};
    return true;
}

static hash hash_numbers(hash state, const named_numbers *numbers) {
    state = hash_word(state, numbers->count);
    for (size_t k = 0; k < numbers->count; k++)
        state = hash_number(hash_text(state, numbers->names[k]), numbers->values[k]);
    return state;
}

bool own_declare(const declaration_request *asked, arena *memory, declaration *out, problem *why) {
    const own_function *function = (const own_function *)out->method;
    if (!declare_inputs(function, asked->dgp, out, memory, why) ||
        (function->terms.count && !declare_terms(function, asked, out, memory, why)))
        return false;

    /* Stored results are found by this hash, so it must not change. */
    hash id = hash_join(out->identity, function->identity);
    for (size_t k = 0; k < out->input_count; k++)
        id = hash_word(id, out->inputs[k].variable);
    out->identity = hash_numbers(hash_numbers(id, &out->parameters), &out->terms);

    out->findings = function->findings;
    out->finding_count = function->finding_names.count;
    out->by_columns = function->language == IN_R;
    out->causes =
        UINT32_C(1) << SCCE_INTERRUPTED | UINT32_C(1) << SCCE_RAISED | UINT32_C(1) << SCCE_CRASHED;

    /* A guess, until a trial has measured it. The panels are held three times on their way. */
    double values = panel_values(&asked->shape->size) * (1 + (double)out->input_count / 2);
    out->cost = (work_cost){1e5 + 10 * values, 3 * sizeof(double) * values};
    return true;
}

bool own_estimate(const panel_pile *pile, outcome *found, problem *why) {
    return pile->host ? pile->host->estimate(pile->host, pile, found, why)
                      : BAD_INPUT(why, "only scce_mc runs the function of [estimator %s]",
                                  pile->declared->method->name);
}
