#include "fit/report/tables.h"

#include "estimate/builtin/catalog.h"
#include "fit/analysis/goodness.h"
#include "fit/report/figures.h"

#include <math.h>

typedef struct {
    const fit_analysis *analysis;
    table sheet;
    const fit_result *shown[MOST_ESTIMATORS];
    size_t count;
    bool stars;
} estimates_view;

static const char *figure(table *sheet, double value, double se) {
    return figure_beside(sheet, value, se, 4);
}

typedef enum { SHOW_ESTIMATE, SHOW_SE, SHOW_INTERVAL, SHOW_P, SHOW_DEGREES } slope_part;

static slope_part last_part(const fit_analysis *analysis) {
    return analysis->se->finds_degrees ? SHOW_DEGREES : SHOW_P;
}

static const char *part_label(slope_part part, const char *name) {
    return part == SHOW_ESTIMATE  ? name
           : part == SHOW_P       ? "  p-value"
           : part == SHOW_DEGREES ? "  d.f."
                                  : "";
}

static void add_effect_part(table *sheet, effect found, slope_part part, bool stars) {
    double se = found.se;
    if (isnan(part == SHOW_ESTIMATE ? found.estimate : se))
        table_add(sheet, 1, "");
    else if (part == SHOW_ESTIMATE)
        TABLE_PRINT(sheet, "%s%s", figure(sheet, found.estimate, se),
                    stars ? figure_stars(effect_p_value(found)) : "");
    else if (part == SHOW_P)
        table_add(sheet, 1, figure_p(sheet, effect_p_value(found)));
    else if (part == SHOW_SE)
        TABLE_PRINT(sheet, "(%s)", figure(sheet, se, se));
    else
        TABLE_PRINT(sheet, "[%s, %s]", figure(sheet, found.low, se), figure(sheet, found.high, se));
}

static void add_slope_part(table *sheet, const fit_result *result, size_t j, slope_part part,
                           bool stars) {
    if (part == SHOW_ESTIMATE && result->failure)
        table_add(sheet, 1, result_was_tried(result) ? "not identified" : "not applicable");
    else if (part == SHOW_ESTIMATE && isnan(result->summary.slopes[j]))
        table_add(sheet, 1, "lost in rounding");
    else if (part == SHOW_DEGREES && !isnan(result->intervals.se[j]))
        TABLE_PRINT(sheet, "%.1f", result->intervals.degrees[j]);
    else
        add_effect_part(sheet, result_slope(result, j), part, stars);
}

static void start_row(table *sheet, bool gap_before, const char *label) {
    table_start_row(sheet, gap_before);
    table_add(sheet, 1, label);
}

static void add_count(table *sheet, bool exists, size_t count) {
    if (exists)
        TABLE_PRINT(sheet, "%zu", count);
    else
        table_add(sheet, 1, "");
}

static void add_slopes(estimates_view *view) {
    const sample *rows = &view->analysis->rows;
    for (size_t j = 0; j + 1 < rows->variables; j++)
        for (slope_part part = SHOW_ESTIMATE; part <= last_part(view->analysis); part++) {
            start_row(&view->sheet, part == SHOW_ESTIMATE && j,
                      part_label(part, rows->names[j + 1]));
            for (size_t i = 0; i < view->count; i++)
                add_slope_part(&view->sheet, view->shown[i], j, part, view->stars);
        }
}

/* `effects` has one for each estimator shown. */
static void add_effect_rows(estimates_view *view, bool gap_before, const char *label,
                            const effect *effects) {
    for (slope_part part = SHOW_ESTIMATE; part <= SHOW_P; part++) {
        start_row(&view->sheet, part == SHOW_ESTIMATE && gap_before, part_label(part, label));
        for (size_t i = 0; i < view->count; i++)
            add_effect_part(&view->sheet, effects[i], part, view->stars);
    }
}

static void add_long_run(estimates_view *view) {
    const fit_analysis *analysis = view->analysis;
    effect own[MOST_ESTIMATORS], at_means[MOST_ESTIMATORS];
    for (size_t j = 0; j + 1 < analysis->rows.variables; j++) {
        if (!(analysis->long_run_terms >> j & 1))
            continue;
        for (size_t i = 0; i < view->count; i++) {
            own[i] = view->shown[i]->long_run[j];
            at_means[i] = view->shown[i]->long_run_at_means[j];
        }
        add_effect_rows(
            view, true,
            text_format(&view->sheet.memory, "Long run: %s", analysis->rows.names[j + 1]), own);
        if (analysis_has_two_long_runs(analysis))
            add_effect_rows(view, false, "  at the mean slopes", at_means);
    }
    for (size_t i = 0; i < view->count; i++)
        own[i] = view->shown[i]->adjustment;
    if (analysis->has_adjustment)
        add_effect_rows(view, true, "Speed of adjustment", own);
}

static void add_wald(estimates_view *view) {
    table *sheet = &view->sheet;
    size_t count = view->analysis->wald.count;
    start_row(sheet, true, "Wald test");
    for (size_t i = 0; i < view->count; i++) {
        const fit_result *result = view->shown[i];
        if (isnan(result->wald.statistic))
            table_add(sheet, 1, "");
        else
            TABLE_PRINT(sheet, "%.2f (%s)", result->wald.statistic,
                        figure_p(sheet, result->wald.p_value));
    }
    start_row(sheet, false, "  law");
    for (size_t i = 0; i < view->count; i++) {
        double degrees = view->shown[i]->wald_degrees;
        if (isnan(view->shown[i]->wald.statistic))
            table_add(sheet, 1, "");
        else if (degrees > 0)
            TABLE_PRINT(sheet, "F(%zu, %.*f)", count, degrees != floor(degrees), degrees);
        else
            TABLE_PRINT(sheet, "chi2(%zu)/%zu", count, count);
    }
}

static void add_sizes(estimates_view *view) {
    static const char *const labels[] = {"Basis rank", "Units", "Observations", "Residual d.f."};
    table *sheet = &view->sheet;
    start_row(sheet, true, "Standard errors");
    for (size_t i = 0; i < view->count; i++)
        table_add(sheet, 1, view->shown[i]->failure ? "" : view->shown[i]->se->name);
    start_row(sheet, false, "Basis");
    for (size_t i = 0; i < view->count; i++)
        table_add(sheet, 1,
                  result_was_tried(view->shown[i]) ? view->shown[i]->account.caption : "");
    for (size_t row = 0; row < COUNT_OF(labels); row++) {
        start_row(sheet, false, labels[row]);
        for (size_t i = 0; i < view->count; i++) {
            const scce_summary *summary = &view->shown[i]->summary;
            size_t counts[] = {summary->rank, summary->units, summary->observations,
                               summary->residual_degrees};
            add_count(sheet, row ? !view->shown[i]->failure : result_was_tried(view->shown[i]),
                      counts[row]);
        }
    }
}

static void add_goodness(estimates_view *view) {
    for (size_t k = 0; k < GOODNESS_COUNT; k++) {
        bool exists = false;
        for (size_t i = 0; i < view->count; i++)
            exists |= !isnan(view->shown[i]->goodness[k]);
        if (exists)
            start_row(&view->sheet, false, goodness_table[k].label);
        for (size_t i = 0; exists && i < view->count; i++) {
            double value = view->shown[i]->goodness[k];
            table_add(&view->sheet, 1,
                      k == GOODNESS_RMSE ? figure(&view->sheet, value, NAN)
                                         : figure_fixed(&view->sheet, value, 4));
        }
    }
}

void tables_add_test(table *sheet, scce_test_result found) {
    if (isnan(found.statistic))
        table_add(sheet, 1, "");
    else
        TABLE_PRINT(sheet, "%.2f (%s)", found.statistic, figure_p(sheet, found.p_value));
}

static void add_tests(estimates_view *view) {
    table *sheet = &view->sheet;
    for (size_t m = 0, shown = 0; measure_catalog[m]; m++) {
        bool exists = false;
        for (size_t i = 0; i < view->count; i++)
            exists |= !isnan(view->shown[i]->tests[m].statistic);
        if (!exists)
            continue;
        start_row(sheet, !shown++, measure_catalog[m]->label);
        for (size_t i = 0; i < view->count; i++)
            tables_add_test(sheet, view->shown[i]->tests[m]);
        if (!measure_removes_components(measure_catalog[m]))
            continue;
        start_row(sheet, false, "  components");
        for (size_t i = 0; i < view->count; i++)
            add_count(sheet, !isnan(view->shown[i]->tests[m].statistic),
                      view->shown[i]->components);
    }
}

static void note_measure(estimates_view *view, const measure *kind, const estimator *method) {
    text note = {0};
    if (kind->describe)
        kind->describe(method,
                       kind->is_test ? &view->analysis->test_options : &view->analysis->inference,
                       view->analysis->seed, &note);
    if (note.length)
        table_note(&view->sheet, text_string(&note));
    text_free(&note);
}

static void note_inference(estimates_view *view) {
    const measure *asked = view->analysis->se;
    table *sheet = &view->sheet;
    TABLE_NOTE(sheet, "Standard errors are in parentheses and %.10g%% intervals in brackets.",
               100 * view->analysis->inference.of[OPTION_LEVEL]);
    if (view->stars)
        table_note(sheet, figure_stars_note);
    for (size_t i = 0; i < view->count; i++)
        note_measure(view, view->shown[i]->se, view->shown[i]->method);
    if (asked->resamples)
        table_note(sheet, figure_bootstrap_note);
    for (size_t i = 0; i < view->count; i++) {
        const fit_result *result = view->shown[i];
        bool is_clustered =
            view->analysis->rows.clusters.count && asked == measure_named("cluster");
        if (!measure_applies(asked, result->method) && !result->failure && !is_clustered)
            TABLE_NOTE(sheet, "%s has no %s errors, so it keeps %s.",
                       result->method->pooling == SCCE_POOLED ? result->method->label
                                                              : "Mean group",
                       asked->name, result->se->name);
    }
}

static void note_methods(estimates_view *view) {
    const fit_analysis *analysis = view->analysis;
    note_inference(view);
    if (analysis->long_run_terms)
        table_note(&view->sheet,
                   "Long-run errors are by the delta method, or for a mean group from "
                   "the spread of the units' own effects.");
    if (analysis_has_two_long_runs(analysis))
        table_note(&view->sheet, "A mean group's effect is the mean of the units' ratios. Below it "
                                 "is the ratio of the mean slopes, by the delta method.");
    if (analysis->wald.count)
        TABLE_NOTE(&view->sheet, "The Wald test is of %s, with its p-value in parentheses.",
                   analysis->wald.words);
    name_list linear = {0};
    for (size_t v = 0; v < sample_averaged(&analysis->rows); v++)
        if (analysis->linear_only >> v & 1)
            name_list_add(&linear, analysis->rows.names[v]);
    if (linear.count)
        TABLE_NOTE(&view->sheet, "Only linear terms are used for the average%s of %s.",
                   plural(linear.count), linear.words);
    for (size_t m = 0; measure_catalog[m]; m++)
        for (size_t i = 0; i < view->count; i++)
            if (!isnan(view->shown[i]->tests[m].statistic))
                note_measure(view, measure_catalog[m], view->shown[i]->method);
}

void tables_note_remarks(table *sheet, const remarks *said, remark_kind kind) {
    for (size_t i = 0; i < said->count; i++)
        if (said->items[i].kind == kind)
            TABLE_NOTE(sheet, "%s%s", kind == REMARK_WARNING ? "Warning: " : "",
                       said->items[i].words);
}

static const char *balance_of(table *sheet, const fit_analysis *analysis) {
    spell_lengths spells = analysis->spells;
    const char *words =
        text_format(&sheet->memory, "unbalanced (T by unit%s: least %zu, mean %.1f, greatest %zu)",
                    spells.units < analysis->rows.units ? " used" : "", spells.least,
                    spells_mean(spells), spells.greatest);
    return spells_are_balanced(&analysis->rows) ? "balanced" : words ? words : "";
}

static void write_estimates(const fit_analysis *analysis, table_style style, bool stars,
                            text *out) {
    const sample *rows = &analysis->rows;
    estimates_view view = {
        .analysis = analysis, .stars = stars, .sheet = {.heading_rows = 1, .left_columns = 1}};
    table *sheet = &view.sheet;
    sheet->title = text_format(
        &sheet->memory, "%s%s: N = %zu, T = %zu (%s to %s, step %s), %zu observations, %s",
        rows->names[0], rows->differenced ? ", all in first differences" : "", rows->units,
        rows->periods, rows->period_labels[0], rows->period_labels[rows->periods - 1], rows->step,
        rows->rows, balance_of(sheet, analysis));
    start_row(sheet, false, "");
    for (size_t i = 0; i < analysis->result_count; i++)
        if (!analysis->results[i].in_sweep_only) {
            view.shown[view.count++] = &analysis->results[i];
            table_add(sheet, 1, analysis->results[i].method->label);
        }
    add_slopes(&view);
    add_long_run(&view);
    add_sizes(&view);
    add_goodness(&view);
    add_tests(&view);
    if (analysis->wald.count)
        add_wald(&view);
    tables_note_remarks(sheet, &analysis->said, REMARK_FAILURE);
    tables_note_remarks(sheet, &analysis->said, REMARK_WARNING);
    tables_note_remarks(sheet, &analysis->said, REMARK_DATA);
    note_methods(&view);
    tables_note_remarks(sheet, &analysis->said, REMARK_METHOD);
    table_write(sheet, style, out);
}

static void add_headings(table *sheet, const char *const *headings, size_t count) {
    table_start_row(sheet, false);
    for (size_t i = 0; i < count; i++)
        table_add(sheet, 1, headings[i]);
}

static void write_sweep(const fit_analysis *analysis, const estimator *method, table_style style,
                        bool stars, text *out) {
    static const char *const headings[] = {"",         "Knots", "J",        "Rank",
                                           "Estimate", "SE",    "Interval", "p"};
    table sheet = {.heading_rows = 1, .left_columns = 2};
    sheet.title = text_format(&sheet.memory, "%s by the number of knots", method->label);
    add_headings(&sheet, headings, COUNT_OF(headings));
    if (last_part(analysis) == SHOW_DEGREES)
        table_add(&sheet, 1, "d.f.");
    for (size_t m = 0; measure_catalog[m]; m++)
        if (measure_catalog[m]->short_label)
            table_add(&sheet, 1, measure_catalog[m]->short_label);
    for (size_t j = 0; j + 1 < analysis->rows.variables; j++)
        for (size_t i = 0; i < analysis->result_count; i++) {
            const fit_result *result = &analysis->results[i];
            if (result->method != method)
                continue;
            bool first = !result->in_sweep_only;
            start_row(&sheet, first && j, first ? analysis->rows.names[j + 1] : "");
            table_add(&sheet, 1, result->account.options.words[option_key()]);
            if (result->account.options.automatic)
                table_add(&sheet, 1, result->account.chose ? "linear" : "");
            else
                add_count(&sheet, true, option_whole(&result->account.options, option_key()));
            add_count(&sheet, true, result->summary.rank);
            for (slope_part part = SHOW_ESTIMATE; part <= last_part(analysis); part++)
                add_slope_part(&sheet, result, j, part, stars);
            for (size_t m = 0; measure_catalog[m]; m++)
                if (measure_catalog[m]->short_label)
                    table_add(&sheet, 1, j ? "" : figure_p(&sheet, result->tests[m].p_value));
        }
    table_write(&sheet, style, out);
}

static void write_unit_roots(const fit_analysis *analysis, table_style style, text *out) {
    static const char *const headings[] = {"", "ADF", "Lags", "p-value"};
    table sheet = {.title = "Unit-root tests of the averages (constant, lags by BIC)",
                   .heading_rows = 1,
                   .left_columns = 1};
    for (size_t v = 0; v < sample_averaged(&analysis->rows); v++) {
        const fit_average *average = &analysis->averages[v];
        if (isnan(average->adf.statistic))
            continue;
        if (!sheet.row_count)
            add_headings(&sheet, headings, COUNT_OF(headings));
        start_row(&sheet, false, analysis->rows.names[v]);
        TABLE_PRINT(&sheet, "%.2f", average->adf.statistic);
        add_count(&sheet, true, average->lags);
        table_add(&sheet, 1, figure_p(&sheet, average->adf.p_value));
    }
    table_write(&sheet, style, out);
}

void fit_write_tables(const fit_analysis *analysis, table_style style, bool stars, text *out) {
    write_estimates(analysis, style, stars, out);
    for (size_t i = 1; i < analysis->result_count; i++)
        if (analysis->results[i].in_sweep_only && !analysis->results[i - 1].in_sweep_only)
            write_sweep(analysis, analysis->results[i].method, style, stars, out);
    write_unit_roots(analysis, style, out);
}
