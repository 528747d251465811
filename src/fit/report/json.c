#include "fit/report/json.h"

#include "fit/analysis/goodness.h"
#include "fit/report/frames.h"
#include "fit/report/screening_report.h"
#include "format/escape.h"

#include <inttypes.h>
#include <math.h>

typedef struct {
    text *out;
    size_t depth;
    bool first;
} json;

/* Starts a member, or an item of a list if `key` is NULL. */
static void start(json *to, const char *key) {
    text_put(to->out, !to->depth ? "" : to->first ? "\n" : ",\n");
    text_repeat(to->out, "  ", to->depth);
    if (key)
        text_print(to->out, "\"%s\": ", key);
    to->first = false;
}

static void open_with(json *to, const char *key, const char *bracket) {
    start(to, key);
    text_put(to->out, bracket);
    to->depth++;
    to->first = true;
}

static void close_with(json *to, const char *bracket) {
    to->depth--;
    if (!to->first) {
        text_put(to->out, "\n");
        text_repeat(to->out, "  ", to->depth);
    }
    text_put(to->out, bracket);
    to->first = false;
}

static void add_text(json *to, const char *key, const char *words) {
    start(to, key);
    if (words)
        escape_json(to->out, words);
    else
        text_put(to->out, "null");
}

static void add_number(json *to, const char *key, double number) {
    start(to, key);
    if (isfinite(number))
        text_exact(to->out, number);
    else
        text_put(to->out, "null");
}

static void add_count(json *to, const char *key, bool exists, uint64_t count) {
    start(to, key);
    if (exists)
        text_print(to->out, "%" PRIu64, count);
    else
        text_put(to->out, "null");
}

static void add_flag(json *to, const char *key, bool flag) {
    start(to, key);
    text_put(to->out, flag ? "true" : "false");
}

static void add_test(json *to, scce_test_result test) {
    add_number(to, "statistic", test.statistic);
    add_number(to, "p_value", test.p_value);
}

static void add_options(json *to, const option_values *values, option_set wanted) {
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        if (wanted & OPTION_BIT(id) && option_shows_words(id))
            add_text(to, option_table[id].name, values->words[id]);
        if (wanted & OPTION_BIT(id) && option_shows_number(id))
            add_number(to, option_symbol(id), option_number(values, id));
    }
}

static void add_spells(json *to, spell_lengths spells) {
    add_count(to, "T_min", true, spells.least);
    add_number(to, "T_mean", spells_mean(spells));
    add_count(to, "T_max", true, spells.greatest);
}

static void add_row(json *to, const char *key, const frame *sheet, size_t row) {
    open_with(to, key, "{");
    for (size_t c = 0; !sheet->memory.failed && c < sheet->column_count; c++) {
        const frame_column *field = &sheet->columns[c];
        if (field->words)
            add_text(to, field->name, field->words[row]);
        else if (field->is_flag)
            add_flag(to, field->name, field->numbers[row] != 0);
        else
            add_number(to, field->name, field->numbers[row]);
    }
    close_with(to, "}");
}

static void add_sample(json *to, const fit_analysis *analysis) {
    frame sheet;
    to->out->failed |= !fit_build_frame(analysis, FRAME_SAMPLE, &sheet);
    add_row(to, "data", &sheet, 0);
    arena_free(&sheet.memory);
}

/* As a list of its rows, if it has any. */
static void add_frame(json *to, const fit_analysis *analysis, fit_frame which) {
    frame sheet;
    to->out->failed |= !fit_build_frame(analysis, which, &sheet);
    if (sheet.row_count) {
        open_with(to, fit_frame_names[which], "[");
        for (size_t row = 0; row < sheet.row_count; row++)
            add_row(to, NULL, &sheet, row);
        close_with(to, "]");
    }
    arena_free(&sheet.memory);
}

static void add_effect(json *to, effect found) {
    add_number(to, "estimate", found.estimate);
    add_number(to, "se", found.se);
    add_number(to, "ci_low", found.low);
    add_number(to, "ci_high", found.high);
    add_number(to, "p_value", effect_p_value(found));
}

static void open_term(json *to, const char *name, effect found) {
    open_with(to, NULL, "{");
    add_text(to, "term", name);
    add_effect(to, found);
}

static void add_named_effect(json *to, const char *key, effect found) {
    open_with(to, key, "{");
    add_effect(to, found);
    close_with(to, "}");
}

static void add_wald(json *to, const hypothesis *tested, const fit_result *result) {
    open_with(to, "wald", "{");
    add_text(to, "hypothesis", tested->words);
    add_test(to, result->wald);
    add_count(to, "restrictions", true, tested->count);
    add_number(to, "df", result->wald_degrees > 0 ? result->wald_degrees : NAN);
    close_with(to, "}");
}

static void add_long_run(json *to, const fit_analysis *analysis, const fit_result *result) {
    open_with(to, "long_run", "[");
    for (size_t j = 0; j + 1 < analysis->rows.variables; j++) {
        if (!(analysis->long_run_terms >> j & 1))
            continue;
        open_term(to, analysis->rows.names[j + 1], result->long_run[j]);
        if (result->method->pooling == SCCE_MEAN_GROUP)
            add_named_effect(to, "at_means", result->long_run_at_means[j]);
        close_with(to, "}");
    }
    close_with(to, "]");
}

static void add_result(json *to, const fit_analysis *analysis, const fit_result *result) {
    const scce_summary *summary = &result->summary;
    open_with(to, NULL, "{");
    add_text(to, "estimator", result->method->name);
    add_text(to, "basis", estimator_basis(result->method, &result->account.options));
    add_options(to, &result->account.options,
                options_in_column(COLUMN_KEY) | options_in_column(COLUMN_SHAPE) |
                    options_to_show(&result->account.options));
    const named_numbers *findings = &result->account.findings;
    for (size_t k = 0; k < findings->count; k++)
        add_number(to, findings->names[k], findings->values[k]);
    add_count(to, "rank", result_was_tried(result), summary->rank);
    add_text(to, "not_identified", result->failure);
    add_count(to, "N", !result->failure, summary->units);
    if (result->periods < analysis->rows.periods)
        add_count(to, "T", true, result->periods);
    add_count(to, "observations", !result->failure, summary->observations);
    add_count(to, "residual_df", !result->failure, summary->residual_degrees);
    if (!result->failure && !spells_are_balanced(&analysis->rows))
        add_spells(to, result->spells);
    for (size_t k = 0; k < GOODNESS_COUNT; k++)
        add_number(to, goodness_table[k].name, result->goodness[k]);
    add_text(to, "se_method", result->se->name);
    open_with(to, "terms", "[");
    for (size_t j = 0; j + 1 < analysis->rows.variables; j++) {
        open_term(to, analysis->rows.names[j + 1], result_slope(result, j));
        if (result->se->finds_degrees ||
            (analysis->rows.cluster_name && result->intervals.degrees[j] > 0))
            add_number(to, "df", result->intervals.degrees[j]);
        close_with(to, "}");
    }
    close_with(to, "]");
    if (analysis->long_run_terms)
        add_long_run(to, analysis, result);
    if (analysis->has_adjustment)
        add_named_effect(to, "adjustment", result->adjustment);
    if (analysis->wald.count)
        add_wald(to, &analysis->wald, result);
    for (size_t m = 0; measure_catalog[m]; m++) {
        if (!analysis_has_test(analysis, m))
            continue;
        open_with(to, measure_catalog[m]->name, "{");
        add_test(to, result->tests[m]);
        if (measure_removes_components(measure_catalog[m]))
            add_number(to, "components", result_components(result, m));
        else
            add_options(to, &analysis->test_options,
                        measure_catalog[m]->options & analysis->test_options.used);
        close_with(to, "}");
    }
    close_with(to, "}");
}

static void add_averages(json *to, const fit_analysis *analysis) {
    open_with(to, "averages", "[");
    for (size_t v = 0; v < sample_averaged(&analysis->rows); v++) {
        const fit_average *average = &analysis->averages[v];
        if (analysis->rows.unaveraged >> v & 1)
            continue;
        open_with(to, NULL, "{");
        add_text(to, "variable", analysis->rows.names[v]);
        add_flag(to, "linear_only", analysis->linear_only >> v & 1);
        open_with(to, "adf", "{");
        add_test(to, average->adf);
        add_count(to, "lags", !isnan(average->adf.statistic), average->lags);
        close_with(to, "}");
        close_with(to, "}");
    }
    close_with(to, "]");
}

static void add_remarks(json *to, const char *key, const remarks *said, remark_kind first,
                        remark_kind last) {
    open_with(to, key, "[");
    for (size_t i = 0; i < said->count; i++)
        if (said->items[i].kind >= first && said->items[i].kind <= last)
            add_text(to, NULL, said->items[i].words);
    close_with(to, "]");
}

static void finish(json *to, const remarks *said) {
    add_remarks(to, "notes", said, REMARK_DATA, REMARK_METHOD);
    add_remarks(to, "warnings", said, REMARK_WARNING, REMARK_FAILURE);
    close_with(to, "}");
    text_put(to->out, "\n");
}

void fit_write_json(const fit_analysis *analysis, text *out) {
    option_set of_measures = 0;
    for (const measure *const *at = measure_catalog; *at; at++)
        of_measures |= (*at)->is_test ? 0 : (*at)->options;
    json to = {.out = out};
    open_with(&to, NULL, "{");
    add_text(&to, "version", SCCE_VERSION);
    add_sample(&to, analysis);
    add_options(&to, &analysis->inference, of_measures);
    add_count(&to, "seed", analysis->se->resamples, analysis->seed);
    open_with(&to, "estimates", "[");
    for (size_t i = 0; i < analysis->result_count; i++)
        add_result(&to, analysis, &analysis->results[i]);
    close_with(&to, "]");
    add_averages(&to, analysis);
    for (fit_frame which = FRAME_FACTORS; which <= FRAME_DUMMIES; which++)
        add_frame(&to, analysis, which);
    finish(&to, &analysis->said);
}

void screening_write_json(const screening *result, text *out) {
    json to = {.out = out};
    frame sheet;
    out->failed |= !screening_build_frame(result, &sheet);
    open_with(&to, NULL, "{");
    add_text(&to, "version", SCCE_VERSION);
    add_flag(&to, "differenced", result->rows.differenced);
    add_flag(&to, "trend", result->trend);
    open_with(&to, "diagnostics", "[");
    for (size_t row = 0; row < sheet.row_count; row++)
        add_row(&to, NULL, &sheet, row);
    close_with(&to, "]");
    arena_free(&sheet.memory);
    finish(&to, &result->said);
}
