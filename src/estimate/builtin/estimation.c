#include "estimate/builtin/estimation.h"

#include "estimate/builtin/catalog.h"
#include "estimate/estimators/shortage.h"
#include "estimate/inference/long_run.h"
#include "estimate/regression/by_unit.h"
#include "estimate/regression/squares.h"

#include <stdlib.h>

struct estimation {
    arena memory;
    estimate *subject;
    scce_summary summary;
    measurement measurements[MOST_MEASURES];
};

static bool run_estimate(estimation *run, workspace *work, const estimator *method,
                         const option_values *options) {
    run->subject = estimate_create(work, method, options);
    if (!run->subject)
        return false;
    for (size_t m = 0; measure_catalog[m]; m++)
        if (!measurement_init(&run->measurements[m], measure_catalog[m], run->subject, options))
            return false;
    size_t *all_periods = ARENA_NEW(&run->memory, size_t, work->panel->periods);
    if (!workspace_finish(work))
        return false;
    if (!workspace_update(work, (const lanes *)work->panel->weights)) {
        regression_fail(run->subject->fitted, SCCE_NOT_FINITE);
        regression_fail(run->subject->reported, SCCE_NOT_FINITE);
        run->summary = run->subject->reported->summary;
        return true;
    }
    estimate_update(run->subject);
    for (size_t t = 0; t < work->panel->periods; t++)
        all_periods[t] = t;
    run->summary = run->subject->reported->summary;
    run->summary.rank = regression_overall_rank(run->subject->fitted, all_periods);
    return true;
}

estimation *estimation_create(const estimator_input *input, const estimator *method,
                              const option_values *options, interruption *watch) {
    estimation *run = calloc(1, sizeof *run);
    workspace *work = run ? workspace_create(&run->memory, input) : NULL;
    if (work) {
        work->watch = watch;
        work->is_of_fit = true;
    }
    if (work && run_estimate(run, work, method, options))
        return run;
    estimation_free(run);
    return NULL;
}

void estimation_free(estimation *run) {
    if (run)
        arena_free(&run->memory);
    free(run);
}

const scce_summary *estimation_summary(const estimation *run) {
    return &run->summary;
}

/* With these options in place of any earlier ones. */
static measurement *measurement_of(estimation *run, const measure *kind,
                                   const option_values *options, uint64_t seed) {
    measurement *job = run->measurements;
    while (job->kind != kind)
        job++;
    job->options = options_only(options, kind->options);
    job->seed = seed;
    return job;
}

scce_status estimation_intervals(estimation *run, const measure *kind, const option_values *options,
                                 uint64_t seed, slope_intervals *out) {
    return measurement_intervals(measurement_of(run, kind, options, seed), out);
}

scce_status estimation_test(estimation *run, const measure *kind, const option_values *options,
                            uint64_t seed, scce_test_result *out) {
    return measurement_test(measurement_of(run, kind, options, seed), out);
}

test_details estimation_test_details(const estimation *run, const measure *kind) {
    const measurement *job = run->measurements;
    while (job->kind != kind)
        job++;
    return job->details;
}

effect estimation_long_run(const estimation *run, const steady_state *state, long_run_part part,
                           size_t own, const slope_intervals *known, double level) {
    effect found = part == LONG_RUN_EFFECT ? long_run_effect(run->subject, state, own, known)
                   : part == LONG_RUN_AT_SLOPES
                       ? long_run_at_slopes(run->subject, state, own, known)
                       : long_run_adjustment(run->subject, state, known);
    long_run_enclose(&found, &(critical_memory){0}, level);
    return found;
}

static bool has_unit(const estimation *run, size_t unit) {
    return unit < run->subject->work->panel->units;
}

scce_status estimation_unit_status(const estimation *run, size_t unit) {
    return has_unit(run, unit) ? regression_unit_status(run->subject->reported, unit)
                               : SCCE_BAD_ARGUMENT;
}

scce_status estimation_unit_slopes(const estimation *run, size_t unit, double *slopes) {
    return has_unit(run, unit) ? regression_unit_slopes(run->subject->reported, unit, slopes)
                               : SCCE_BAD_ARGUMENT;
}

scce_status estimation_residuals(estimation *run, double *residuals) {
    workspace *work = run->subject->work;
    if (run->summary.status)
        return run->summary.status;
    if (!workspace_reserve(work))
        return SCCE_NO_MEMORY;
    regression_residuals(run->subject->fitted, work->errors, residuals);
    return SCCE_OK;
}

void estimation_squares(const estimation *run, double *of_residuals, double *of_outcome) {
    squares_total(run->subject->fitted, run->subject->reported, of_residuals, of_outcome);
}

bool estimation_unit_errors(estimation *run, double *errors) {
    const scce_panel *panel = run->subject->fitted->work->panel;
    size_t regressors = panel->variables - 1;
    double *by_place = ARENA_NEW(&run->memory, double, panel->blocks *LANES *regressors);
    if (!by_place)
        return false;
    squares_unit_errors(run->subject->fitted, by_place);
    for (size_t unit = 0; unit < panel->units; unit++)
        memcpy(errors + unit * regressors, by_place + panel_place(panel, unit) * regressors,
               regressors * sizeof *errors);
    return true;
}

size_t estimation_units_with_slopes(const estimation *run) {
    const regression *own = run->subject->other_pooling;
    return own ? own->summary.units : SIZE_MAX;
}

size_t estimation_units_lost(const estimation *run) {
    return run->subject->fitted->units_lost;
}

/* `knots = auto` stays automatic where it comes to the linear basis. */
static bool has_sieve(const option_values *options) {
    return option_used(options, OPTION_BASIS) && !options->automatic;
}

estimate_account estimation_blank_account(const estimator *method, const option_values *options) {
    static const double unknown[MOST_COUNTS] = {NAN, NAN};
    const estimator_steps *steps = method->steps;
    estimate_account made = {.options = *options,
                             .has_sieve = has_sieve(options),
                             .caption = options->automatic ? options_criterion_word(options)
                                                           : method->basis,
                             .findings = {steps->counts, unknown, 0}};
    while (!steps->chosen && made.findings.count < MOST_COUNTS &&
           steps->counts[made.findings.count])
        made.findings.count++;
    return made;
}

estimate_account estimation_account(const estimation *run, const char *label, arena *memory,
                                    remarks *said) {
    const estimate *subject = run->subject;
    const estimator_steps *steps = subject->method->steps;
    bool chose = !run->summary.status && subject->options.automatic;
    option_values options =
        chose ? steps->chosen(&subject->options, subject->choice) : subject->options;
    estimate_account made = estimation_blank_account(subject->method, &options);
    made.chose = chose;
    double *found = ARENA_NEW(memory, double, MOST_COUNTS);
    for (size_t k = 0; found && k < MOST_COUNTS; k++)
        found[k] = (double)subject->counts[k];
    made.findings.values = found;

    text caption = {0};
    if (chose && options.automatic)
        text_print(&caption, "%s (auto)", estimator_basis(subject->method, &options));
    else if (steps->caption && !options.automatic)
        steps->caption(subject, &options, &caption);
    made.caption = caption.length ? arena_string(memory, caption.bytes) : made.caption;
    memory->failed |= caption.failed;
    text_free(&caption);
    if (!run->summary.status && steps->describe)
        steps->describe(subject, label, said);
    if (!run->summary.status && steps->list_effects)
        steps->list_effects(subject, memory, &made.effects);
    return made;
}

bool estimation_explain(const estimation *run, text *out) {
    const estimate *subject = run->subject;
    const estimator_steps *steps = subject->method->steps;
    scce_status cause = run->summary.status;
    if (steps->explain && steps->explain(subject, cause, out))
        return true;
    bool too_short = shortage_exists(subject, &subject->options);
    bool for_periods = cause == SCCE_TOO_FEW_PERIODS || (cause == SCCE_TOO_FEW_UNITS && too_short);
    if (!subject->fitted->summary.status && !(for_periods && too_short))
        text_put(out, "in a half of the jackknife, ");
    if (for_periods)
        shortage_explain(subject, has_sieve(&subject->options), out);
    return for_periods;
}

bool estimation_is_identified_linearly(const estimation *run, size_t own) {
    const estimate *subject = run->subject;
    option_values options = subject->options;
    option_assign(&options, OPTION_SIEVE,
                  (double)(option_whole(&options, OPTION_SIEVE) | 1U << own));
    estimation *again = estimation_create(&subject->work->input, subject->method, &options, NULL);
    bool identified = again && !again->summary.status;
    estimation_free(again);
    return identified;
}

bool estimator_keeps_unit_means(const estimator *method, const option_values *options) {
    return method->steps->keeps_unit_means ||
           (option_used(options, OPTION_EFFECTS) && !options->of[OPTION_TREND] &&
            !(option_whole(options, OPTION_EFFECTS) & UNIT_EFFECTS));
}

bool estimator_may_keep_unit_means(const estimator *method, const option_grid *grid) {
    option_values options = {0};
    if (method->options & OPTION_BIT(OPTION_EFFECTS))
        option_assign(&options, OPTION_EFFECTS, (double)grid->lists[OPTION_EFFECTS].items->whole);
    return estimator_keeps_unit_means(method, &options);
}
