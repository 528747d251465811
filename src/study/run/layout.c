#include "study/run/layout.h"

bool layout_can_tally(const double *values, size_t count) {
    bool finite = true;
    for (size_t i = 0; i < count; i++)
        finite &= fabs(values[i]) < LARGEST_TALLIED;
    return finite;
}

void layout_failure(const output *what, scce_status cause, double *rows) {
    rows[ROW_STATUS] = cause;
    for (size_t row = ROW_FIRST_VALUE; row < what->rows; row++)
        rows[row] = NAN;
}

static scce_status copy_values(double *values, const double *from, size_t count) {
    memcpy(values, from, count * sizeof *values);
    return layout_can_tally(from, count) ? SCCE_OK : SCCE_NOT_FINITE;
}

static scce_status put_intervals(const measure_outcome *found, const tally_rule *rule,
                                 double *values) {
    if (found->status)
        return found->status;
    for (size_t j = 0; j < rule->terms; j++) {
        if (!(found->se[j] < LARGEST_TALLIED &&
              found->high[j] - found->low[j] < 1e10 * LARGEST_TALLIED))
            return SCCE_NOT_FINITE;
        if (rule->layout == LAYOUT_POWER) {
            double hypothesis = rule->truths[j] + rule->offset;
            *values++ = hypothesis < found->low[j] || hypothesis > found->high[j];
        } else {
            *values++ = found->se[j];
            *values++ = found->low[j];
            *values++ = found->high[j];
        }
    }
    if (rule->layout == LAYOUT_INTERVALS)
        *values = (double)found->failed_resamples;
    if (rule->layout == LAYOUT_T_INTERVALS)
        memcpy(values, found->degrees, rule->terms * sizeof *values);
    return SCCE_OK;
}

static scce_status put_values(const output *what, const outcome *found,
                              const measure_outcome *measured, double *values) {
    const tally_rule *rule = &what->rule;
    if (rule->layout == LAYOUT_TEST) {
        values[0] = measured->test.statistic;
        values[1] = measured->test.p_value;
        return measured->status;
    }
    if (found->status || !layout_can_tally(found->estimates, rule->terms))
        return found->status ? found->status : SCCE_NOT_FINITE;
    if (what->kind)
        return put_intervals(measured, rule, values);
    return copy_values(
        values, rule->layout == LAYOUT_ESTIMATES ? found->estimates : found->findings + what->item,
        what->rows - ROW_FIRST_VALUE);
}

void layout_outcome(const output *what, const outcome *found, size_t measure_number, double *rows) {
    scce_status status =
        put_values(what, found, found->measures + measure_number, rows + ROW_FIRST_VALUE);
    rows[ROW_STATUS] = status;
    if (status)
        layout_failure(what, status, rows);
}
