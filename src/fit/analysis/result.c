#include "fit/analysis/result.h"

#include "fit/analysis/diagnose.h"
#include "fit/analysis/goodness.h"
#include "fit/analysis/long_run.h"
#include "fit/analysis/rounding.h"
#include "fit/analysis/test_notes.h"
#include "fit/analysis/wald.h"

#include <math.h>

enum { FEW_DEGREES_PER_UNIT = 5 };

/* With independent units, chance gives this ratio of errors once in 20 times at 5 degrees of
 * freedom, and once in 200 at 14. */
static const double telling_ratio = 1.5;

/* A 95% interval that is too short by this factor covers under 92%. */
static const double short_ratio = 1.15;

static void count_units(fit_analysis *analysis, const estimation *run, fit_result *result,
                        outcome_spread *spread) {
    const sample *rows = &analysis->rows;
    panel_size size = analysis_size(analysis);
    period_range kept = model_periods(&result->account.options, &size, WHOLE_SAMPLE);
    name_list left_out[2] = {0};
    double *outcomes = ARENA_NEW(&analysis->memory, double, rows->periods);
    for (size_t unit = 0, row = 0; outcomes && unit < rows->units; unit++) {
        size_t length = 0;
        for (size_t end = spell_end(rows, row); row < end; row++)
            if (periods_include(&kept, rows->period[row]))
                outcomes[length++] = rows->values[0][row];
        scce_status status =
            result->summary.units < rows->units ? estimation_unit_status(run, unit) : SCCE_OK;
        analysis->unit_is_used[unit] |= !status;
        if (status) {
            name_list_add(&left_out[status != SCCE_TOO_FEW_PERIODS], rows->unit_labels[unit]);
            continue;
        }
        spells_add(&result->spells, length);
        goodness_add_unit(spread, outcomes, length);
    }
    for (size_t cause = 0; cause < COUNT_OF(left_out); cause++)
        if (left_out[cause].count)
            REMARK(&analysis->said, REMARK_WARNING, "%s leaves out %zu unit%s with %s%s (%s)%s.",
                   result->label, left_out[cause].count, plural(left_out[cause].count),
                   !cause                                   ? "too few periods for the basis"
                   : result->method->pooling == SCCE_POOLED ? "data that the basis reproduces"
                                                            : "an absorbed or collinear regressor",
                   model_extras_of(&result->account.options).jackknife &&
                           result->method->pooling == SCCE_MEAN_GROUP
                       ? " in a half"
                       : "",
                   left_out[cause].words,
                   result->method->uses_averages ? "; the averages still use every unit" : "");
}

static void warn_of_few_degrees(fit_analysis *analysis, const fit_result *result) {
    const scce_summary *summary = &result->summary;
    size_t slopes = analysis->rows.variables - 1;
    slopes *= result->method->pooling == SCCE_MEAN_GROUP ? summary->units : 1;
    double each = (double)(summary->residual_degrees + slopes) / (double)summary->units;
    if (each < FEW_DEGREES_PER_UNIT)
        REMARK(&analysis->said, REMARK_WARNING,
               "The basis of %s leaves only %.2g degree%s of freedom per unit, so the estimate is "
               "fragile%s.",
               result->label, floor(10 * each) / 10, each < 1.1 ? "" : "s",
               !result->account.has_sieve
                   ? ""
                   : "; name fewer averages in --sieve, and the rest enter only linearly");
}

static void clear_slopes(fit_analysis *analysis, fit_result *result) {
    const sample *rows = &analysis->rows;
    name_list lost = {0};
    rounding_clear_slopes(rows, analysis->swamped, result->summary.slopes);
    for (size_t v = 1; v < rows->variables; v++)
        if (isnan(result->summary.slopes[v - 1]))
            name_list_add(&lost, rows->names[v]);
    if (lost.count)
        REMARK(&analysis->said, REMARK_FAILURE,
               "%s has no slope on %s: it is lost in the rounding of the outcome's largest values.",
               result->label, lost.words);
}

static void explain_lack_of_units(fit_analysis *analysis, const estimation *run,
                                  const fit_result *result) {
    size_t lost = estimation_units_lost(run), units = result->summary.units;
    if (units < lost + 2)
        REMARK(&analysis->said, REMARK_FAILURE,
               "%s has no %s standard errors: no degrees of freedom are left among the %zu units, "
               "since %s takes %zu and the slopes the rest.",
               result->label, result->se->name, units, result->method->removes, lost);
    else
        REMARK(&analysis->said, REMARK_FAILURE,
               "%s has no %s standard errors: no degrees of freedom are left among the %s, as "
               "when a slope rests on one of them alone.",
               result->label, result->se->name,
               analysis->rows.clusters.count ? "clusters" : "units");
}

static bool find_intervals(fit_analysis *analysis, estimation *run, fit_result *result) {
    slope_intervals *found = &result->intervals;
    scce_status status =
        estimation_intervals(run, result->se, &analysis->inference, analysis->seed, found);
    if (analysis->watch.happened)
        return false;
    if (status == SCCE_EXACT_FIT)
        clear_slopes(analysis, result);
    bool resampled =
        result->se->resamples && status != SCCE_EXACT_FIT && result->summary.units >= 3;
    size_t with_slopes = estimation_units_with_slopes(run);
    if (status && result->se == measure_named("pesaran") && result->summary.units >= 3 &&
        with_slopes < (result->summary.units + 1) / 2)
        REMARK(&analysis->said, REMARK_FAILURE,
               "%s has no pesaran standard errors: they are centred on the mean of the units' own "
               "slopes, which only %zu of the %zu units have; --se cluster needs none.",
               result->label, with_slopes, result->summary.units);
    else if (status == SCCE_TOO_FEW_UNITS && result->summary.units >= 3 &&
             2 * found->failed_resamples <= resampling_count(&analysis->inference))
        explain_lack_of_units(analysis, run, result);
    else if (status)
        REMARK(&analysis->said, REMARK_FAILURE, "%s has no %s standard errors: %s%s.",
               result->label, result->se->name, resampled ? "in most resamples, " : "",
               result->summary.units < 3 ? "they need three units"
                                         : rounding_status_text(analysis->swamped, status));
    else if (found->failed_resamples)
        REMARK(&analysis->said, REMARK_WARNING,
               "%s is not identified in %zu of the %zu resamples, which its intervals leave out.",
               result->label, found->failed_resamples, resampling_count(&analysis->inference));
    return status != SCCE_NO_MEMORY;
}

static bool run_tests(fit_analysis *analysis, estimation *run, fit_result *result) {
    for (size_t m = 0; measure_catalog[m]; m++) {
        const measure *kind = measure_catalog[m];
        bool is_asked = analysis->tests >> m & 1, applies = measure_applies(kind, result->method);
        if (!analysis_has_test(analysis, m) || !(applies || is_asked))
            continue;
        scce_status status =
            estimation_test(run, kind, &analysis->test_options, analysis->seed, &result->tests[m]);
        if (status == SCCE_NO_MEMORY || analysis->watch.happened)
            return false;
        const char *failure = status ? rounding_status_text(analysis->swamped, status) : NULL;
        test_details details = estimation_test_details(run, kind);
        if (measure_removes_components(kind))
            result->components = details.components;
        if (!applies && kind->on_request)
            failure = "its units have no slopes of their own";
        if (kind->on_request)
            test_notes_add(&analysis->said, kind, result->label, failure, &details);
        else if (failure)
            REMARK(&analysis->said, REMARK_METHOD, "No %s for %s: %s.", kind->family, result->label,
                   failure);
    }
    return true;
}

static bool keep_details(fit_analysis *analysis, estimation *run, fit_result *result) {
    const sample *rows = &analysis->rows;
    size_t regressors = rows->variables - 1;
    if (analysis->keeps_unit_slopes) {
        result->unit_slopes = ARENA_NEW(&analysis->memory, double, rows->units *regressors);
        result->unit_errors = ARENA_NEW(&analysis->memory, double, rows->units *regressors);
        if (analysis->memory.failed || !estimation_unit_errors(run, result->unit_errors))
            return false;
        for (size_t unit = 0; unit < rows->units; unit++) {
            estimation_unit_slopes(run, unit, result->unit_slopes + unit * regressors);
            if (isnan(result->intervals.se[0]))
                rounding_clear_slopes(rows, analysis->swamped,
                                      result->unit_slopes + unit * regressors);
        }
    }
    if (!analysis->keeps_residuals)
        return true;
    result->residuals = ARENA_NEW(&analysis->memory, double, rows->rows);
    if (!result->residuals || estimation_residuals(run, result->residuals))
        return false;

    /* The zeros stand for rounding error. */
    for (size_t row = 0; analysis->swamped && row < rows->rows; row++)
        if (result->residuals[row] == 0)
            result->residuals[row] = NAN;
    return true;
}

static bool record_failure(fit_analysis *analysis, const estimation *run, fit_result *result) {
    text cause = {0};
    diagnose_result(analysis, run, result, &cause);
    result->failure = cause.failed ? NULL : arena_string(&analysis->memory, text_string(&cause));
    REMARK(&analysis->said, REMARK_FAILURE, "%s %s: %s.", result->label,
           result->summary.status >= SCCE_NOT_APPLICABLE ? "has no estimate" : "is not identified",
           text_string(&cause));
    text_free(&cause);
    return result->failure != NULL;
}

/* The largest ratio of another method's errors to the result's; 0 if either has none. */
static double error_ratio(const fit_analysis *analysis, estimation *run, const measure *other,
                          const fit_result *result) {
    slope_intervals wider;
    double ratio = 0;
    if (result->se == other || isnan(result->intervals.se[0]) ||
        estimation_intervals(run, other, &analysis->inference, 0, &wider))
        return 0;
    for (size_t j = 0; j + 1 < analysis->rows.variables; j++)
        ratio = fmax(ratio, wider.se[j] / result->intervals.se[j]);
    return ratio;
}

static void point_to_usual(fit_analysis *analysis, estimation *run, const fit_result *result) {
    const measure *usual = estimator_usual_interval(result->method);
    double ratio = result->method->usual_interval && !result->se->resamples
                       ? error_ratio(analysis, run, usual, result)
                       : 0;
    if (ratio >= short_ratio)
        REMARK(&analysis->said, REMARK_WARNING,
               "The %s errors of %s are too small, since they ignore what the %s take; those of "
               "--se %s are up to %.1f times as large.",
               result->se->name, result->label, result->method->basis, usual->name, ratio);
}

/* Looks only if that takes no more than about a second. */
static void point_to_two_way(fit_analysis *analysis, estimation *run, panel_size size,
                             const fit_result *result) {
    const measure *two_way = measure_named("two_way");
    if (result->in_sweep_only || analysis->rows.clusters.count ||
        two_way->cost(result->method, &result->account.options, &size).nanoseconds > 3e8)
        return;
    double ratio = error_ratio(analysis, run, two_way, result);
    if (ratio >= telling_ratio)
        REMARK(&analysis->said, REMARK_METHOD,
               "The two-way errors of %s are up to %.1f times these, a sign of dependence between "
               "units; consider --se two_way.",
               result->label, ratio);
}

static bool examine(fit_analysis *analysis, estimation *run, panel_size size, fit_result *result) {
    outcome_spread spread = {0};
    count_units(analysis, run, result, &spread);
    goodness_find(analysis, run, &spread, result);
    warn_of_few_degrees(analysis, result);
    if (!find_intervals(analysis, run, result))
        return false;
    point_to_usual(analysis, run, result);
    point_to_two_way(analysis, run, size, result);
    long_run_find(analysis, run, result);
    wald_find(analysis, result);
    return run_tests(analysis, run, result) && keep_details(analysis, run, result);
}

bool result_find(fit_analysis *analysis, const estimator_input *input, fit_result *result) {
    if (result->method->needs_balance && !spells_are_balanced(&analysis->rows)) {
        result->summary.status = SCCE_NOT_APPLICABLE;
        for (size_t j = 0; j < SCCE_MAX_REGRESSORS; j++)
            result->summary.slopes[j] = NAN;
        return record_failure(analysis, NULL, result);
    }
    estimation *run =
        estimation_create(input, result->method, &result->account.options, &analysis->watch);
    bool done = run && !analysis->watch.happened;
    if (done) {
        result->summary = *estimation_summary(run);
        result->account =
            estimation_account(run, result->label, &analysis->memory, &analysis->said);
        done = !analysis->memory.failed &&
               (result->summary.status ? record_failure(analysis, run, result)
                                       : examine(analysis, run, input_size(input), result));
    }
    estimation_free(run);
    return done;
}
