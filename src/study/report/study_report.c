#include "study/report/study_report.h"

#include "study/plan/cost.h"

#include <inttypes.h>
#include <math.h>

bool report_partial(const study_ledger *ledger, text *out) {
    const study *plan = ledger->plan;
    if (ledger->missing)
        text_print(out,
                   "PARTIAL: the study is running or was interrupted; %u%% of its "
                   "replications are saved.",
                   ledger_percent(ledger));
    if (plan->origin.shards > 1)
        text_print(out,
                   "%sPARTIAL: this is shard %" PRIu64 " of %" PRIu64 "; scce merge joins them.",
                   ledger->missing ? " " : "", plan->origin.shard, plan->origin.shards);
    return report_is_partial(ledger);
}

void report_footer(table *sheet, const study_ledger *ledger) {
    const study *plan = ledger->plan;
    text partial = {0};
    if (report_partial(ledger, &partial))
        table_note(sheet, text_string(&partial));
    TABLE_NOTE(sheet, "%s%" PRIu64 " replications%s, seed %" PRIu64 ".",
               sheet->as_journal ? "Based on " : "", plan->share, ledger->missing ? " planned" : "",
               plan->origin.seed);
    text_free(&partial);
}

const char *report_failures(table *sheet, const study_ledger *ledger, const cell *at,
                            size_t which) {
    const report_options naming = {.plan = ledger->plan};
    const int64_t *tally = ledger_tally(ledger, which);
    uint64_t failed = summary_failed(ledger, which);
    if (!failed)
        return "";
    text causes = {0}, faults = {0};
    summary_faults(ledger, at, &faults);
    for (const failure_cause *cause = failure_causes; cause < failure_causes + CAUSE_COUNT;
         cause++) {
        if (!tally[cause->status])
            continue;
        text_print(&causes, "%s%" PRId64 ": ", causes.length ? "; " : "", tally[cause->status]);
        if (cause->status == SCCE_NOT_FINITE && faults.length)
            text_print(&causes, "%s in %s",
                       at->scenario->dgp.has_lags ? "explosive or not finite" : "not finite",
                       text_string(&faults));
        else
            text_put(&causes, summary_cause_text(at, cause->status));
    }
    const output *failing = &ledger->plan->outputs[which];
    const char *what = failing->kind ? failing->kind->name
                       : failing->rule.counts && at->declared.findings[failing->item].stands_alone
                           ? at->declared.findings[failing->item].name
                           : "";
    TABLE_NOTE(sheet,
               "* %s%s%s, %s%s%s, N = %zu, T = %zu: %" PRIu64 " of %" PRIu64
               " replications failed and are left out (%s).",
               naming_experiment(&naming, at), *at->label ? " " : "",
               naming_variant(&naming, at, WHOLE_VARIANT, &sheet->memory),
               naming_estimator(&naming, at), *what ? " " : "", what, at->units, at->periods,
               failed, tally_replications(tally), text_string(&causes));
    text_free(&causes);
    text_free(&faults);
    return "*";
}

void report_figure(table *sheet, const report_options *options, figure shown, bool with_error,
                   const char *mark) {
    number_add(sheet, &options->numbers, shown, with_error, mark);
    if (number_scale(&options->numbers, shown.kind) != 1)
        TABLE_NOTE(sheet, "%s are multiplied by %.12g.",
                   shown.kind == A_RATE ? "Rates" : "Figures in the estimate's units",
                   options->numbers.scale);
}

static void plan_row(table *sheet, const study *plan, const cell *at) {
    char size[32];
    const cell_group *group = &plan->groups[at->group];
    table_start_row(sheet, false);
    table_add(sheet, 1, at->experiment->name);
    table_add(sheet, 1, at->label);
    TABLE_PRINT(sheet, "%s%s", report_label(at), at->declared.long_run ? ", long run" : "");
    TABLE_PRINT(sheet, "%zu", at->units);
    TABLE_PRINT(sheet, "%zu", at->periods);
    if (option_is_automatic(&at->declared.options, option_key()))
        table_add(sheet, 1, "auto");
    else if (option_used(&at->declared.options, option_key()))
        TABLE_PRINT(sheet, "%zu", option_whole(&at->declared.options, option_key()));
    else
        table_add(sheet, 1, "");
    if (at->declared.method->steps)
        TABLE_PRINT(sheet, "%zu", at->rank);
    else
        table_add(sheet, 1, "");
    table_add(sheet, 1, cost_size_text(cost_bytes(plan, group), &size));
    table_add(sheet, 1, at->identified ? "" : "not identified");
}

void report_plan(const study *plan, text *out) {
    static const char *const headings[] = {"Experiment", "Variant", "Estimator", "N", "T",
                                           "J",          "Rank",    "Memory",    ""};
    table sheet = {.heading_rows = 1, .left_columns = 3};
    table_start_row(&sheet, false);
    for (size_t i = 0; i < COUNT_OF(headings); i++)
        table_add(&sheet, 1, headings[i]);
    for (size_t c = 0; c < plan->cell_count; c++)
        plan_row(&sheet, plan, &plan->cells[c]);
    double seconds = 0;
    char size[32], held[32];
    for (size_t i = 0; i < plan->output_count; i++)
        seconds += cost_seconds(plan, i) * (double)plan->share;
    double values = plan->keeps_values ? (double)plan->row_count * (double)plan->share : 0;
    TABLE_NOTE(
        &sheet,
        "%zu cell%s on %zu set%s of panels, %" PRIu64 " replication%s each. Memory is for "
        "one rank, beside %s for the study itself. Expect roughly %.2g core-%s on a recent "
        "processor, and %s of results.",
        plan->cell_count, plural(plan->cell_count), plan->group_count, plural(plan->group_count),
        plan->share, plural(plan->share), cost_size_text(cost_plan_bytes(plan), &held),
        seconds < 100    ? seconds
        : seconds < 5900 ? seconds / 60
                         : seconds / 3600,
        seconds < 100    ? "seconds"
        : seconds < 5900 ? "minutes"
                         : "hours",
        cost_size_text(
            8 * (values + (double)plan->word_count) + 500 * (double)plan->cell_count + 4e4, &size));
    table_write(&sheet, TABLE_TEXT, out);
}
