#include "fit/report/effect_frames.h"

/* A fit has each estimator once, and one estimator finds each kind. */
static found_effects all_effects(const fit_analysis *analysis) {
    found_effects all = {0};
    for (size_t i = 0; i < analysis->result_count; i++) {
        const found_effects *own = &analysis->results[i].account.effects;
        if (own->factor_count) {
            all.factor_count = own->factor_count;
            all.factors = own->factors;
            all.loadings = own->loadings;
        }
        if (own->unit_groups) {
            all.unit_groups = own->unit_groups;
            all.period_groups = own->period_groups;
        }
    }
    return all;
}

static void fill_by_factor(frame *sheet, const char *key, const char **labels, size_t rows,
                           const double *values, size_t factors) {
    sheet->row_count = factors ? rows : 0;
    frame_column *column = frame_add_column(sheet, key, true);
    for (size_t row = 0; column && row < sheet->row_count; row++)
        column->words[row] = labels[row];
    for (size_t r = 0; r < factors; r++) {
        column = frame_add_column(sheet, text_format(&sheet->memory, "factor%zu", r + 1), false);
        if (column)
            memcpy(column->numbers, values + r * rows, rows * sizeof *values);
    }
}

void effects_fill_factors(const fit_analysis *analysis, frame *sheet) {
    found_effects found = all_effects(analysis);
    fill_by_factor(sheet, "time", analysis->rows.period_labels, analysis->rows.periods,
                   found.factors, found.factor_count);
}

void effects_fill_loadings(const fit_analysis *analysis, frame *sheet) {
    found_effects found = all_effects(analysis);
    fill_by_factor(sheet, "unit", analysis->rows.unit_labels, analysis->rows.units, found.loadings,
                   found.factor_count);
}

void effects_fill_groups(const fit_analysis *analysis, frame *sheet) {
    const sample *rows = &analysis->rows;
    found_effects found = all_effects(analysis);
    sheet->row_count = found.unit_groups ? rows->units + rows->periods : 0;
    frame_add_column(sheet, "unit", true);
    frame_add_column(sheet, "time", true);
    frame_column *groups = frame_add_column(sheet, "group", false);
    if (sheet->memory.failed)
        return;
    groups->whole = true;
    for (size_t i = 0; found.unit_groups && i < rows->units; i++) {
        sheet->columns[0].words[i] = rows->unit_labels[i];
        groups->numbers[i] = (double)found.unit_groups[i] + 1;
    }
    for (size_t t = 0; found.unit_groups && t < rows->periods; t++) {
        sheet->columns[1].words[rows->units + t] = rows->period_labels[t];
        groups->numbers[rows->units + t] = (double)found.period_groups[t] + 1;
    }
}
