#include "study/summary/long_table.h"

#include "study/summary/adjusted_power.h"
#include "study/summary/reference.h"
#include "study/summary/survey.h"

typedef struct {
    frame *sheet;
    const study_ledger *ledger;
    const further_summaries *further;
    study_survey all;
    study_references references;
} filler;

static void put_statistic(filler *at, const char *prefix, const char *name, statistic found) {
    frame_number(at->sheet, FRAME_NAME(at->sheet, "%s%s", prefix, name), found.value);
    frame_number(at->sheet, FRAME_NAME(at->sheet, "%s%s_mcse", prefix, name), found.mcse);
}

/* A row of the stored values. */
static void put_location(filler *at, const char *name, size_t which, size_t offset) {
    const study *plan = at->ledger->plan;
    if (!plan->keeps_values)
        return;
    frame_count(at->sheet, FRAME_NAME(at->sheet, "row_%s", name),
                which == NOT_FOUND ? -1 : (double)(plan->outputs[which].first_row + offset));
    frame_hide_last(at->sheet);
}

/* The design's, or else the estimator's. */
static double parameter_of(const cell *one, const char *name) {
    const design *dgp = &one->scenario->dgp;
    const named_numbers lists[] = {{dgp->parameter_names, dgp->parameters,
                                    one->scenario->definition ? dgp->parameter_count : 0},
                                   one->declared.parameters};
    for (size_t k = 0; k < COUNT_OF(lists); k++)
        for (size_t i = 0; i < lists[k].count; i++)
            if (!strcmp(lists[k].names[i], name))
                return lists[k].values[i];
    return NAN;
}

static void put_identity(filler *at, const cell *one, size_t term_number) {
    frame *sheet = at->sheet;
    frame_text(sheet, "experiment", one->experiment->name);
    frame_count(sheet, "N", (double)one->units);
    frame_count(sheet, "T", (double)one->periods);
    if (at->all.has_periods_rule)
        frame_text(sheet, "T_rule", one->periods_rule);
    frame_number(sheet, "pi", one->scenario->pi);
    for (size_t i = 0; i < at->all.parameters.count; i++)
        frame_number(sheet, FRAME_NAME(sheet, PARAMETER_PREFIX "%s", at->all.parameters.names[i]),
                     parameter_of(one, at->all.parameters.names[i]));
    options_put(sheet, &one->declared.options, options_in_column(COLUMN_KEY));
    frame_text(sheet, "estimator", one->declared.method->name);
    frame_text(sheet, "term", one->declared.terms.names[term_number]);
}

static void put_details(filler *at, const cell *one, size_t term_number) {
    const study_scenario *scenario = one->scenario;
    frame *sheet = at->sheet;
    size_t which = cell_estimates(one);
    frame_text(sheet, "variant", one->label);
    frame_text(sheet, "dgp", scenario->dgp.name);
    frame_number(sheet, "beta", one->declared.terms.values[term_number]);
    frame_text(sheet, "factor_process", scenario->factor_process);
    frame_number(sheet, "factor_sd", scenario->factor_sd);
    frame_text(sheet, "loading_means", scenario->loading_means);
    frame_text(sheet, "basis", estimator_basis(one->declared.method, &one->declared.options));
    options_put(sheet, &one->declared.options,
                options_in_column(COLUMN_SHAPE) | options_in_column(COLUMN_DESIGN) |
                    at->all.further_options);
    frame_count(sheet, "rank", (double)one->rank);
    frame_count(sheet, "identified", one->identified);
    frame_count(sheet, "partial", at->ledger->missing || at->ledger->plan->origin.shards > 1);
    for (const failure_cause *cause = failure_causes; cause < failure_causes + CAUSE_COUNT; cause++)
        if (cause->is_usual || at->all.causes >> cause->status & 1)
            frame_count(sheet, FRAME_NAME(sheet, "failed_%s", cause->name),
                        (double)ledger_tally(at->ledger, one->outputs[0])[cause->status]);
    text faults = {0};
    summary_faults(at->ledger, one, &faults);
    frame_text(sheet, "not_finite_in",
               faults.length ? arena_string(&sheet->memory, faults.bytes) : NULL);
    text_free(&faults);
    put_location(at, "status", which, ROW_STATUS);
    put_location(at, "estimate", which, ROW_FIRST_VALUE + term_number);
}

static const option_values *options_of(const filler *at, size_t which) {
    static const option_values none;
    const study *plan = at->ledger->plan;
    return which == NOT_FOUND || !plan->outputs[which].kind
               ? &none
               : &output_measure(plan, &plan->outputs[which])->options;
}

static void put_counts(filler *at, const measure *kind, size_t which) {
    frame *sheet = at->sheet;
    bool asked = which != NOT_FOUND;
    frame_number(sheet, FRAME_NAME(sheet, "replications_%s", kind->name),
                 asked ? (double)tally_replications(ledger_tally(at->ledger, which)) : NAN);
    frame_number(sheet, FRAME_NAME(sheet, "failed_%s", kind->name),
                 asked ? (double)summary_failed(at->ledger, which) : NAN);
    options_put(sheet, options_of(at, which), kind->options & ~OPTION_BIT(OPTION_LEVEL));
}

static void put_intervals(filler *at, const measure *kind, size_t which, size_t term_number) {
    interval_quality found = summary_intervals(at->ledger, which, term_number);
    put_statistic(at, "coverage_", kind->name, found.coverage);
    put_statistic(at, "length_", kind->name, found.length);
    put_statistic(at, "se_ratio_", kind->name, found.se_ratio);
    put_counts(at, kind, which);
    if (kind->resamples)
        frame_number(at->sheet, "failed_resamples", found.failed_resamples);
    if (kind->finds_degrees)
        frame_number(at->sheet, FRAME_NAME(at->sheet, "df_%s", kind->name), found.degrees);
    put_location(at, kind->name, which, ROW_FIRST_VALUE + ROWS_PER_INTERVAL * term_number);
    if (at->all.offset_count)
        put_statistic(at, "size_", kind->name, found.size);
}

static void put_powers(filler *at, const cell *one, const measure *kind, size_t term_number) {
    text name = {0};
    for (size_t k = 0; k < at->all.offset_count; k++, text_clear(&name)) {
        size_t which = cell_power(at->ledger->plan, one, kind, at->all.offsets[k]);
        text_print(&name, "%s_", kind->name);
        text_exact(&name, at->all.offsets[k]);
        put_statistic(at, "power_", text_string(&name),
                      summary_rate(at->ledger, which, term_number));
        if (at->further->is_size_adjusted)
            put_statistic(at, "adjusted_power_", text_string(&name),
                          adjusted_power(at->further->store, one,
                                         which == NOT_FOUND
                                             ? which
                                             : cell_measure(at->ledger->plan, one, kind),
                                         term_number, at->all.offsets[k]));
    }
    at->sheet->memory.failed |= name.failed;
    text_free(&name);
}

static void put_findings(filler *at, const cell *one) {
    const study *plan = at->ledger->plan;
    size_t item = 0;
    for (size_t k = 0; k < at->all.choices.count; k++) {
        const char *name = at->all.choices.names[k];
        size_t which = cell_choice(plan, one, name, &item);
        put_statistic(at, "chose_", name, summary_rate(at->ledger, which, item));
    }
    if (at->all.choices.count)
        put_location(at, "choice", cell_choice(plan, one, NULL, &item), ROW_FIRST_VALUE);
    for (size_t k = 0; k < at->all.findings.count; k++) {
        const char *name = at->all.findings.names[k];
        size_t which = cell_finding(plan, one, name, &item);
        put_statistic(at, "mean_", name, summary_mean(at->ledger, which, item));
        put_location(at, name, which, ROW_FIRST_VALUE + item);
    }
}

static void put_further(filler *at, const cell *one, size_t term_number) {
    const further_summaries *further = at->further;
    if (further->has_quantiles) {
        error_quantiles found = distribution_quantiles(further->store, one, term_number);
        put_statistic(at, "", "median_bias", found.median);
        put_statistic(at, "", "median_ae", found.median_absolute);
        put_statistic(at, "", "error_q05", found.low);
        put_statistic(at, "", "error_q95", found.high);
    }
    if (further->relative_to) {
        const cell *reference = reference_of(&at->references, one, term_number);
        put_statistic(at, "", "relative_rmse",
                      distribution_relative_rmse(further->store, one, reference, term_number));
        frame_text(at->sheet, "relative_to", reference ? reference->declared.method->name : NULL);
        frame_text(at->sheet, "relative_to_variant", reference ? reference->label : NULL);
    }
}

static void put_test(filler *at, const measure *kind, size_t which) {
    put_statistic(at, "reject_", kind->name, summary_rate(at->ledger, which, 0));
    put_counts(at, kind, which);
    put_location(at, kind->name, which, ROW_FIRST_VALUE);
}

static void put_inference(filler *at, const cell *one, size_t term_number) {
    for (size_t m = 0; m < at->all.measure_count; m++) {
        const measure *kind = at->all.measures[m];
        size_t which = cell_measure(at->ledger->plan, one, kind);
        if (kind->is_test) {
            put_test(at, kind, which);
        } else {
            put_intervals(at, kind, which, term_number);
            put_powers(at, one, kind, term_number);
        }
    }
    if (at->all.measure_count)
        options_put(at->sheet, options_of(at, one->outputs[one->output_count - 1]),
                    OPTION_BIT(OPTION_LEVEL));
}

static void put_row(filler *at, const cell *one, size_t term_number) {
    size_t which = one->outputs[0];
    accuracy found = summary_accuracy(at->ledger, one, term_number);
    put_identity(at, one, term_number);
    frame_count(at->sheet, "replications",
                (double)tally_replications(ledger_tally(at->ledger, which)));
    frame_count(at->sheet, "failed", (double)summary_failed(at->ledger, which));
    put_statistic(at, "", "bias", found.bias);
    put_statistic(at, "", "mae", found.mae);
    put_statistic(at, "", "rmse", found.rmse);
    put_statistic(at, "", "sd", found.sd);
    put_further(at, one, term_number);

    put_findings(at, one);
    put_inference(at, one, term_number);
    put_details(at, one, term_number);
    frame_end_row(at->sheet);
}

bool long_table_build(frame *sheet, const study_ledger *ledger, const further_summaries *further,
                      problem *why) {
    const study *plan = ledger->plan;
    *sheet = (frame){0};
    filler at = {
        .sheet = sheet,
        .ledger = ledger,
        .further = further,
        .all = survey_cells(plan, plan->cells, plan->cells + plan->cell_count, &sheet->memory)};
    if (further->relative_to &&
        !references_find(&at.references, plan, further->relative_to, &sheet->memory, why))
        return false;
    sheet->row_count = at.all.rows;
    for (const cell *one = plan->cells; one < plan->cells + plan->cell_count; one++)
        for (size_t j = 0; j < one->declared.terms.count && !sheet->memory.failed; j++)
            put_row(&at, one, j);
    return !sheet->memory.failed || NO_MEMORY(why);
}
