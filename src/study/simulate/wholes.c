#include "study/simulate/wholes.h"

/* The stretch as rows of units. */
static size_t units_in(const stretch *at) {
    return at->varies == SCOPE_UNIT ? at->count : row_width(at->varies);
}

static size_t rows_in(const stretch *at) {
    return at->varies == SCOPE_UNIT ? 1 : at->rows;
}

/* Padding repeats the last unit. */
void whole_load(const stretch *at, const step *now) {
    const whole_view *from = now->whole;
    size_t width = units_in(at), rows = rows_in(at), period_step = from->period_step;
    for (size_t lane = 0; lane < width; lane++) {
        size_t unit = smaller(at->unit + lane, at->compiled->units - 1);
        const double *series =
            from->values + (from->units ? from->units[unit] : unit) * from->unit_step;
        double *out = address(at, &now->out) + lane;
        if (!from->periods)
            copy_spaced(out, width, series + at->row * period_step, period_step, rows);
        for (size_t row = at->row; from->periods && row < at->row + rows; row++, out += width)
            *out = row < from->lag ? 0 : series[from->periods[row - from->lag] * period_step];
    }
}

void whole_save(const stretch *at, const step *now) {
    size_t width = units_in(at), length = at->varies == SCOPE_UNIT ? 1 : at->compiled->periods;
    for (size_t lane = 0; lane < smaller(width, at->compiled->units - at->unit); lane++)
        copy_spaced(at->compiled->saved + (at->unit + lane) * length + at->row, 1,
                    address(at, &now->a) + lane, width, rows_in(at));
}
