#include "study/report/request.h"

#include "study/report/experiment_tables.h"
#include "study/summary/survey.h"

static bool choose_format(const char *typed, report_options *options, problem *why) {
    static const char *const formats[] = {"text", "markdown", "latex", "csv", NULL};
    static const table_style styles[] = {TABLE_TEXT, TABLE_MARKDOWN, TABLE_LATEX, TABLE_TEXT};
    int index = 0;
    if (typed && !text_choose(typed, formats, &index, why))
        return LOCATED(why, "--format: ");
    options->style = styles[index];
    options->as_csv = !strcmp(formats[index], "csv");
    return true;
}

static bool choose_estimator(const study *plan, const char *flag, const char *typed,
                             const estimator **method, problem *why) {
    int index;
    if (typed && !text_choose(typed, plan->catalog.names.estimators, &index, why))
        return LOCATED(why, "%s: ", flag);
    *method = typed ? plan->catalog.estimators[index] : NULL;
    return true;
}

static bool refuse_term(const study *plan, const char *typed, problem *why) {
    arena memory = {0};
    name_array known = {0};
    for (const cell *at = plan->cells; at < plan->cells + plan->cell_count; at++)
        for (size_t j = 0; j < at->declared.terms.count; j++)
            survey_add_name(&known, at->declared.terms.names[j], &memory);
    problem_set(why, EXIT_BAD_INPUT, "--term: '%.80s' is not one of", typed);
    for (size_t k = 0; k < known.count; k++)
        problem_append(why, "%s %s", k ? "," : "", known.names[k]);
    arena_free(&memory);
    return false;
}

static bool any_cell(const study *plan, const estimator *method, const char *term_name) {
    const report_options wanted = {.method = method, .term = term_name};
    for (size_t c = 0; c < plan->cell_count; c++)
        if (report_shows(&wanted, &plan->cells[c]))
            return true;
    return false;
}

bool report_choose(const study *plan, const char *name, const report_request *asked,
                   report_options *options, problem *why) {
    *options = (report_options){.term = asked->term,
                                .with_errors = asked->with_errors,
                                .further = {.has_quantiles = asked->with_quantiles}};
    const estimator **reference = &options->further.relative_to;
    if (!choose_format(asked->format, options, why) ||
        !choose_estimator(plan, "--estimator", asked->estimator, &options->method, why) ||
        !choose_estimator(plan, "--relative-to", asked->relative_to, reference, why))
        return false;
    if (asked->term && !term_is_slope(asked->term) && !any_cell(plan, NULL, asked->term))
        return refuse_term(plan, asked->term, why);
    if (!any_cell(plan, options->method, options->term))
        return BAD_INPUT(why, "%s has no such estimator or term", name);
    if (*reference && !any_cell(plan, *reference, NULL))
        return BAD_INPUT(
            why, "--relative-to: %s has no %s; add it to the estimators and run the study again",
            name, (*reference)->name);
    return plan->keeps_values || !report_needs_values(options) ||
           BAD_INPUT(why, "%s needs the single replications, but %s has keep = summaries",
                     report_needs_values(options), name);
}

bool report_write(const study_ledger *ledger, const report_options *options, text *out,
                  problem *why) {
    if (options->as_csv)
        return report_csv(ledger, options, out, why);
    const study *plan = ledger->plan;
    arena memory = {0};
    name_array terms = report_terms(options, plan->cells, plan->cells + plan->cell_count, &memory);
    report_options each = *options;
    for (size_t k = 0; k < terms.count; k++) {
        each.term = terms.names[k];
        report_accuracy(ledger, &each, out);
    }
    out->failed |= memory.failed;
    arena_free(&memory);
    report_experiments(ledger, options, out);
    return !out->failed || NO_MEMORY(why);
}
