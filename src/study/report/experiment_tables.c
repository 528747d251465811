#include "study/report/experiment_tables.h"

#include "study/report/chosen_listing.h"
#include "study/summary/adjusted_power.h"

/* More columns of rates would not fit a page. */
enum { RATES_ACROSS = 5 };

static const output *output_at(const listing *part, size_t which) {
    return &part->ledger->plan->outputs[which];
}

static void add_headings(listing *part, const char *const *headings) {
    for (; *headings; headings++)
        table_add(&part->sheet, 1, *headings);
}

static void add_figure(listing *part, statistic found, number_kind kind, double size,
                       const char *mark) {
    report_figure(&part->sheet, part->options, (figure){.found = found, .kind = kind, .size = size},
                  true, mark);
}

static void add_rate(listing *part, statistic rate, const char *mark) {
    add_figure(part, rate, A_RATE, 1, mark);
}

static const char *failures(listing *part, const cell *at, size_t which) {
    return report_failures(&part->sheet, part->ledger, at, which);
}

static const char *term_words(listing *part) {
    return part->last ? naming_term(part->options, part->last, &part->sheet.memory) : "";
}

static void add_distribution(listing *part, const cell *at) {
    const further_summaries *further = &part->options->further;
    size_t term_number = report_term(part->options, at);
    const char *mark = failures(part, at, cell_estimates(at));
    if (further->has_quantiles) {
        error_quantiles found = distribution_quantiles(further->store, at, term_number);
        const statistic shown[] = {found.median, found.median_absolute, found.low, found.high};
        for (size_t k = 0; k < COUNT_OF(shown); k++)
            add_figure(part, shown[k], AN_ERROR, found.median_absolute.value, k ? "" : mark);
    }
    if (!further->relative_to)
        return;
    const report_options *options = part->options;
    arena *memory = &part->sheet.memory;
    const cell *reference = reference_of(&options->references, at, term_number);
    add_figure(part, distribution_relative_rmse(further->store, at, reference, term_number),
               A_RATIO, 1, further->has_quantiles ? "" : mark);
    if (reference &&
        (reference->experiment != at->experiment || !text_starts(at->label, reference->label)))
        TABLE_NOTE(&part->sheet, "%s%s%s is set against %s of %s%s%s.",
                   naming_estimator(options, at), *at->label ? " " : "",
                   naming_variant(options, at, WHOLE_VARIANT, memory),
                   naming_estimator(options, reference), naming_experiment(options, reference),
                   *reference->label ? " " : "",
                   naming_variant(options, reference, WHOLE_VARIANT, memory));
}

static void write_distributions(listing *part) {
    const further_summaries *further = &part->options->further;
    listing_start(part, "Estimator", NULL);
    if (further->has_quantiles)
        add_headings(part, (const char *[]){"Median bias", "Median |error|", "5%", "95%", NULL});
    if (further->relative_to) {
        TABLE_PRINT(&part->sheet, "RMSE / %s",
                    naming_references(part->options, part->first, &part->sheet.memory));
        table_note(
            &part->sheet,
            "A ratio is over the replications that both estimators have, and its error is paired.");
    }
    listing_end_row(part, NOT_FOUND);
    for (const cell *at = part->first; at < part->end; at++)
        if (report_shows(part->options, at) && declaration_estimates(&at->declared) &&
            listing_start_row(part, at, NULL)) {
            add_distribution(part, at);
            listing_end_row(part, cell_estimates(at));
        }
    LISTING_WRITE(part, "errors in %s", term_words(part));
}

static void write_choices(listing *part, size_t first) {
    const study *plan = part->ledger->plan;
    const char *const *names = part->all.choices.names;
    size_t end = smaller(first + RATES_ACROSS, part->all.choices.count), item;
    listing_start(part, "Estimator", NULL);
    for (size_t k = first; k < end; k++)
        TABLE_PRINT(&part->sheet, "%s%s", text_is_digit(*names[k]) ? "J = " : "", names[k]);
    listing_end_row(part, NOT_FOUND);
    for (const cell *at = part->first; at < part->end; at++) {
        size_t which = cell_choice(plan, at, NULL, &item);
        if (which == NOT_FOUND || !report_shows(part->options, at) ||
            !listing_start_row(part, at, NULL))
            continue;
        for (size_t k = first; k < end; k++) {
            size_t own = cell_choice(plan, at, names[k], &item);
            add_rate(part, summary_rate(part->ledger, own, item),
                     k == first ? failures(part, at, which) : "");
        }
        listing_end_row(part, which);
    }
    listing_write(part, first ? "how often auto chose each further basis"
                              : "how often auto chose each basis");
}

/* Whether a built-in estimator's finding is a number of factors or groups. */
static bool is_chosen_count(const cell *at, const char *name) {
    return at->declared.method->steps && (!strcmp(name, "factors") || strstr(name, "_groups"));
}

/* Returns the output of the last one that the cell has. */
static size_t add_findings(listing *part, const cell *at, size_t first, size_t end) {
    size_t last = NOT_FOUND;
    for (size_t k = first, item; k < end; k++) {
        size_t which = cell_finding(part->ledger->plan, at, part->all.findings.names[k], &item);
        statistic mean = summary_mean(part->ledger, which, item);
        figure shown = {mean, A_MEAN, fmax(fabs(mean.value), mean.mcse), 4, 0};
        if (at->declared.method->steps)
            shown = (figure){mean, A_MEAN, 1,
                             is_chosen_count(at, part->all.findings.names[k]) ? 2 : 3, 0};
        report_figure(&part->sheet, part->options, shown, true,
                      which == NOT_FOUND || item ? "" : failures(part, at, which));
        last = which == NOT_FOUND ? last : which;
    }
    return last == NOT_FOUND ? at->outputs[0] : last;
}

static void write_findings(listing *part, size_t first) {
    size_t end = smaller(first + RATES_ACROSS, part->all.findings.count), item;
    bool all_counts = true;
    listing_start(part, "Estimator", NULL);
    for (size_t k = first; k < end; k++) {
        const char *label =
            naming_label(part->options, part->first, part->all.findings.names[k], NULL);
        table_add(&part->sheet, 1, label ? label : part->all.findings.names[k]);
    }
    listing_end_row(part, NOT_FOUND);
    for (const cell *at = part->first; at < part->end; at++) {
        bool has_any = false, has_other = false;
        for (size_t k = first; k < end; k++) {
            const char *name = part->all.findings.names[k];
            bool has = cell_finding(part->ledger->plan, at, name, &item) != NOT_FOUND;
            has_any |= has;
            has_other |= has && !is_chosen_count(at, name);
        }
        if (!has_any || !report_shows(part->options, at) || !listing_start_row(part, at, NULL))
            continue;
        all_counts &= !has_other;
        listing_end_row(part, add_findings(part, at, first, end));
    }
    listing_write(part, all_counts ? "the mean number of factors or groups chosen"
                        : first    ? "the means of further findings"
                                   : "the means of the findings");
}

/* Calls `add` in a row for each interval, or for each test of a hypothesis. Returns their level. */
static double list_measures(listing *part, const char *hypothesis,
                            void (*add)(listing *, const cell *, size_t, size_t), size_t first) {
    double level = 0;
    listing_end_row(part, NOT_FOUND);
    for (const cell *at = part->first; at < part->end; at++)
        for (size_t i = 0; report_shows(part->options, at) && i < at->output_count; i++) {
            const output *what = output_at(part, at->outputs[i]);
            if (hypothesis ? what->rule.layout != LAYOUT_TEST ||
                                 strcmp(what->kind->hypothesis, hypothesis) != 0
                           : !layout_has_intervals(what->rule.layout))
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
    for (size_t m = 0; m < part->all.measure_count; m++)
        if (part->all.measures[m]->finds_degrees)
            return true;
    return false;
}

static void add_interval(listing *part, const cell *at, size_t which, size_t first) {
    (void)first;
    table *sheet = &part->sheet;
    interval_quality found = summary_intervals(part->ledger, which, report_term(part->options, at));
    add_rate(part, found.coverage, failures(part, at, which));
    add_figure(part, found.length, AN_ERROR, found.length.value, "");
    add_figure(part, found.se_ratio, A_RATIO, 1, "");
    if (has_degrees(part))
        table_add(sheet, 1,
                  isnan(found.degrees) ? "" : text_format(&sheet->memory, "%.1f", found.degrees));
    if (found.failed_resamples > 0)
        TABLE_NOTE(sheet,
                   "%s%s%s, N = %zu, T = %zu: on average %.3g resamples were not identified.",
                   naming_variant(part->options, at, WHOLE_VARIANT, &sheet->memory),
                   *at->label ? ", " : "", naming_estimator(part->options, at), at->units,
                   at->periods, found.failed_resamples);
}

static void write_intervals(listing *part) {
    listing_start(part, "Estimator", "Interval");
    add_headings(part, (const char *[]){"Coverage", "Length", "SE/SD",
                                        has_degrees(part) ? "Mean d.f." : NULL, NULL});
    double level = list_measures(part, NULL, add_interval, 0);
    table_note(&part->sheet,
               "SE/SD is the mean standard error over the estimates' standard deviation.");
    LISTING_WRITE(part, "%g%% intervals for %s", 100 * level, term_words(part));
}

static size_t offsets_end(const listing *part, size_t first) {
    size_t each = 1 + part->options->further.is_size_adjusted;
    return smaller(first + (RATES_ACROSS - 1) / each, part->all.offset_count);
}

static void add_t_tests(listing *part, const cell *at, size_t which, size_t first) {
    size_t term_number = report_term(part->options, at);
    add_rate(part, summary_intervals(part->ledger, which, term_number).size,
             failures(part, at, which));
    for (size_t k = first; k < offsets_end(part, first); k++) {
        size_t power =
            cell_power(part->ledger->plan, at, output_at(part, which)->kind, part->all.offsets[k]);
        add_rate(part, summary_rate(part->ledger, power, term_number), "");
        if (part->options->further.is_size_adjusted)
            add_rate(part,
                     adjusted_power(part->options->further.store, at, which, term_number,
                                    part->all.offsets[k]),
                     "");
    }
}

static void write_t_tests(listing *part, size_t first) {
    listing_start(part, "Estimator", "Errors");
    table_add(&part->sheet, 1, "Size");
    for (size_t k = first; k < offsets_end(part, first); k++) {
        TABLE_PRINT(&part->sheet, "Power, %+g", part->all.offsets[k]);
        if (part->options->further.is_size_adjusted)
            table_add(&part->sheet, 1, "Adjusted");
    }
    double level = list_measures(part, NULL, add_t_tests, first);
    const char *truth = term_is_slope(part->options->term) ? "slope" : "value";
    TABLE_NOTE(&part->sheet,
               "Size is how often the true %s is rejected, and power how often the true %s plus "
               "the offset is.",
               truth, truth);
    if (part->options->further.is_size_adjusted)
        table_note(&part->sheet, ADJUSTED_POWER_NOTE);
    LISTING_WRITE(part, "t tests of %s at the %g%% level%s", term_words(part), 100 * (1 - level),
                  first ? ", further offsets" : "");
}

static void add_test(listing *part, const cell *at, size_t which, size_t item) {
    add_rate(part, summary_rate(part->ledger, which, item), failures(part, at, which));
}

static void write_tests(listing *part, const measure *kind) {
    static const char *const subjects[] = {
        [OF_ESTIMATE] = "Estimator", [OF_BASIS] = "Sieve of", [OF_PANEL] = "Variable"};
    listing_start(part, subjects[kind->subject], "Test");
    table_add(&part->sheet, 1, "Rejected");
    double level = list_measures(part, kind->hypothesis, add_test, 0);
    LISTING_WRITE(part, "tests of %s at the %g%% level", kind->hypothesis, 100 * (1 - level));
}

/* A table for each hypothesis. */
static void write_hypotheses(listing *part, arena *memory) {
    name_array written = {0};
    for (const cell *at = part->first; at < part->end; at++)
        for (size_t m = 0; m < at->declared.measure_count; m++) {
            const measure *kind = at->declared.measures[m].kind;
            size_t known = written.count;
            if (kind->is_test)
                survey_add_name(&written, kind->hypothesis, memory);
            if (written.count > known)
                write_tests(part, kind);
        }
}

static void write_inference(listing *part) {
    write_intervals(part);
    for (size_t first = 0; first < part->all.offset_count; first = offsets_end(part, first))
        write_t_tests(part, first);
}

static void for_each_term(listing *part, void (*write)(listing *), arena *memory) {
    const report_options *asked = part->options;
    name_array terms = report_terms(asked, part->first, part->end, memory);
    report_options each = *asked;
    part->options = &each;
    for (size_t k = 0; k < terms.count; k++) {
        each.term = terms.names[k];
        write(part);
    }
    part->options = asked;
}

static void write_experiment(listing *part, arena *memory) {
    if (part->options->further.has_quantiles || part->options->further.relative_to)
        for_each_term(part, write_distributions, memory);
    for (size_t first = 0; first < part->all.choices.count; first += RATES_ACROSS)
        write_choices(part, first);
    for (size_t first = 0; first < part->all.findings.count; first += RATES_ACROSS)
        write_findings(part, first);
    for_each_term(part, write_inference, memory);
    write_hypotheses(part, memory);
}

void report_experiments(const study_ledger *ledger, const report_options *options,
                        const chosen_statistics *chosen, text *out) {
    const cell *end = ledger->plan->cells + ledger->plan->cell_count;
    listing part = {.ledger = ledger, .options = options, .end = ledger->plan->cells, .out = out};
    while (part.end < end) {
        arena memory = {0};
        part.has_variants = false;
        for (part.first = part.end;
             part.end < end && part.end->experiment == part.first->experiment; part.end++)
            part.has_variants |= *part.end->label != '\0';
        part.all = survey_cells(ledger->plan, part.first, part.end, &memory);
        if (chosen)
            listing_write_chosen(&part, chosen, &memory);
        else
            write_experiment(&part, &memory);
        out->failed |= memory.failed;
        arena_free(&memory);
    }
}
