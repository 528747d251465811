#include "study/replay/account.h"

#include "format/escape.h"
#include "study/child/host.h"
#include "study/replay/explanation.h"
#include "study/summary/summary.h"

#include <inttypes.h>

static const output *output_at(const replayed *one, size_t i) {
    return one->work->outputs[i].what;
}

static const double *computed(const replayed *one, size_t i) {
    return one->has_run ? one->work->values + one->work->outputs[i].first_row : NULL;
}

/* NULL for a function whose numbers are not stored. */
static const double *shown(const replayed *one, size_t i) {
    return one->has_run ? computed(one, i) : one->stored[i];
}

static scce_status status_of(const double *rows) {
    double status = rows[ROW_STATUS];
    return status >= 0 && status < TALLY_STATUSES ? (scce_status)status : SCCE_BAD_ARGUMENT;
}

typedef enum { NOT_STORED, EQUAL, EQUAL_BUT_FOR_ROUNDING, DIFFERENT } agreement;

static agreement compare(const replayed *one) {
    agreement worst = NOT_STORED;
    for (size_t i = 0; one->has_run && i < one->at->output_count; i++)
        for (size_t row = 0; one->stored[i] && row < output_at(one, i)->rows; row++) {
            double now = computed(one, i)[row], before = one->stored[i][row];
            agreement found = now == before || (isnan(now) && isnan(before)) ? EQUAL
                              : fabs(now - before) <= 1e-8 * (1 + fabs(before))
                                  ? EQUAL_BUT_FOR_ROUNDING
                                  : DIFFERENT;
            worst = found > worst ? found : worst;
        }
    return worst;
}

void account_check(const replayed *one, remarks *said) {
    if (compare(one) == DIFFERENT)
        REMARK(said, REMARK_WARNING,
               "%s does not give what %s holds, which another version or kind of processor "
               "computed; --format csv shows both",
               one->at->declared.method->name, one->source->path);
}

/* What a row after the status holds. `about` is its term, or NULL. */
static const char *name_row(const study *plan, const output *what, size_t row, const char **about) {
    static const char *const of_interval[ROWS_PER_INTERVAL] = {"se", "low", "high"};
    const declaration *declared = &plan->cells[what->cell].declared;
    const char *const *terms = declared->terms.names;
    size_t k = row - ROW_FIRST_VALUE, in_intervals = ROWS_PER_INTERVAL * what->rule.terms;
    tally_layout layout = what->rule.layout;
    *about = declaration_estimates(declared) ? NULL : terms[0];
    if (row == ROW_STATUS)
        return "status";
    if (layout == LAYOUT_TEST)
        return k ? "p_value" : "statistic";
    if (layout == LAYOUT_CHOICE || layout == LAYOUT_COUNTS)
        return declared->findings[what->item + k].name;
    if (layout == LAYOUT_INTERVALS && k == in_intervals)
        return "failed_resamples";
    if (!layout_has_intervals(layout)) {
        *about = terms[k];
        return layout == LAYOUT_POWER ? "rejects" : "estimate";
    }
    *about = terms[k < in_intervals ? k / ROWS_PER_INTERVAL : k - in_intervals];
    return k < in_intervals ? of_interval[k % ROWS_PER_INTERVAL] : "df";
}

void account_write_csv(const replayed *one, text *out) {
    const study *plan = one->source->plan;
    for (size_t i = 0; i < one->at->output_count; i++)
        for (size_t row = 0; row < output_at(one, i)->rows; row++) {
            const output *what = output_at(one, i);
            const char *about, *quantity = name_row(plan, what, row, &about);
            focus_put_csv(one->at, one->number, out);
            text_put(out, what->rule.layout == LAYOUT_POWER ? "power_" : "");
            escape_csv(out, focus_output_name(plan, what));
            if (what->rule.layout == LAYOUT_POWER)
                text_print(out, "_%g", what->rule.offset);
            text_put(out, ",");
            escape_csv(out, about ? about : "");
            text_put(out, ",");
            escape_csv(out, quantity);
            const double *both[] = {computed(one, i), one->stored[i]};
            for (size_t k = 0; k < COUNT_OF(both); k++) {
                text_put(out, ",");
                escape_csv_number(out, both[k] ? both[k][row] : NAN);
            }
            text_put(out, "\n");
        }
}

static const double *sound_rows(const replayed *one, size_t i) {
    const double *rows = shown(one, i);
    return rows && !status_of(rows) ? rows + ROW_FIRST_VALUE : NULL;
}

static void add_intervals(table *sheet, const replayed *one, size_t j) {
    for (size_t i = 0, listed = 0; i < one->at->output_count; i++) {
        const output *what = output_at(one, i);
        const double *rows = sound_rows(one, i);
        if (!layout_has_intervals(what->rule.layout) || !rows)
            continue;
        if (listed++) {
            table_start_row(sheet, false);
            table_add(sheet, 4, "");
        }
        table_add(sheet, 1, what->kind->name);
        for (size_t k = 0; k < ROWS_PER_INTERVAL; k++)
            TABLE_PRINT(sheet, "%.6g", rows[ROWS_PER_INTERVAL * j + k]);
        if (what->rule.layout == LAYOUT_T_INTERVALS)
            TABLE_PRINT(sheet, "%.1f d.f.", rows[ROWS_PER_INTERVAL * what->rule.terms + j]);
    }
}

static void add_terms(table *sheet, const replayed *one) {
    static const char *const headings[] = {"Term",     "True", "Estimate", "Error",
                                           "Interval", "SE",   "Low",      "High"};
    const named_numbers *terms = &one->at->declared.terms;
    bool has_intervals = false;
    for (size_t i = 0; i < one->at->output_count; i++)
        has_intervals |= layout_has_intervals(output_at(one, i)->rule.layout) && sound_rows(one, i);
    table_start_row(sheet, false);
    for (size_t k = 0; k < (has_intervals ? COUNT_OF(headings) : 4); k++)
        table_add(sheet, 1, headings[k]);
    const double *estimates = sound_rows(one, 0);
    for (size_t j = 0; j < terms->count; j++) {
        table_start_row(sheet, false);
        table_add(sheet, 1, terms->names[j]);
        TABLE_PRINT(sheet, "%.6g", terms->values[j]);
        if (!estimates) {
            table_add(sheet, 1, shown(one, 0) ? "failed" : "not stored");
            continue;
        }
        TABLE_PRINT(sheet, "%.6g", estimates[j]);
        TABLE_PRINT(sheet, "%.6g", focus_error(one->at, j, estimates[j]));
        add_intervals(sheet, one, j);
    }
}

static void add_tests(table *sheet, const replayed *one) {
    for (size_t i = 0, listed = 0; i < one->at->output_count; i++) {
        const double *rows = sound_rows(one, i);
        if (output_at(one, i)->rule.layout != LAYOUT_TEST)
            continue;
        if (!listed++) {
            table_start_row(sheet, sheet->row_count > 0);
            table_add(sheet, 1, "Test");
            table_add(sheet, 1, "Statistic");
            table_add(sheet, 1, "p-value");
        }
        table_start_row(sheet, false);
        table_add(sheet, 1, output_at(one, i)->kind->name);
        if (!rows) {
            table_add(sheet, 1, shown(one, i) ? "failed" : "not stored");
            continue;
        }

        /* A function gives only the p-value. */
        table_add(sheet, 1,
                  output_at(one, i)->kind->steps ? text_format(&sheet->memory, "%.6g", rows[0])
                                                 : "");
        TABLE_PRINT(sheet, "%.6g", rows[1]);
    }
}

static void note_output(table *sheet, const replayed *one, size_t i) {
    const study *plan = one->source->plan;
    const output *what = output_at(one, i);
    const double *rows = shown(one, i);
    const char *name = focus_output_name(plan, what), *ignored;
    tally_layout layout = what->rule.layout;
    bool is_echo =
        i && cell_estimates(one->at) != NOT_FOUND && !sound_rows(one, 0) && layout != LAYOUT_TEST;
    if (!rows || layout == LAYOUT_POWER || is_echo)
        return;
    if (status_of(rows)) {
        TABLE_NOTE(sheet, "Failed (%s): %s.", name, summary_cause_text(one->at, status_of(rows)));
    } else if (layout == LAYOUT_INTERVALS && rows[what->rows - 1] > 0) {
        TABLE_NOTE(sheet, "The intervals of %s leave out %g failed resamples.", name,
                   rows[what->rows - 1]);
    } else if (layout == LAYOUT_COUNTS) {
        for (size_t row = ROW_FIRST_VALUE; row < what->rows; row++)
            TABLE_NOTE(sheet, "Found: %s = %.6g.", name_row(plan, what, row, &ignored), rows[row]);
    }
}

static void note_agreement(table *sheet, const replayed *one) {
    static const char *const words[] = {
        [NOT_STORED] = "The file does not hold this replication's own numbers.",
        [EQUAL] = "Every number equals the stored one.",
        [EQUAL_BUT_FOR_ROUNDING] = "The stored numbers, from another build, differ in last digits.",
        [DIFFERENT] = "These are NOT the stored numbers."};
    if (one->source->is_saved && one->has_run)
        table_note(sheet, words[compare(one)]);
}

/* Only scce_mc runs a function, and only that of a config which the user names. */
static void put_function(const replayed *one, text *out) {
    const pile_work *called = one->work->estimates[0].pile;
    if (*one->complaint)
        text_print(out, "\n%s\n", one->complaint);
    text_print(out, "\nThe function's generators are seeded with %" PRIu32 ".\n",
               function_seed(called->pile.keys[0]));
    if (one->has_run)
        return;
    text_put(out, "It was not run here. To run it on this panel, and see any traceback:\n"
                  "  scce_mc replay ");
    if (one->source->is_saved)
        text_put(out, "CONFIG");
    else
        escape_shell(out, one->source->path);
    focus_put_flags(one->at, one->number, out);
    text_print(out, " --seed %" PRIu64 "\n", one->source->plan->origin.seed);
}

void account_write(const replayed *one, text *out) {
    const cell *at = one->at;
    const design *dgp = &at->scenario->dgp;
    const drawn_panel *drawn = one->work->panels;
    bool has_panel = at->identified && !drawn->status;
    table sheet = {.heading_rows = 1, .left_columns = 1};
    const char *label = focus_label(at, &sheet.memory);
    sheet.title = text_format(
        &sheet.memory, "%s in replication %" PRIu64 " of [experiment %s]%s%s at N = %zu, T = %zu",
        label ? label : "", one->number, at->experiment->name, *at->label ? " " : "", at->label,
        at->units, at->periods);
    if (declaration_estimates(&at->declared))
        add_terms(&sheet, one);
    add_tests(&sheet, one);
    if (!at->identified)
        table_note(&sheet, "Failed: it is not identified at this N and T.");
    else if (!has_panel && drawn->fault == NOT_FOUND)
        TABLE_NOTE(&sheet, "Failed: %s; %zu values of %zu unit%s are observed.",
                   summary_cause_text(at, drawn->status), drawn->rows, drawn->units,
                   plural(drawn->units));
    else if (!has_panel)
        TABLE_NOTE(&sheet, "Failed: the design's %s is %snot finite.",
                   design_fault_name(dgp, drawn->fault), dgp->has_lags ? "explosive or " : "");
    for (size_t i = 0; has_panel && i < at->output_count; i++)
        note_output(&sheet, one, i);
    bool is_built_in = has_panel && !at->declared.method->estimate;
    const declaration *applied =
        is_built_in ? simulation_declaration(one->work, &at->declared, &sheet.memory)
                    : &at->declared;
    if (applied && is_built_in && declaration_estimates(applied))
        explain_estimate(&sheet, applied, one->work, status_of(computed(one, 0)));
    if (applied)
        explain_settings(&sheet, applied);
    note_agreement(&sheet, one);
    table_write(&sheet, TABLE_TEXT, out);
    if (has_panel && at->declared.method->estimate)
        put_function(one, out);
}
