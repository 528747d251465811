#include "study/report/request.h"

#include "study/report/experiment_tables.h"
#include "study/report/journal.h"
#include "study/report/study_csv.h"

bool report_set(report_request *asked, const char *name, const char *value, problem *why) {
    static const char *const names[] = {
        "format", "layout", "experiment",  "variant", "estimator", "term",          "statistics",
        "scale",  "digits", "relative_to", "mcse",    "quantiles", "size_adjusted", NULL};
    static const char *const switches[] = {"false", "true", NULL};
    const char **texts[] = {&asked->format,     &asked->layout,    &asked->experiment,
                            &asked->variant,    &asked->estimator, &asked->term,
                            &asked->statistics, &asked->scale,     &asked->digits,
                            &asked->relative_to};
    bool *flags[] = {&asked->with_errors, &asked->with_quantiles, &asked->size_adjusted};
    int which, on = 0;
    if (!text_choose(name, names, &which, why))
        return false;
    if ((size_t)which < COUNT_OF(texts)) {
        *texts[which] = value;
        return true;
    }
    if (value && !text_choose(value, switches, &on, why))
        return LOCATED(why, "%s: ", names[which]);
    *flags[(size_t)which - COUNT_OF(texts)] = on;
    return true;
}

static bool choose_form(report_options *options, problem *why) {
    static const char *const formats[] = {"text", "markdown", "latex", "csv", NULL};
    static const char *const layouts[] = {"default", "journal", NULL};
    static const table_style styles[] = {TABLE_TEXT, TABLE_MARKDOWN, TABLE_LATEX, TABLE_TEXT};
    const report_request *asked = &options->asked;
    int format = 0, layout = 0;
    if (asked->format && !text_choose(asked->format, formats, &format, why))
        return LOCATED(why, "--format: ");
    if (asked->layout && !text_choose(asked->layout, layouts, &layout, why))
        return LOCATED(why, "--layout: ");
    options->style = styles[format];
    options->as_csv = !strcmp(formats[format], "csv");
    options->as_journal = layout;
    return true;
}

static bool has_alternatives(const study *plan) {
    for (size_t i = 0; i < plan->output_count; i++)
        if (plan->outputs[i].rule.layout == LAYOUT_POWER)
            return true;
    return false;
}

/* Works out what the options only name. */
static bool resolve(report_options *options, arena *memory, problem *why) {
    return report_select(options, memory, why) &&
           (!options->further.relative_to ||
            references_find(&options->references, options->plan, options->further.relative_to,
                            memory, why));
}

bool report_choose(const study *plan, const char *name, const report_request *asked,
                   report_options *options, problem *why) {
    *options = (report_options){.plan = plan,
                                .name = name,
                                .asked = *asked,
                                .term = asked->term,
                                .further = {.has_quantiles = asked->with_quantiles,
                                            .is_size_adjusted = asked->size_adjusted,
                                            .relative_to = asked->relative_to}};
    arena memory = {0};
    report_options tried = *options;
    bool fine = choose_form(options, why) &&
                number_style_read(&options->numbers, asked->scale, asked->digits, why) &&
                resolve(&tried, &memory, why);
    statistics_imply(asked->statistics, &options->further, &memory);
    arena_free(&memory);
    if (!fine)
        return false;
    if (options->further.is_size_adjusted && !has_alternatives(plan))
        return BAD_INPUT(why,
                         "--size-adjusted: %s has no power to adjust; give an experiment se and "
                         "alternatives, and run the study again",
                         name);
    return plan->keeps_values || !report_needs_values(options) ||
           BAD_INPUT(why, "%s needs the single replications, but %s has keep = summaries",
                     report_needs_values(options), name);
}

static void write_usual(const study_ledger *ledger, const report_options *options, arena *memory,
                        text *out) {
    const study *plan = ledger->plan;
    name_array terms = report_terms(options, plan->cells, plan->cells + plan->cell_count, memory);
    report_options each = *options;
    for (size_t k = 0; k < terms.count; k++) {
        each.term = terms.names[k];
        report_accuracy(ledger, &each, out);
    }
    report_experiments(ledger, options, NULL, out);
}

static bool write_chosen(const study_ledger *ledger, const report_options *options, text *out,
                         problem *why) {
    chosen_statistics chosen;
    size_t before = out->length;
    bool fine = statistics_choose(&chosen, ledger, options, why);
    if (fine && options->as_csv)
        report_csv(options, &chosen, out);
    else if (fine && options->as_journal)
        report_journal(ledger, options, &chosen, out);
    else if (fine)
        report_experiments(ledger, options, &chosen, out);
    arena_free(&chosen.sheet.memory);
    return fine &&
           (out->failed || out->length > before ||
            BAD_INPUT(why, "%s has none of those statistics for the chosen cells", options->name));
}

bool report_write(const study_ledger *ledger, const report_options *options, text *out,
                  problem *why) {
    arena memory = {0};
    report_options resolved = *options;
    bool fine = resolve(&resolved, &memory, why);
    if (fine && options->numbers.digit_count > 1 && !options->asked.statistics)
        fine = BAD_INPUT(why, "--digits: a list needs --statistics, with one number for each");
    else if (fine && (options->as_csv || options->as_journal || options->asked.statistics))
        fine = write_chosen(ledger, &resolved, out, why);
    else if (fine)
        write_usual(ledger, &resolved, &memory, out);
    out->failed |= memory.failed;
    arena_free(&memory);
    return fine && (!out->failed || NO_MEMORY(why));
}
