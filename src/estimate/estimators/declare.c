#include "estimate/estimators/declare.h"

/* Stored results are found by these hashes, so they must not change. */
static void identify(declaration *out, hash panels) {
    const estimator_steps *steps = out->method->steps;
    hash start = steps->identify ? steps->identify(panels, &out->options) : out->identity;
    out->basis_identity = options_hash(start, &out->options, ~steps->identified);
    out->identity = hash_word(out->basis_identity, out->method->pooling);
}

/* Such as "linear" or "2". */
static const char *choice_name(const declaration *declared, size_t choice, arena *memory) {
    option_values made = declared->method->steps->chosen(&declared->options, choice);
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if (option_is_automatic(&declared->options, id) && !option_is_automatic(&made, id))
            return text_format(memory, "%zu", option_whole(&made, id));
    return estimator_basis(declared->method, &made);
}

static void declare_findings(declaration *out, const panel_size *size, arena *memory) {
    const estimator_steps *steps = out->method->steps;
    if (steps->chosen ? !out->options.automatic : !steps->counts[0])
        return;
    finding *found = ARENA_NEW(memory, finding, MOST_COUNTS);
    out->findings = found;
    for (size_t k = 0; found && k < MOST_COUNTS && steps->counts[k]; k++)
        found[out->finding_count++].name = steps->counts[k];
    if (!found || !steps->choices)
        return;
    out->finding_count = 1;
    *found = (finding){.name = "choice", .choice_count = steps->choices(&out->options, size)};
    found->choices = ARENA_NEW(memory, const char *, found->choice_count);
    for (size_t k = 0; found->choices && k < found->choice_count; k++)
        found->choices[k] = choice_name(out, k, memory);
}

static void declare_long_run(const declaration_request *asked, declaration *out, arena *memory) {
    const steady_state *state = out->long_run = asked->long_run;
    const char **names = ARENA_NEW(memory, const char *, state->count);
    double *truths = ARENA_NEW(memory, double, state->count);
    out->terms = (named_numbers){names, truths, 0};
    out->identity = hash_text(out->identity, state->level ? "error_correction" : "long_run");
    out->causes |= UINT32_C(1) << SCCE_NOT_APPLICABLE;
    for (size_t v = 1; v < state->count && !memory->failed; v++)
        if (steady_has_effect(state, v)) {
            names[out->terms.count] = text_format(memory, "long_run_%s", asked->shape->names[v]);
            truths[out->terms.count++] = steady_effect(state, v, asked->slopes.values);
        }
}

bool builtin_declare(const declaration_request *asked, arena *memory, declaration *out,
                     problem *why) {
    (void)why;
    const estimator *method = out->method;
    const panel_size *size = &asked->shape->size;
    identify(out, asked->panels);
    out->cost = estimator_cost(method, &out->options, size);
    out->rank = estimator_columns(method, &out->options, size);
    out->rank_limit = estimator_rank_limit(method, &out->options, size);
    out->basis_limit = model_periods(&out->options, size, WHOLE_SAMPLE).count;
    out->may_tie = !method->across_units;
    if (method->steps->iterates)
        out->causes = UINT32_C(1) << SCCE_TOO_LARGE | UINT32_C(1) << SCCE_NOT_CONVERGED;
    if (asked->long_run)
        declare_long_run(asked, out, memory);
    else
        declare_findings(out, size, memory);
    return true;
}
