#include "study/summary/long_table.h"

#include "study/summary/survey.h"

typedef struct {
    frame *sheet;
    const study_ledger *ledger;
    const further_summaries *further;
    study_survey all;
} filler;

static void put_measured(filler *at, const char *prefix, const char *name, measured found) {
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

static double own_parameter(const study_scenario *scenario, const char *name) {
    for (size_t i = 0; scenario->definition && i < scenario->dgp.parameter_count; i++)
        if (!strcmp(scenario->dgp.parameter_names[i], name))
            return scenario->dgp.parameters[i];
    return NAN;
}

static void put_identity(filler *at, const cell *one, size_t regressor) {
    static const char *const terms[SCCE_MAX_REGRESSORS] = {"x1",  "x2",  "x3",  "x4",  "x5",  "x6",
                                                           "x7",  "x8",  "x9",  "x10", "x11", "x12",
                                                           "x13", "x14", "x15", "x16"};
    frame *sheet = at->sheet;
    frame_text(sheet, "experiment", one->experiment->name);
    frame_count(sheet, "N", (double)one->units);
    frame_count(sheet, "T", (double)one->periods);
    if (at->all.has_periods_rule)
        frame_text(sheet, "T_rule", one->periods_rule);
    frame_number(sheet, "pi", one->scenario->pi);
    for (size_t i = 0; i < at->all.parameter_count; i++)
        frame_number(sheet, FRAME_NAME(sheet, PARAMETER_PREFIX "%s", at->all.parameters[i]),
                     own_parameter(one->scenario, at->all.parameters[i]));
    options_put(sheet, &one->options, OPTION_BIT(OPTION_KNOTS));
    frame_text(sheet, "estimator", one->method->name);
    frame_text(sheet, "term", terms[regressor]);
}

static void put_details(filler *at, const cell *one, size_t regressor) {
    const study_scenario *scenario = one->scenario;
    frame *sheet = at->sheet;
    size_t which = one->outputs[0];
    frame_text(sheet, "variant", one->label);
    frame_text(sheet, "dgp", scenario->dgp.name);
    frame_number(sheet, "beta", scenario->dgp.beta[regressor]);
    frame_text(sheet, "factor_process", scenario->factor_process);
    frame_number(sheet, "factor_sd", scenario->factor_sd);
    frame_text(sheet, "loading_means", scenario->loading_means);
    frame_text(sheet, "basis", estimator_basis(one->method, &one->options));
    options_put(sheet, &one->options,
                OPTION_BIT(OPTION_DEGREE) | OPTION_BIT(OPTION_PROXY) | at->all.further_options);
    frame_count(sheet, "rank", (double)one->rank);
    frame_count(sheet, "identified", one->identified);
    frame_count(sheet, "partial", at->ledger->missing || at->ledger->plan->origin.shards > 1);
    for (const failure_cause *cause = failure_causes; cause < failure_causes + CAUSE_COUNT; cause++)
        if (cause->status <= SCCE_COLLINEAR ||
            (cause->status >= SCCE_TOO_LARGE && at->all.has_iterations))
            frame_count(sheet, FRAME_NAME(sheet, "failed_%s", cause->name),
                        (double)ledger_tally(at->ledger, which)[cause->status]);
    text faults = {0};
    summary_faults(at->ledger, one, &faults);
    frame_text(sheet, "not_finite_in",
               faults.length ? arena_string(&sheet->memory, faults.bytes) : NULL);
    text_free(&faults);
    put_location(at, "status", which, ROW_STATUS);
    put_location(at, "estimate", which, ROW_FIRST_VALUE + regressor);
}

static const option_values *options_of(const filler *at, size_t which) {
    static const option_values none;
    return which == NOT_FOUND ? &none : &at->ledger->plan->outputs[which].options;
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

static void put_intervals(filler *at, const measure *kind, size_t which, size_t regressor) {
    interval_quality found = summary_intervals(at->ledger, which, regressor);
    put_measured(at, "coverage_", kind->name, found.coverage);
    put_measured(at, "length_", kind->name, found.length);
    put_measured(at, "se_ratio_", kind->name, found.se_ratio);
    put_counts(at, kind, which);
    if (kind->resamples)
        frame_number(at->sheet, "failed_resamples", found.failed_resamples);
    if (kind->finds_degrees)
        frame_number(at->sheet, FRAME_NAME(at->sheet, "df_%s", kind->name), found.degrees);
    put_location(at, kind->name, which, ROW_FIRST_VALUE + ROWS_PER_INTERVAL * regressor);
    if (at->all.offset_count)
        put_measured(at, "size_", kind->name, found.size);
}

static void put_powers(filler *at, const cell *one, const measure *kind, size_t regressor) {
    text name = {0};
    for (size_t k = 0; k < at->all.offset_count; k++, text_clear(&name)) {
        size_t which = study_power(at->ledger->plan, one, kind, at->all.offsets[k]);
        text_print(&name, "%s_", kind->name);
        text_exact(&name, at->all.offsets[k]);
        put_measured(at, "power_", text_string(&name), summary_rate(at->ledger, which, regressor));
    }
    at->sheet->memory.failed |= name.failed;
    text_free(&name);
}

static void put_choices(filler *at, const cell *one) {
    size_t which = study_choice(at->ledger->plan, one);
    for (size_t k = 0; k < at->all.choice_count; k++) {
        size_t own = survey_choice(at->ledger->plan, one, at->all.choices[k]);
        put_measured(at, "chose_", at->all.choices[k],
                     summary_rate(at->ledger, own == NOT_FOUND ? own : which, own));
    }
    if (at->all.choice_count)
        put_location(at, "choice", which, ROW_FIRST_VALUE);
}

static void put_findings(filler *at, const cell *one) {
    size_t which = study_findings(at->ledger->plan, one, LAYOUT_COUNTS), item;
    for (size_t k = 0; k < at->all.count_count; k++) {
        const char *name = at->all.counts[k];
        put_measured(at, "mean_", name, summary_count(at->ledger, one, name, &item));
        put_location(at, name, item == NOT_FOUND ? item : which, ROW_FIRST_VALUE + item);
    }
}

static void put_further(filler *at, const cell *one, size_t regressor) {
    const further_summaries *further = at->further;
    if (further->has_quantiles) {
        error_quantiles found = distribution_quantiles(further->store, one, regressor);
        put_measured(at, "", "median_bias", found.median);
        put_measured(at, "", "median_ae", found.median_absolute);
        put_measured(at, "", "error_q05", found.low);
        put_measured(at, "", "error_q95", found.high);
    }
    if (further->relative_to) {
        const cell *reference = distribution_reference(at->ledger->plan, one, further->relative_to);
        put_measured(at, "", "relative_rmse",
                     distribution_relative_rmse(further->store, one, reference, regressor));
        frame_text(at->sheet, "relative_to", reference ? reference->method->name : NULL);
        frame_text(at->sheet, "relative_to_variant", reference ? reference->label : NULL);
    }
}

static void put_test(filler *at, const measure *kind, size_t which) {
    put_measured(at, "reject_", kind->name, summary_rate(at->ledger, which, 0));
    put_counts(at, kind, which);
    put_location(at, kind->name, which, ROW_FIRST_VALUE);
}

static void put_inference(filler *at, const cell *one, size_t regressor) {
    bool any = false;
    for (size_t m = 0; measure_catalog[m]; m++) {
        const measure *kind = measure_catalog[m];
        size_t which = study_output(at->ledger->plan, one, kind);
        any |= at->all.measured[m];
        if (at->all.measured[m] && kind->test) {
            put_test(at, kind, which);
        } else if (at->all.measured[m]) {
            put_intervals(at, kind, which, regressor);
            put_powers(at, one, kind, regressor);
        }
    }
    if (any)
        options_put(at->sheet, options_of(at, one->outputs[one->output_count - 1]),
                    OPTION_BIT(OPTION_LEVEL));
}

static void put_row(filler *at, const cell *one, size_t regressor) {
    size_t which = one->outputs[0];
    accuracy found = summary_accuracy(at->ledger, one, regressor);
    put_identity(at, one, regressor);
    frame_count(at->sheet, "replications",
                (double)tally_replications(ledger_tally(at->ledger, which)));
    frame_count(at->sheet, "failed", (double)summary_failed(at->ledger, which));
    put_measured(at, "", "bias", found.bias);
    put_measured(at, "", "mae", found.mae);
    put_measured(at, "", "rmse", found.rmse);
    put_measured(at, "", "sd", found.sd);
    put_further(at, one, regressor);
    put_choices(at, one);
    put_findings(at, one);
    put_inference(at, one, regressor);
    put_details(at, one, regressor);
    frame_end_row(at->sheet);
}

bool long_table_build(frame *sheet, const study_ledger *ledger, const further_summaries *further,
                      problem *why) {
    const study *plan = ledger->plan;
    *sheet = (frame){0};
    filler at = {sheet, ledger, further,
                 survey_cells(plan, plan->cells, plan->cells + plan->cell_count, &sheet->memory)};
    sheet->row_count = at.all.rows;
    for (const cell *one = plan->cells; one < plan->cells + plan->cell_count; one++)
        for (size_t j = 0; j < one->scenario->dgp.regressors && !sheet->memory.failed; j++)
            put_row(&at, one, j);
    return !sheet->memory.failed || NO_MEMORY(why);
}
