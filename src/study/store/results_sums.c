#include "study/store/results_sums.h"

#include <math.h>

summation summation_start(const results_reader *reader, const study *plan, arena *memory) {
    return (summation){
        .reader = reader,
        .plan = plan,
        .values = arena_array(memory, MOST_OUTPUT_ROWS, VALUES_AT_ONCE * sizeof(double)),
        .estimates = arena_array(memory, MOST_OUTPUT_ROWS, VALUES_AT_ONCE * sizeof(double))};
}

static const output *planned(const summation *work, size_t which) {
    const study *plan = work->plan;
    return &plan->outputs[hash_map_find(&plan->output_numbers, work->reader->outputs[which].id)];
}

/* An estimate is stored before its intervals. */
size_t summation_basis(const summation *work, size_t which) {
    const output *what = planned(work, which);
    hash wanted = work->plan->cells[what->cell].declared.identity;
    for (size_t i = which; layout_has_intervals(what->rule.layout) && i-- > 0;)
        if (hash_equal(work->reader->outputs[i].id, wanted))
            return i;
    return which;
}

static bool read_rows(const summation *work, size_t which, value_tile span, double *out) {
    const stored_output *what = &work->reader->outputs[which];
    problem ignored;
    return results_read(work->reader,
                        (value_tile){what->first_row, what->rows, span.first, span.count}, out,
                        &ignored);
}

static bool is_status(double value) {
    return value >= 0 && value < TALLY_STATUSES && value == floor(value);
}

/* What the tally would not show: a failure has no values, and no statistic is exactly zero. */
static bool is_possible(const output *what, const double *rows) {
    double status = rows[ROW_STATUS];
    for (size_t row = ROW_FIRST_VALUE; row < what->rows; row++)
        if ((bool)isnan(rows[row]) != (status != SCCE_OK))
            return false;
    return what->rule.layout != LAYOUT_TEST || rows[ROW_FIRST_VALUE] != 0;
}

bool summation_run(const summation *work, size_t which, uint64_t count, int64_t *tally) {
    const output *what = planned(work, which);
    size_t basis = summation_basis(work, which);
    bool needs_estimates = basis != which || what->rule.layout == LAYOUT_ESTIMATES;
    const double *estimates = basis == which ? work->values : work->estimates;
    for (uint64_t first = 0; first < count; first += VALUES_AT_ONCE) {
        value_tile span = {.first = first, .count = smaller(VALUES_AT_ONCE, count - first)};
        if ((basis != which && !read_rows(work, basis, span, work->estimates)) ||
            !read_rows(work, which, span, work->values))
            return false;
        for (size_t r = 0; r < span.count; r++) {
            double rows[MOST_OUTPUT_ROWS], slopes[MOST_TERMS] = {0};
            rows[ROW_STATUS] = NAN;
            for (size_t row = 0; row < what->rows; row++)
                rows[row] = work->values[row * span.count + r];
            for (size_t j = 0; needs_estimates && j < what->rule.terms; j++)
                slopes[j] = estimates[(ROW_FIRST_VALUE + j) * span.count + r];
            if (!is_status(rows[ROW_STATUS]) || (work->doubts && !is_possible(what, rows)))
                return false;
            tally_add(tally, &what->rule, rows, slopes);
        }
    }
    return true;
}
