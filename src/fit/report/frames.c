#include "fit/report/frames.h"

#include "fit/analysis/goodness.h"
#include "fit/report/effect_frames.h"
#include "fit/report/entries.h"

#include <math.h>

const char *const fit_frame_names[] = {"estimates", "covariances", "averages", "unit_roots",
                                       "residuals", "unit_slopes", "sample",   "messages",
                                       "factors",   "loadings",    "groups",   "dummies",
                                       "fitted",    "entries",     NULL};

static const fit_result *end_of(const fit_analysis *analysis) {
    return analysis->results + analysis->result_count;
}

static void put_size(frame *sheet, const char *name, const fit_result *result, size_t count) {
    frame_number(sheet, name, result->failure ? NAN : (double)count);
}

static void put_test(const fit_result *result, size_t m, frame *sheet) {
    const measure *kind = measure_catalog[m];
    frame_number(sheet, kind->name, result->tests[m].statistic);
    frame_number(sheet, FRAME_NAME(sheet, "%s_p", kind->name), result->tests[m].p_value);
    if (measure_removes_components(kind))
        frame_number(sheet, "components", result_components(result, m));
}

static void put_estimate(const fit_analysis *analysis, const fit_result *result, size_t j,
                         frame *sheet) {
    const scce_summary *summary = &result->summary;
    frame_text(sheet, "estimator", result->method->name);
    frame_text(sheet, "term", analysis->rows.names[j + 1]);
    frame_number(sheet, "estimate", summary->slopes[j]);
    frame_number(sheet, "se", result->intervals.se[j]);
    frame_number(sheet, "ci_low", result->intervals.low[j]);
    frame_number(sheet, "ci_high", result->intervals.high[j]);
    frame_text(sheet, "se_method", result->se->name);
    options_put(sheet, &analysis->inference, OPTION_BIT(OPTION_LEVEL));
    frame_text(sheet, "basis", estimator_basis(result->method, &result->account.options));
    options_put(sheet, &result->account.options, options_in_column(COLUMN_KEY));
    frame_number(sheet, "rank", result_was_tried(result) ? (double)summary->rank : NAN);
    put_size(sheet, "N", result, summary->units);
    frame_count(sheet, "T", (double)result->periods);
    put_size(sheet, "observations", result, summary->observations);
    put_size(sheet, "residual_df", result, summary->residual_degrees);
    for (size_t m = 0; measure_catalog[m]; m++)
        if (analysis_has_test(analysis, m) && !measure_catalog[m]->on_request)
            put_test(result, m, sheet);
    frame_text(sheet, "not_identified", result->failure);
    frame_number(sheet, "df",
                 result->intervals.degrees[j] > 0 ? result->intervals.degrees[j] : NAN);
    if (!analysis->se->finds_degrees && !analysis->rows.cluster_name)
        frame_hide_last(sheet);
    double statistic = summary->slopes[j] / result->intervals.se[j];
    frame_number(sheet, "statistic", statistic);
    frame_trail_last(sheet);
    frame_number(sheet, "p_value", effect_p_value(result_slope(result, j)));
    frame_trail_last(sheet);
}

/* Each estimator's findings have columns of their own. */
static void put_findings(const fit_analysis *analysis, const fit_result *result, frame *sheet) {
    for (const fit_result *owner = analysis->results; owner < end_of(analysis); owner++)
        for (size_t k = 0; !owner->in_sweep_only && k < owner->account.findings.count; k++)
            frame_number(sheet, owner->account.findings.names[k],
                         result->method == owner->method ? result->account.findings.values[k]
                                                         : NAN);
}

static void put_effect(frame *sheet, const char *name, effect found) {
    frame_number(sheet, name, found.estimate);
    frame_number(sheet, FRAME_NAME(sheet, "%s_se", name), found.se);
    frame_number(sheet, FRAME_NAME(sheet, "%s_low", name), found.low);
    frame_number(sheet, FRAME_NAME(sheet, "%s_high", name), found.high);
}

static void put_effect_p(frame *sheet, const char *name, effect found) {
    frame_number(sheet, FRAME_NAME(sheet, "%s_p", name), effect_p_value(found));
}

static void put_long_run_tests(const fit_analysis *analysis, const fit_result *result, size_t j,
                               frame *sheet) {
    if (analysis->long_run_terms)
        put_effect_p(sheet, "long_run", result->long_run[j]);
    if (analysis_has_two_long_runs(analysis))
        put_effect_p(sheet, "long_run_at_means", result->long_run_at_means[j]);
    if (analysis->has_adjustment)
        put_effect_p(sheet, "adjustment", result->adjustment);
}

static void put_wald(frame *sheet, const hypothesis *tested, const fit_result *result) {
    frame_number(sheet, "wald", result->wald.statistic);
    frame_number(sheet, "wald_p", result->wald.p_value);
    frame_count(sheet, "wald_restrictions", (double)tested->count);
    frame_number(sheet, "wald_df", result->wald_degrees > 0 ? result->wald_degrees : NAN);
}

static void put_spells(spell_lengths spells, frame *sheet) {
    frame_number(sheet, "T_min", spells.units ? (double)spells.least : NAN);
    frame_number(sheet, "T_mean", spells.units ? spells_mean(spells) : NAN);
    frame_number(sheet, "T_max", spells.units ? (double)spells.greatest : NAN);
}

static void fill_estimates(const fit_analysis *analysis, frame *sheet) {
    size_t regressors = analysis->rows.variables - 1, first_trailing = 0;
    option_set further = 0;
    for (const fit_result *result = analysis->results; result < end_of(analysis); result++)
        further |= options_to_show(&result->account.options);
    sheet->row_count = analysis->result_count * regressors;
    for (size_t at = 0; at < sheet->row_count; at++) {
        const fit_result *result = &analysis->results[at / regressors];
        put_estimate(analysis, result, at % regressors, sheet);
        options_put(sheet, &result->account.options, further);
        options_put(sheet, &analysis->inference, options_to_show(&analysis->inference));
        put_findings(analysis, result, sheet);
        if (analysis->long_run_terms)
            put_effect(sheet, "long_run", result->long_run[at % regressors]);
        if (!spells_are_balanced(&analysis->rows))
            put_spells(result->spells, sheet);
        first_trailing = sheet->next_column;
        for (size_t k = 0; k < GOODNESS_COUNT; k++)
            frame_number(sheet, goodness_table[k].name, result->goodness[k]);
        for (size_t m = 0; measure_catalog[m]; m++)
            if (analysis_has_test(analysis, m) && measure_catalog[m]->on_request)
                put_test(result, m, sheet);
        if (analysis_has_two_long_runs(analysis))
            put_effect(sheet, "long_run_at_means", result->long_run_at_means[at % regressors]);
        if (analysis->has_adjustment)
            put_effect(sheet, "adjustment", result->adjustment);
        if (analysis->wald.count)
            put_wald(sheet, &analysis->wald, result);
        put_long_run_tests(analysis, result, at % regressors, sheet);
        frame_end_row(sheet);
    }

    /* The CSV has the statistic and the p-value just before these, so that none of its earlier
     * columns moves. */
    for (size_t c = first_trailing; c < sheet->column_count; c++)
        sheet->columns[c].trails = true;
}

static void put_model(frame *sheet, const fit_result *result) {
    frame_text(sheet, "estimator", result->method->name);
    frame_text(sheet, "knots", result->account.options.words[option_key()]);
}

static void fill_covariances(const fit_analysis *analysis, frame *sheet) {
    size_t regressors = analysis->rows.variables - 1;
    sheet->row_count = analysis->result_count * regressors * regressors;
    for (size_t at = 0; at < sheet->row_count; at++) {
        const fit_result *result = &analysis->results[at / regressors / regressors];
        size_t i = at / regressors % regressors, j = at % regressors;
        put_model(sheet, result);
        frame_text(sheet, "term", analysis->rows.names[i + 1]);
        frame_text(sheet, "other_term", analysis->rows.names[j + 1]);
        frame_number(sheet, "covariance",
                     isnan(result->intervals.se[i]) ? NAN : result->intervals.covariance[i][j]);
        frame_end_row(sheet);
    }
}

static void fill_averages(const fit_analysis *analysis, frame *sheet) {
    const sample *rows = &analysis->rows;
    sheet->row_count = rows->periods;
    for (size_t period = 0; period < rows->periods; period++) {
        frame_text(sheet, "time", rows->period_labels[period]);
        for (size_t v = 0; v < sample_averaged(rows); v++)
            frame_number(sheet, rows->names[v], analysis->averages[v].series[period]);
        frame_end_row(sheet);
    }
}

static void fill_unit_roots(const fit_analysis *analysis, frame *sheet) {
    sheet->row_count = sample_averaged(&analysis->rows);
    for (size_t v = 0; v < sheet->row_count; v++) {
        const fit_average *average = &analysis->averages[v];
        frame_text(sheet, "variable", analysis->rows.names[v]);
        frame_number(sheet, "adf", average->adf.statistic);
        frame_number(sheet, "adf_p", average->adf.p_value);
        frame_number(sheet, "lags", isnan(average->adf.statistic) ? NAN : (double)average->lags);
        frame_end_row(sheet);
    }
}

static void put_labels(frame *sheet, const char *name, const char **labels, const size_t *keys) {
    frame_column *column = frame_add_column(sheet, name, true);
    for (size_t row = 0; column && row < sheet->row_count; row++)
        column->words[row] = labels[keys[row]];
}

/* By columns, since this table is as long as the data. */
static void fill_by_row(const fit_analysis *analysis, bool as_fitted, frame *sheet) {
    const sample *rows = &analysis->rows;
    bool swept = false;
    for (const fit_result *result = analysis->results; result < end_of(analysis); result++)
        swept |= result->in_sweep_only;
    sheet->row_count = rows->rows;
    put_labels(sheet, "unit", rows->unit_labels, rows->unit);
    put_labels(sheet, "time", rows->period_labels, rows->period);
    frame_column *places = frame_add_column(sheet, "row", false);
    if (!places)
        return;
    places->whole = places->hidden = true;
    for (size_t row = 0; row < rows->rows; row++)
        places->numbers[row] = rows->table_rows[row];
    for (const fit_result *result = analysis->results; result < end_of(analysis); result++) {
        const char *rule = swept ? result->account.options.words[option_key()] : NULL;
        frame_column *own =
            frame_add_column(sheet,
                             text_format(&sheet->memory, "%s%s%s", result->method->name,
                                         rule ? ":" : "", rule ? rule : ""),
                             false);
        for (size_t row = 0; own && row < rows->rows; row++) {
            double residual = result->residuals && isfinite(result->residuals[row])
                                  ? result->residuals[row]
                                  : NAN;
            own->numbers[row] = as_fitted ? rows->values[0][row] - residual : residual;
        }
    }
}

static void fill_residuals(const fit_analysis *analysis, frame *sheet) {
    fill_by_row(analysis, false, sheet);
}

static void fill_fitted(const fit_analysis *analysis, frame *sheet) {
    fill_by_row(analysis, true, sheet);
}

static void fill_unit_slopes(const fit_analysis *analysis, frame *sheet) {
    const sample *rows = &analysis->rows;
    size_t regressors = rows->variables - 1;
    for (const fit_result *result = analysis->results; result < end_of(analysis); result++)
        sheet->row_count += result->unit_slopes ? rows->units * regressors : 0;
    for (const fit_result *result = analysis->results; result < end_of(analysis); result++)
        for (size_t at = 0; result->unit_slopes && at < rows->units * regressors; at++) {
            put_model(sheet, result);
            frame_text(sheet, "unit", rows->unit_labels[at / regressors]);
            frame_text(sheet, "term", rows->names[at % regressors + 1]);
            frame_number(sheet, "estimate", result->unit_slopes[at]);
            frame_number(sheet, "se",
                         isnan(result->unit_slopes[at]) ? NAN : result->unit_errors[at]);
            frame_end_row(sheet);
        }
}

static void fill_sample(const fit_analysis *analysis, frame *sheet) {
    const sample *rows = &analysis->rows;
    sheet->row_count = 1;
    frame_text(sheet, "file", rows->path);
    frame_text(sheet, "unit", rows->unit_name);
    frame_text(sheet, "time", rows->time_name);
    frame_text(sheet, "y", rows->names[0]);
    frame_flag(sheet, "differenced", rows->differenced);
    frame_count(sheet, "N", (double)rows->units);
    frame_count(sheet, "T", (double)rows->periods);
    frame_count(sheet, "observations", (double)rows->rows);
    frame_count(sheet, "dropped", (double)(rows->rows_read - rows->rows));
    frame_flag(sheet, "balanced", spells_are_balanced(rows));
    frame_text(sheet, "first_period", rows->period_labels[0]);
    frame_text(sheet, "last_period", rows->period_labels[rows->periods - 1]);
    frame_text(sheet, "step", rows->step);
    frame_count(sheet, "gaps", (double)sample_gaps(rows));
    put_spells(analysis->spells, sheet);
    if (rows->cluster_name) {
        frame_text(sheet, "cluster", rows->cluster_name);
        frame_count(sheet, "clusters",
                    (double)(rows->clusters.count ? rows->clusters.count : rows->units));
    }
}

/* By columns, so that it has them without rows too. */
static void fill_dummies(const fit_analysis *analysis, frame *sheet) {
    static const char *const names[] = {"term", "factor", "level", "item"};
    const sample *rows = &analysis->rows;
    sheet->row_count = rows->dummy_count;
    for (size_t c = 0; c < COUNT_OF(names); c++)
        frame_add_column(sheet, names[c], c + 1 < COUNT_OF(names));
    for (size_t i = 0; !sheet->memory.failed && i < rows->dummy_count; i++) {
        const dummy_part *part = &rows->dummies[i];
        sheet->columns[0].words[i] = rows->names[part->variable];
        sheet->columns[1].words[i] = part->factor;
        sheet->columns[2].words[i] = part->level;
        sheet->columns[3].numbers[i] = (double)part->item;
        sheet->columns[3].whole = true;
    }
}

static void fill_messages(const fit_analysis *analysis, frame *sheet) {
    frame_of_remarks(sheet, &analysis->said);
}

bool fit_build_frame(const fit_analysis *analysis, fit_frame which, frame *sheet) {
    static void (*const fill[FRAME_COUNT])(const fit_analysis *, frame *) = {
        fill_estimates,       fill_covariances,      fill_averages,       fill_unit_roots,
        fill_residuals,       fill_unit_slopes,      fill_sample,         fill_messages,
        effects_fill_factors, effects_fill_loadings, effects_fill_groups, fill_dummies,
        fill_fitted,          entries_fill};
    *sheet = (frame){0};
    fill[which](analysis, sheet);
    return !sheet->memory.failed;
}
