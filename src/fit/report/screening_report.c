#include "fit/report/screening_report.h"

#include "fit/report/tables.h"

static void put_row(const screening *result, size_t v, screen which, frame *sheet) {
    const screened_variable *own = &result->variables[v];
    const test_details *details = &own->details[which];
    frame_text(sheet, "variable", result->rows.names[v]);
    frame_text(sheet, "test", screen_names[which]);
    frame_number(sheet, "statistic", own->found[which].statistic);
    frame_number(sheet, "p", own->found[which].p_value);
    frame_count(sheet, "N", (double)(details->units ? details->units : own->units));
    frame_count(sheet, "T", (double)own->periods);
    frame_number(sheet, "lags", details->draws ? (double)details->lags : NAN);
    frame_number(sheet, "draws", details->draws ? (double)details->draws : NAN);
    for (size_t k = 0; k < CRITICAL_LEVELS; k++)
        frame_number(sheet, FRAME_NAME(sheet, "critical_%d", critical_percents[k]),
                     details->draws ? details->critical[k] : NAN);
    frame_end_row(sheet);
}

bool screening_build_frame(const screening *result, frame *sheet) {
    *sheet = (frame){.row_count = result->rows.variables * SCREEN_COUNT};
    for (size_t v = 0; v < result->rows.variables; v++)
        for (screen which = 0; which < SCREEN_COUNT; which++)
            put_row(result, v, which, sheet);
    return !sheet->memory.failed;
}

static void add_variable(table *sheet, const char *name, const screened_variable *own) {
    table_start_row(sheet, false);
    table_add(sheet, 1, name);
    TABLE_PRINT(sheet, "%zu", own->units);
    TABLE_PRINT(sheet, "%zu", own->rows);
    tables_add_test(sheet, own->found[SCREEN_CD]);
    tables_add_test(sheet, own->found[SCREEN_CIPS]);
    for (screen which = SCREEN_ER; which <= SCREEN_GR; which++) {
        double count = own->found[which].statistic;
        if (isnan(count))
            table_add(sheet, 1, "");
        else
            TABLE_PRINT(sheet, "%.0f%s", count, count == (double)own->most_factors ? "+" : "");
    }
}

static void note_methods(table *sheet, const screening *result) {
    const screened_variable *end = result->variables + result->rows.variables;
    table_note(sheet, "CD (Pesaran 2004): a small p-value shows dependence between units. It "
                      "rejects too often if the series are persistent.");
    for (const screened_variable *own = result->variables; own < end; own++)
        if (own->details[SCREEN_CIPS].draws)
            TABLE_NOTE(sheet,
                       "CIPS (Pesaran 2007), with a constant%s and %zu lag%s: a small p-value "
                       "rejects a unit root in every unit. It is simulated for the variable's own "
                       "units and periods, and allows for one factor.",
                       result->trend ? ", a trend" : "", own->details[SCREEN_CIPS].lags,
                       plural(own->details[SCREEN_CIPS].lags));
    table_note(sheet, "ER and GR (Ahn and Horenstein 2013) count the strong factors. One that "
                      "dominates can hide the others, and a unit root looks like one.");
    for (const screened_variable *own = result->variables; own < end; own++)
        if (fmax(own->found[SCREEN_ER].statistic, own->found[SCREEN_GR].statistic) ==
            (double)own->most_factors)
            table_note(sheet, "A + marks the most factors that were tried.");
}

void screening_write_table(const screening *result, table_style style, text *out) {
    static const char *const headings[] = {"",         "Units",       "Observations", "CD (p)",
                                           "CIPS (p)", "Factors, ER", "Factors, GR"};
    const sample *rows = &result->rows;
    table sheet = {.heading_rows = 1, .left_columns = 1};
    sheet.title =
        text_format(&sheet.memory, "Tests of the variables%s: %s to %s, step %s",
                    rows->differenced ? ", in first differences" : "", rows->period_labels[0],
                    rows->period_labels[rows->periods - 1], rows->step);
    table_start_row(&sheet, false);
    for (size_t k = 0; k < COUNT_OF(headings); k++)
        table_add(&sheet, 1, headings[k]);
    for (size_t v = 0; v < rows->variables; v++)
        add_variable(&sheet, rows->names[v], &result->variables[v]);
    tables_note_remarks(&sheet, &result->said, REMARK_FAILURE);
    tables_note_remarks(&sheet, &result->said, REMARK_WARNING);
    tables_note_remarks(&sheet, &result->said, REMARK_DATA);
    note_methods(&sheet, result);
    tables_note_remarks(&sheet, &result->said, REMARK_METHOD);
    table_write(&sheet, style, out);
}
