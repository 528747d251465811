#include "study/report/experiment_tables.h"

#include "study/report/listing.h"

/* More columns of rates would not fit a page. */
enum { RATES_ACROSS = 5 };

static const output *output_at(const listing *part, size_t which) {
    return &part->ledger->plan->outputs[which];
}

static void add_headings(listing *part, const char *const *headings) {
    for (; *headings; headings++)
        table_add(&part->sheet, 1, *headings);
}

static void add_rate(listing *part, measured rate, const char *mark) {
    report_number(&part->sheet, rate, 1, 3, true, mark);
}

static const char *failures(listing *part, const cell *at, size_t which) {
    return report_failures(&part->sheet, part->ledger, at, which);
}

static void add_distribution(listing *part, const cell *at) {
    const further_summaries *further = &part->options->further;
    size_t regressor = report_regressor(part->options);
    const char *mark = failures(part, at, at->outputs[0]);
    if (further->has_quantiles) {
        error_quantiles found = distribution_quantiles(further->store, at, regressor);
        const measured shown[] = {found.median, found.median_absolute, found.low, found.high};
        for (size_t k = 0; k < COUNT_OF(shown); k++)
            report_number(&part->sheet, shown[k], found.median_absolute.value, 4, true,
                          k ? "" : mark);
    }
    if (!further->relative_to)
        return;
    const cell *reference = distribution_reference(part->ledger->plan, at, further->relative_to);
    add_rate(part, distribution_relative_rmse(further->store, at, reference, regressor),
             further->has_quantiles ? "" : mark);
    if (reference &&
        (reference->experiment != at->experiment || !text_starts(at->label, reference->label)))
        TABLE_NOTE(&part->sheet, "%s%s%s is set against %s of %s%s%s.", at->method->label,
                   *at->label ? " " : "", at->label, reference->method->label,
                   reference->experiment->name, *reference->label ? " " : "", reference->label);
}

static void write_distributions(listing *part) {
    const further_summaries *further = &part->options->further;
    listing_start(part, "Estimator", NULL);
    if (further->has_quantiles)
        add_headings(part, (const char *[]){"Median bias", "Median |error|", "5%", "95%", NULL});
    if (further->relative_to) {
        TABLE_PRINT(&part->sheet, "RMSE / %s", further->relative_to->label);
        table_note(
            &part->sheet,
            "A ratio is over the replications that both estimators have, and its error is paired.");
    }
    listing_end_row(part, NOT_FOUND);
    for (const cell *at = part->first; at < part->end; at++)
        if (report_shows(part->options, at) && listing_start_row(part, at, NULL)) {
            add_distribution(part, at);
            listing_end_row(part, at->outputs[0]);
        }
    LISTING_WRITE(part, "errors in the slope of x%zu", report_regressor(part->options) + 1);
}

static void write_choices(listing *part, size_t first) {
    const study *plan = part->ledger->plan;
    size_t end = smaller(first + RATES_ACROSS, part->all.choice_count);
    listing_start(part, "Estimator", NULL);
    for (size_t k = first; k < end; k++)
        TABLE_PRINT(&part->sheet, "%s%s", text_is_digit(*part->all.choices[k]) ? "J = " : "",
                    part->all.choices[k]);
    listing_end_row(part, NOT_FOUND);
    for (const cell *at = part->first; at < part->end; at++) {
        size_t which = study_choice(plan, at);
        if (which == NOT_FOUND || !report_shows(part->options, at) ||
            !listing_start_row(part, at, NULL))
            continue;
        for (size_t k = first; k < end; k++) {
            size_t own = survey_choice(plan, at, part->all.choices[k]);
            add_rate(part, summary_rate(part->ledger, own == NOT_FOUND ? own : which, own),
                     k == first ? failures(part, at, which) : "");
        }
        listing_end_row(part, which);
    }
    listing_write(part, first ? "how often auto chose each further basis"
                              : "how often auto chose each basis");
}

static void write_counts(listing *part) {
    listing_start(part, "Estimator", NULL);
    for (size_t k = 0; k < part->all.count_count; k++)
        table_add(&part->sheet, 1, part->all.counts[k]);
    listing_end_row(part, NOT_FOUND);
    for (const cell *at = part->first; at < part->end; at++) {
        size_t which = study_findings(part->ledger->plan, at, LAYOUT_COUNTS), item;
        if (which == NOT_FOUND || !report_shows(part->options, at) ||
            !listing_start_row(part, at, NULL))
            continue;
        for (size_t k = 0; k < part->all.count_count; k++) {
            measured mean = summary_count(part->ledger, at, part->all.counts[k], &item);
            report_number(&part->sheet, mean, 1, 2, true, item ? "" : failures(part, at, which));
        }
        listing_end_row(part, which);
    }
    listing_write(part, "the mean number of factors or groups chosen");
}

/* Calls `add` in a row for each interval or each test, and returns their level. */
static double list_measures(listing *part, bool tests,
                            void (*add)(listing *, const cell *, size_t, size_t), size_t first) {
    double level = 0;
    listing_end_row(part, NOT_FOUND);
    for (const cell *at = part->first; at < part->end; at++)
        for (size_t i = 0; report_shows(part->options, at) && i < at->output_count; i++) {
            const output *what = output_at(part, at->outputs[i]);
            if (tests ? what->rule.layout != LAYOUT_TEST : !layout_has_intervals(what->rule.layout))
                continue;
            level = what->rule.level;
            if (!listing_start_row(part, at, what->kind))
                continue;
            add(part, at, at->outputs[i], first);
            listing_end_row(part, at->outputs[i]);
        }
    return level;
}

static bool has_degrees(const listing *part) {
    for (size_t m = 0; measure_catalog[m]; m++)
        if (part->all.measured[m] && measure_catalog[m]->finds_degrees)
            return true;
    return false;
}

static void add_interval(listing *part, const cell *at, size_t which, size_t regressor) {
    table *sheet = &part->sheet;
    interval_quality found = summary_intervals(part->ledger, which, regressor);
    add_rate(part, found.coverage, failures(part, at, which));
    report_number(sheet, found.length, found.length.value, 4, true, "");
    add_rate(part, found.se_ratio, "");
    if (has_degrees(part))
        table_add(sheet, 1,
                  isnan(found.degrees) ? "" : text_format(&sheet->memory, "%.1f", found.degrees));
    if (found.failed_resamples > 0)
        TABLE_NOTE(sheet,
                   "%s%s%s, N = %zu, T = %zu: on average %.3g resamples were not identified.",
                   at->label, *at->label ? ", " : "", at->method->label, at->units, at->periods,
                   found.failed_resamples);
}

static void write_intervals(listing *part) {
    size_t regressor = report_regressor(part->options);
    listing_start(part, "Estimator", "Interval");
    add_headings(part, (const char *[]){"Coverage", "Length", "SE/SD",
                                        has_degrees(part) ? "Mean d.f." : NULL, NULL});
    double level = list_measures(part, false, add_interval, regressor);
    table_note(&part->sheet,
               "SE/SD is the mean standard error over the estimates' standard deviation.");
    LISTING_WRITE(part, "%g%% intervals for the slope of x%zu", 100 * level, regressor + 1);
}

static size_t offsets_end(const listing *part, size_t first) {
    return smaller(first + RATES_ACROSS - 1, part->all.offset_count);
}

static void add_t_tests(listing *part, const cell *at, size_t which, size_t first) {
    size_t regressor = report_regressor(part->options);
    add_rate(part, summary_intervals(part->ledger, which, regressor).size,
             failures(part, at, which));
    for (size_t k = first; k < offsets_end(part, first); k++) {
        size_t power =
            study_power(part->ledger->plan, at, output_at(part, which)->kind, part->all.offsets[k]);
        add_rate(part, summary_rate(part->ledger, power, regressor), "");
    }
}

static void write_t_tests(listing *part, size_t first) {
    listing_start(part, "Estimator", "Errors");
    table_add(&part->sheet, 1, "Size");
    for (size_t k = first; k < offsets_end(part, first); k++)
        TABLE_PRINT(&part->sheet, "Power, %+g", part->all.offsets[k]);
    double level = list_measures(part, false, add_t_tests, first);
    table_note(&part->sheet, "Size is how often the true slope is rejected, and power how often "
                             "the true slope plus the offset is.");
    LISTING_WRITE(part, "t tests of the slope of x%zu at the %g%% level%s",
                  report_regressor(part->options) + 1, 100 * (1 - level),
                  first ? ", further offsets" : "");
}

static void add_test(listing *part, const cell *at, size_t which, size_t item) {
    add_rate(part, summary_rate(part->ledger, which, item), failures(part, at, which));
}

static void write_tests(listing *part) {
    listing_start(part, "Sieve of", "Test");
    table_add(&part->sheet, 1, "Rejected");
    double level = list_measures(part, true, add_test, 0);
    LISTING_WRITE(part, "tests of linear factors at the %g%% level", 100 * (1 - level));
}

static void write_experiment(listing *part) {
    if (part->options->further.store)
        write_distributions(part);
    for (size_t first = 0; first < part->all.choice_count; first += RATES_ACROSS)
        write_choices(part, first);
    write_counts(part);
    write_intervals(part);
    for (size_t first = 0; first < part->all.offset_count; first = offsets_end(part, first))
        write_t_tests(part, first);
    write_tests(part);
}

void report_experiments(const study_ledger *ledger, const report_options *options, text *out) {
    const cell *end = ledger->plan->cells + ledger->plan->cell_count;
    listing part = {.ledger = ledger, .options = options, .end = ledger->plan->cells, .out = out};
    while (part.end < end) {
        arena memory = {0};
        part.has_variants = false;
        for (part.first = part.end;
             part.end < end && part.end->experiment == part.first->experiment; part.end++)
            part.has_variants |= *part.end->label != '\0';
        part.all = survey_cells(ledger->plan, part.first, part.end, &memory);
        out->failed |= memory.failed;
        write_experiment(&part);
        arena_free(&memory);
    }
}
