#include "study/summary/summary.h"

#include "kernels/kernels.h"
#include "study/simulate/reading.h"
#include "study/tally/tally.h"

#include <math.h>

const failure_cause failure_causes[CAUSE_COUNT] = {{SCCE_NOT_FINITE, true, "not_finite"},
                                                   {SCCE_TOO_FEW_PERIODS, true, "too_few_periods"},
                                                   {SCCE_ABSORBED, true, "absorbed"},
                                                   {SCCE_COLLINEAR, true, "collinear"},
                                                   {SCCE_TOO_FEW_UNITS, true, "too_few_units"},
                                                   {SCCE_EXACT_FIT, false, "exact_fit"},
                                                   {SCCE_NOT_APPLICABLE, false, "not_applicable"},
                                                   {SCCE_TOO_LARGE, false, "too_large"},
                                                   {SCCE_NOT_CONVERGED, false, "not_converged"},
                                                   {SCCE_RAISED, false, "raised"},
                                                   {SCCE_CRASHED, false, "crashed"},
                                                   {SCCE_INTERRUPTED, false, "timed_out"}};

const char *summary_cause_text(const cell *at, scce_status cause) {
    if (cause == SCCE_INTERRUPTED)
        return "the function ran out of time";
    if (cause == SCCE_NOT_FINITE && at->declared.method->estimate)
        return "the function gave no usable number";
    if (cause == SCCE_TOO_FEW_PERIODS && !declaration_estimates(&at->declared))
        return "too few periods for the test";
    return cause == SCCE_NOT_APPLICABLE && at->declared.long_run
               ? "the estimated model has no long run"
               : scce_status_text(cause);
}

static const statistic absent = {NAN, NAN};

/* The means of a term's sums, and the central moments of its errors. */
typedef struct {
    double count, mean[SUMS_PER_INTERVAL], variance, fourth;
} error_moments;

/* A difference of means that is within some hundreds of their roundings is zero. */
static double difference(double whole, double part) {
    return whole - part > 1e-13 * whole ? whole - part : 0;
}

static error_moments moments_of(const study_ledger *ledger, size_t which, size_t term_number) {
    const int64_t *tally = ledger_tally(ledger, which);
    tally_layout layout = ledger->plan->outputs[which].rule.layout;
    error_moments m = {.count = (double)tally[SCCE_OK]};
    for (tally_sum k = 0; k < (layout == LAYOUT_ESTIMATES ? SUMS_PER_ESTIMATE : SUMS_PER_INTERVAL);
         k++)
        m.mean[k] = tally_mean(tally, layout, term_number, k);
    double bias = m.mean[SUM_ERROR], square = bias * bias;
    m.variance = difference(m.mean[SUM_ERROR_2], square);
    m.fourth = m.mean[SUM_ERROR_4] - 4 * bias * m.mean[SUM_ERROR_3] +
               6 * square * m.mean[SUM_ERROR_2] - 3 * square * square;

    /* Its terms are up to six times as large, so it needs a digit more. */
    m.fourth = m.fourth > 1e-12 * m.mean[SUM_ERROR_4] ? m.fourth : NAN;
    return m;
}

/* The standard error of a mean, from the variance with divisor n. */
static double error_of(double variance, double count) {
    return count > 1 ? sqrt(variance / (count - 1)) : NAN;
}

static statistic mean_of(double mean, double mean_square, double count) {
    return (statistic){mean, error_of(difference(mean_square, mean * mean), count)};
}

static statistic deviation_of(const error_moments *m) {
    if (m->count < 2)
        return absent;
    double sd = sqrt(m->variance * m->count / (m->count - 1));
    double spread = isnan(m->fourth) ? NAN : difference(m->fourth, m->variance * m->variance);
    return (statistic){sd, sd * error_of(spread, m->count) / (2 * m->variance)};
}

/* A design without noise recovers its slopes up to rounding, which is no error. Each term is set
 * against its own size, since regressors have their own units, and if one slope of a regression is
 * exact then all are. The projection may cost five digits; but where the design has noise, a tiny
 * error is real. */
static bool is_only_rounding(const study_ledger *ledger, const cell *at, size_t term_number) {
    const design *dgp = &at->scenario->dgp;
    const named_numbers *terms = &at->declared.terms;
    double least = INFINITY, largest_error = 0;
    for (size_t j = 0; j < terms->count; j++) {
        if (j != term_number && !at->declared.method->steps)
            continue;
        double rmse = sqrt(moments_of(ledger, cell_estimates(at), j).mean[SUM_ERROR_2]);
        least = terms->values[j] != 0 ? fmin(least, rmse / fabs(terms->values[j])) : least;
        largest_error = fmax(largest_error, rmse);
    }
    if (isinf(least))
        return largest_error <= 1e-11 && !design_has_noise(dgp);
    return least <= 1e-15 || (least <= 1e-11 && !design_has_noise(dgp));
}

accuracy summary_accuracy(const study_ledger *ledger, const cell *at, size_t term_number) {
    error_moments m = {0};
    if (declaration_estimates(&at->declared))
        m = moments_of(ledger, cell_estimates(at), term_number);
    if (!m.count)
        return (accuracy){absent, absent, absent, absent};
    double rmse = sqrt(m.mean[SUM_ERROR_2]);
    if (rmse == 0 || is_only_rounding(ledger, at, term_number))
        return (accuracy){{0, 0}, {0, 0}, {0, 0}, {0, 0}};
    statistic mse = mean_of(m.mean[SUM_ERROR_2], m.mean[SUM_ERROR_4], m.count);
    return (accuracy){.bias = mean_of(m.mean[SUM_ERROR], m.mean[SUM_ERROR_2], m.count),
                      .mae = mean_of(m.mean[SUM_ABSOLUTE_ERROR], m.mean[SUM_ERROR_2], m.count),
                      .rmse = {rmse, mse.mcse / (2 * rmse)},
                      .sd = deviation_of(&m)};
}

/* By the delta method on the mean standard error and the variance, which are correlated. */
static statistic ratio_of(const error_moments *m) {
    double se = m->mean[SUM_SE], bias = m->mean[SUM_ERROR], ratio = se / deviation_of(m).value;
    if (!isfinite(ratio))
        return absent;
    double joint = m->mean[SUM_SE_ERROR_2] - 2 * bias * m->mean[SUM_SE_ERROR] + bias * bias * se;
    double relative = (m->mean[SUM_SE_2] / (se * se) - 1) +
                      (m->fourth / (m->variance * m->variance) - 1) / 4 -
                      (joint / (se * m->variance) - 1);
    return (statistic){ratio, ratio * error_of(relative, m->count)};
}

interval_quality summary_intervals(const study_ledger *ledger, size_t which, size_t term_number) {
    if (which == NOT_FOUND)
        return (interval_quality){absent, absent, absent, absent, NAN, NAN};
    error_moments m = moments_of(ledger, which, term_number);
    double missed = (m.count - rint(m.count * m.mean[SUM_COVERED])) / m.count;
    bool has_degrees = ledger->plan->outputs[which].rule.layout == LAYOUT_T_INTERVALS;
    return (interval_quality){.coverage =
                                  mean_of(m.mean[SUM_COVERED], m.mean[SUM_COVERED], m.count),
                              .size = mean_of(missed, missed, m.count),
                              .length = mean_of(m.mean[SUM_LENGTH], m.mean[SUM_LENGTH_2], m.count),
                              .se_ratio = ratio_of(&m),
                              .failed_resamples = has_degrees ? NAN : m.mean[SUM_LAST_ROW],
                              .degrees = has_degrees ? m.mean[SUM_LAST_ROW] : NAN};
}

statistic summary_rate(const study_ledger *ledger, size_t which, size_t item) {
    if (which == NOT_FOUND)
        return absent;
    const int64_t *tally = ledger_tally(ledger, which);
    double rate = tally_mean(tally, ledger->plan->outputs[which].rule.layout, item, SUM_EVENTS);
    return mean_of(rate, rate, (double)tally[SCCE_OK]);
}

statistic summary_mean(const study_ledger *ledger, size_t which, size_t item) {
    if (which == NOT_FOUND)
        return absent;
    const int64_t *tally = ledger_tally(ledger, which);
    return mean_of(tally_mean(tally, LAYOUT_COUNTS, item, SUM_ERROR),
                   tally_mean(tally, LAYOUT_COUNTS, item, SUM_ERROR_2), (double)tally[SCCE_OK]);
}

uint64_t summary_failed(const study_ledger *ledger, size_t which) {
    const int64_t *tally = ledger_tally(ledger, which);
    return tally_replications(tally) - (uint64_t)tally[SCCE_OK];
}

void summary_faults(const study_ledger *ledger, const cell *at, text *out) {
    const design *dgp = &at->scenario->dgp;
    for (size_t v = 0; v <= design_mask(dgp); v++)
        if (tally_has_fault(ledger_tally(ledger, at->outputs[0]), v))
            text_list(out, design_fault_name(dgp, v));
}

void summary_cautions(const study_ledger *ledger, remarks *said) {
    const study *plan = ledger->plan;
    size_t unidentified = 0, failing = 0;
    for (const cell *at = plan->cells; at < plan->cells + plan->cell_count; at++) {
        unidentified += !at->identified;
        failing += at->identified && summary_failed(ledger, at->outputs[0]);
    }
    if (unidentified)
        REMARK(said, REMARK_METHOD, "%zu of the cells are not identified, and are marked so",
               unidentified);
    if (failing)
        REMARK(said, REMARK_WARNING, "replications failed in %zu of the cells; scce table says why",
               failing);
    if (ledger->kernels & 1U << ISA_GENERIC && ledger->kernels != 1U << ISA_GENERIC)
        remarks_add(said, REMARK_WARNING,
                    "generic and vector kernels both took part, so the last digits depend on which "
                    "computed what; SCCE_ISA chooses one");
}
