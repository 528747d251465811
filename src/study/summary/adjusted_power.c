#include "study/summary/adjusted_power.h"

#include "algebra/distributions.h"

static const statistic absent = {NAN, NAN};

typedef struct {
    const double *estimates, *errors;
    size_t count;
    double truth;
} t_sample;

/* NaN where the replication failed. */
static double t_against(const t_sample *sample, size_t r, double offset) {
    return sample->errors[r] > 0
               ? fabs(sample->estimates[r] - sample->truth - offset) / sample->errors[r]
               : NAN;
}

static double count_beyond(const t_sample *sample, double offset, double critical) {
    double count = 0;
    for (size_t r = 0; r < sample->count; r++)
        count += t_against(sample, r, offset) > critical;
    return count;
}

/* What power gains for each unit of size, over Hall and Sheather's bandwidth around the level. */
static double trade_off(const t_sample *sample, quantiles *sorted, double level, double offset) {
    double z = level == 0.5 ? 0 : normal_critical(fabs(2 * level - 1));
    double density = exp(-z * z / 2) / sqrt(2 * M_PI), count = (double)sorted->count;
    double reach = cbrt(1.5 * pow(normal_critical(0.95) * density, 2) / ((2 * z * z + 1) * count));
    double low = quantiles_at(sorted, fmax(level - reach, 0), 1);
    double high = quantiles_at(sorted, fmin(level + reach, 1), 1);
    return (count_beyond(sample, offset, low) - count_beyond(sample, offset, high)) /
           (count_beyond(sample, 0, low) - count_beyond(sample, 0, high));
}

/* A replication moves the power by its own rejection of the false value. If it rejects the truth it
 * also raises the critical value, which takes back `slope` of that. */
static double error_of_power(const t_sample *sample, double offset, double critical, double slope) {
    double count = 0, sum = 0, squares = 0;
    for (size_t r = 0; r < sample->count; r++) {
        if (isnan(t_against(sample, r, 0)))
            continue;
        double influence = (t_against(sample, r, offset) > critical) -
                           slope * (t_against(sample, r, 0) > critical);
        count++;
        sum += influence;
        squares += influence * influence;
    }
    return sqrt(fmax(squares - sum * sum / count, 0) / (count * (count - 1)));
}

statistic adjusted_power(value_store *store, const cell *at, size_t which, size_t term_number,
                         double offset) {
    const study *plan = store->ledger->plan;
    if (which == NOT_FOUND || !(summary_accuracy(store->ledger, at, term_number).rmse.value > 0))
        return absent;
    const output *intervals = &plan->outputs[which];
    t_sample sample = {
        value_store_estimates(store, at, term_number),
        store->rows[intervals->first_row + ROW_FIRST_VALUE + ROWS_PER_INTERVAL * term_number],
        plan->share, at->declared.terms.values[term_number]};
    size_t count = 0;
    for (size_t r = 0; r < sample.count; r++)
        if (!isnan(t_against(&sample, r, 0)))
            store->sorted.values[count++] = t_against(&sample, r, 0);

    /* Too few, if no test on them can have that size. */
    double level = intervals->rule.level;
    if ((double)count * (1 - level) < 1 - 1e-9)
        return absent;
    quantiles_reset(&store->sorted, count);
    double critical = quantiles_at(&store->sorted, level, 1);
    return (statistic){count_beyond(&sample, offset, critical) / (double)count,
                       error_of_power(&sample, offset, critical,
                                      trade_off(&sample, &store->sorted, level, offset))};
}
