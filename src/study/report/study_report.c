#include "study/report/study_report.h"

#include "study/plan/cost.h"
#include "study/summary/long_table.h"
#include "study/tally/tally.h"

#include <inttypes.h>
#include <math.h>

bool report_shows(const report_options *options, const cell *at) {
    return (!options->method || at->method == options->method) &&
           report_regressor(options) < at->scenario->dgp.regressors;
}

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
    return ledger->missing || plan->origin.shards > 1;
}

void report_footer(table *sheet, const study_ledger *ledger) {
    const study *plan = ledger->plan;
    text partial = {0};
    if (report_partial(ledger, &partial))
        table_note(sheet, text_string(&partial));
    TABLE_NOTE(sheet, "%" PRIu64 " replications%s, seed %" PRIu64 ".", plan->share,
               ledger->missing ? " planned" : "", plan->origin.seed);
    text_free(&partial);
}

const char *report_failures(table *sheet, const study_ledger *ledger, const cell *at,
                            size_t which) {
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
            text_put(&causes, scce_status_text(cause->status));
    }
    const char *what =
        ledger->plan->outputs[which].kind ? ledger->plan->outputs[which].kind->name : "";
    TABLE_NOTE(sheet,
               "* %s%s%s, %s%s%s, N = %zu, T = %zu: %" PRIu64 " of %" PRIu64
               " replications failed and are left out (%s).",
               at->experiment->name, *at->label ? " " : "", at->label, at->method->label,
               *what ? " " : "", what, at->units, at->periods, failed, tally_replications(tally),
               text_string(&causes));
    text_free(&causes);
    text_free(&faults);
    return "*";
}

static void put_number(text *out, double number, double scale, int decimals) {
    double step = pow(10, -decimals);
    if (scale >= 1e5 || (scale > 0 && scale < 5 * step))
        text_print(out, "%.2e", number);
    else
        text_print(out, "%.*f", decimals, fabs(number) < step / 2 ? 0 : number);
}

void report_number(table *sheet, measured found, double scale, int decimals, bool with_error,
                   const char *mark) {
    text words = {0};
    if (isfinite(found.value))
        put_number(&words, found.value, scale, decimals);
    else
        text_put(&words, "-");
    if (with_error && isfinite(found.value) && isfinite(found.mcse)) {
        text_put(&words, " (");
        put_number(&words, found.mcse, scale, decimals);
        text_put(&words, ")");
    }
    text_put(&words, mark);
    table_add(sheet, 1, text_string(&words));
    text_free(&words);
}

bool report_csv(const study_ledger *ledger, const report_options *options, text *out,
                problem *why) {
    const study *plan = ledger->plan;
    frame sheet;
    bool built = long_table_build(&sheet, ledger, &options->further, why);
    if (built)
        frame_csv_heading(&sheet, out);
    for (size_t c = 0, row = 0; built && c < plan->cell_count; c++)
        for (size_t j = 0; j < plan->cells[c].scenario->dgp.regressors; j++, row++)
            if (report_shows(options, &plan->cells[c]) &&
                (options->regressor < 0 || options->regressor == (int)j))
                frame_csv_row(&sheet, row, out);
    arena_free(&sheet.memory);
    return built;
}

static void plan_row(table *sheet, const study *plan, const cell *at) {
    char size[32];
    const cell_group *group = &plan->groups[at->group];
    table_start_row(sheet, false);
    table_add(sheet, 1, at->experiment->name);
    table_add(sheet, 1, at->label);
    table_add(sheet, 1, at->method->label);
    TABLE_PRINT(sheet, "%zu", at->units);
    TABLE_PRINT(sheet, "%zu", at->periods);
    if (option_is_automatic(&at->options, OPTION_KNOTS))
        table_add(sheet, 1, "auto");
    else if (option_used(&at->options, OPTION_KNOTS))
        TABLE_PRINT(sheet, "%zu", option_whole(&at->options, OPTION_KNOTS));
    else
        table_add(sheet, 1, "");
    TABLE_PRINT(sheet, "%zu", at->rank);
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
    char size[32];
    for (size_t i = 0; i < plan->output_count; i++)
        seconds += cost_seconds(plan, i) * (double)plan->share;
    double values = plan->keeps_values ? (double)plan->row_count * (double)plan->share : 0;
    TABLE_NOTE(&sheet,
               "%zu cell%s on %zu set%s of panels, %" PRIu64 " replication%s each. Memory is for "
               "one rank. Expect roughly %.2g core-%s on a recent processor, and %s of results.",
               plan->cell_count, plural(plan->cell_count), plan->group_count,
               plural(plan->group_count), plan->share, plural(plan->share),
               seconds < 100    ? seconds
               : seconds < 5900 ? seconds / 60
                                : seconds / 3600,
               seconds < 100    ? "seconds"
               : seconds < 5900 ? "minutes"
                                : "hours",
               cost_size_text(8 * (values + (double)plan->word_count) +
                                  500 * (double)plan->cell_count + 4e4,
                              &size));
    table_write(&sheet, TABLE_TEXT, out);
}
