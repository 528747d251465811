#include "study/report/study_csv.h"

#include "format/escape.h"
#include "study/report/size_grid.h"

#include <stdio.h>

static void format_column(const report_options *options, const shown_statistic *which,
                          const frame_column *column, size_t rows) {
    double scale = number_scale(&options->numbers, which->family->kind);
    int digits = number_digits(&options->numbers, which->listed_as);
    for (size_t row = 0; which->family->kind != A_SETTING && row < rows; row++) {
        char rounded[32];
        double *number = &column->numbers[row];
        *number *= scale;
        if (digits >= 0 && fabs(*number) < 1e15 &&
            snprintf(rounded, sizeof rounded, "%.*f", digits, *number) > 0 &&
            text_to_number(rounded, number))
            *number += 0.0; /* which turns -0 into 0 */
    }
}

/* Unless it is there already. */
static bool add_column(frame *sheet, const frame_column *column) {
    frame_column *added =
        frame_find(sheet, column->name) ? NULL : frame_add_name(sheet, column->name);
    if (added)
        *added = *column;
    return added;
}

static void add_statistics(frame *sheet, const report_options *options,
                           const chosen_statistics *chosen) {
    for (size_t k = 0; k < chosen->count; k++) {
        const shown_statistic *which = &chosen->items[k];
        const frame_column *columns[] = {which->values,
                                         options->asked.with_errors ? which->errors : NULL};
        for (size_t c = 0; c < COUNT_OF(columns); c++)
            if (columns[c] && add_column(sheet, columns[c]))
                format_column(options, which, columns[c], chosen->sheet.row_count);
    }
}

static bool shows_term(const report_options *options, const cell *at, size_t term_number) {
    return report_shows(options, at) && (!options->term || report_term(options, at) == term_number);
}

static void write_long(const report_options *options, const chosen_statistics *chosen, frame *sheet,
                       text *out) {
    const study *plan = options->plan;
    const frame *all = &chosen->sheet;
    if (options->asked.statistics) {
        for (const frame_column *key = all->columns; key <= frame_find(all, "term"); key++)
            add_column(sheet, key);
        add_column(sheet, frame_find(all, "variant"));
    }
    add_statistics(sheet, options, chosen);
    frame_csv_heading(sheet, out);
    for (size_t c = 0; c < plan->cell_count; c++)
        for (size_t j = 0; j < plan->cells[c].declared.terms.count; j++)
            if (shows_term(options, &plan->cells[c], j))
                frame_csv_row(sheet, chosen->first_rows[c] + j, out);
}

static void write_wide_row(const report_options *options, const chosen_statistics *chosen,
                           const frame *sheet, const size_grid *grid, size_t term_number,
                           text *out) {
    const cell **across = grid->across;
    for (const frame_column *column = sheet->columns; column < sheet->columns + sheet->column_count;
         column++)
        for (size_t t = 0; t < grid->column_count; t++) {
            size_t row =
                across[t] ? chosen->first_rows[across[t] - options->plan->cells] + term_number : 0;
            text_put(out, ",");
            if (across[t] && column->words)
                escape_csv(out, naming_or_empty(column->words[row]));
            else if (across[t])
                escape_csv_number(out, column->numbers[row]);
        }
    text_put(out, "\n");
}

static void write_wide_run(const report_options *options, const chosen_statistics *chosen,
                           const frame *sheet, const size_grid *grid, const cell_run *run,
                           size_t term_number, text *out) {
    const cell *at = run->first;
    const char *keys[] = {at->experiment->name, at->label, at->declared.method->name,
                          at->declared.terms.names[term_number]};
    for (size_t n = 0; n < grid->row_count; n++) {
        if (!size_grid_row(grid, run, n))
            continue;
        for (size_t k = 0; k < COUNT_OF(keys); k++) {
            escape_csv(out, keys[k]);
            text_put(out, ",");
        }
        text_print(out, "%zu", grid->units[n]);
        write_wide_row(options, chosen, sheet, grid, term_number, out);
    }
}

static void write_wide(const report_options *options, const chosen_statistics *chosen, frame *sheet,
                       text *out) {
    const study *plan = options->plan;
    arena *memory = &sheet->memory;
    cell_runs shown = report_runs(options, plan->cells, plan->cells + plan->cell_count, memory);
    size_grid grid = size_grid_of(shown, memory);
    add_statistics(sheet, options, chosen);
    if (memory->failed)
        return;
    text_put(out, "experiment,variant,estimator,term,N");
    for (size_t c = 0; c < sheet->column_count; c++)
        for (size_t t = 0; t < grid.column_count; t++) {
            text_put(out, ",");
            escape_csv(out, NAMING_FORMAT(memory, "%s_T%s", sheet->columns[c].name,
                                          grid.columns[t].words));
        }
    text_put(out, "\n");
    for (const cell_run *run = shown.items; run < shown.items + shown.count; run++)
        for (size_t j = 0; j < run->first->declared.terms.count; j++)
            if (shows_term(options, run->first, j))
                write_wide_run(options, chosen, sheet, &grid, run, j, out);
}

void report_csv(const report_options *options, chosen_statistics *chosen, text *out) {
    frame sheet = {0};
    (options->as_journal ? write_wide : write_long)(options, chosen, &sheet, out);
    out->failed |= sheet.memory.failed;
    arena_free(&sheet.memory);
}
