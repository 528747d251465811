#include "estimate/record/outcome.h"

#include "algebra/distributions.h"

void outcome_init(outcome *found, const declaration *declared, arena *memory) {
    size_t terms = declared->terms.count, measures = declared->measure_count;
    double *next = ARENA_NEW(memory, double, (1 + 4 * measures) * terms + declared->finding_count);
    *found = (outcome){.measures = ARENA_NEW(memory, measure_outcome, measures)};
    if (memory->failed)
        return;
    for (size_t m = 0; m < measures; m++, next += 4 * terms)
        found->measures[m] = (measure_outcome){
            .se = next, .low = next + terms, .high = next + 2 * terms, .degrees = next + 3 * terms};
    found->estimates = next;
    found->findings = next + terms;
}

void outcome_fail(outcome *found, const declaration *declared, scce_status cause) {
    found->status = cause;
    for (size_t m = 0; m < declared->measure_count; m++)
        found->measures[m].status = cause;
}

double critical_value(critical_memory *last, double level, double degrees) {
    bool known = last->level == level;
    if (!known) {
        last->level = level;
        last->normal = normal_critical(level);
    }
    if (!known || last->degrees != degrees) {
        last->degrees = degrees;
        last->value = degrees ? student_critical(level, last->normal, degrees) : last->normal;
    }
    return last->value;
}

static double mean_of(const double *values, size_t count) {
    double mean = 0;
    for (size_t r = 0; r < count; r++)
        mean += values[r] / (double)count;
    return mean;
}

double resampling_covariance(const quantiles *a, const quantiles *b, size_t count) {
    double left = mean_of(a->values, count), right = mean_of(b->values, count), sum = 0;
    for (size_t r = 0; r < count; r++)
        sum += (a->values[r] - left) * (b->values[r] - right);
    return sum / (double)(count - 1);
}

void resampling_interval(quantiles *estimates, size_t count, double level, double *low,
                         double *high) {
    quantiles_reset(estimates, count);
    *low = quantiles_at(estimates, 1 - level, 2);
    *high = quantiles_at(estimates, 1 + level, 2);
}

void intervals_clear(slope_intervals *out) {
    for (size_t j = 0; j < SCCE_MAX_REGRESSORS; j++)
        out->se[j] = out->low[j] = out->high[j] = out->degrees[j] = NAN;
}
