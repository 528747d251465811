#include "study/tally/tally.h"

#include "study/tally/exact_sum.h"

#include <math.h>

size_t tally_rows(const tally_rule *rule) {
    size_t terms = rule->terms;
    const size_t rows[] = {[LAYOUT_ESTIMATES] = terms,
                           [LAYOUT_INTERVALS] = ROWS_PER_INTERVAL * terms + 1,
                           [LAYOUT_TEST] = 2,
                           [LAYOUT_T_INTERVALS] = (ROWS_PER_INTERVAL + 1) * terms,
                           [LAYOUT_POWER] = terms,
                           [LAYOUT_CHOICE] = 1,
                           [LAYOUT_COUNTS] = rule->counts};
    return ROW_FIRST_VALUE + rows[rule->layout];
}

static size_t sums_each(tally_layout layout) {
    return layout == LAYOUT_ESTIMATES     ? SUMS_PER_ESTIMATE
           : layout_has_intervals(layout) ? SUMS_PER_INTERVAL
           : layout == LAYOUT_COUNTS      ? 2
                                          : 1;
}

static size_t sum_at(tally_layout layout, size_t item, size_t which) {
    return TALLY_SUMS + (item * sums_each(layout) + which) * EXACT_WORDS;
}

static size_t items_of(const tally_rule *rule) {
    return rule->layout == LAYOUT_TEST     ? 1
           : rule->layout == LAYOUT_CHOICE ? rule->choices
           : rule->layout == LAYOUT_COUNTS ? rule->counts
                                           : rule->terms;
}

size_t tally_words(const tally_rule *rule) {
    return sum_at(rule->layout, items_of(rule), 0);
}

static void add_term(int64_t *tally, const tally_rule *rule, const double *values, size_t j,
                     double estimate) {
    double error = estimate - rule->truths[j], square = error * error;
    double parts[SUMS_PER_INTERVAL] = {error, square, square * error, square * square, fabs(error)};
    if (layout_has_intervals(rule->layout)) {
        const double *interval = values + ROWS_PER_INTERVAL * j;
        double se = interval[0], length = interval[2] - interval[1];
        parts[SUM_COVERED] = interval[1] <= rule->truths[j] && rule->truths[j] <= interval[2];
        parts[SUM_LENGTH] = length;
        parts[SUM_LENGTH_2] = length * length;
        parts[SUM_SE] = se;
        parts[SUM_SE_2] = se * se;
        parts[SUM_SE_ERROR] = se * error;
        parts[SUM_SE_ERROR_2] = se * square;
        parts[SUM_LAST_ROW] =
            values[ROWS_PER_INTERVAL * rule->terms + (rule->layout == LAYOUT_T_INTERVALS ? j : 0)];
    }
    int64_t *sums = tally + sum_at(rule->layout, j, 0);
    for (size_t k = 0; k < sums_each(rule->layout); k++)
        if (parts[k] != 0)
            exact_sum_add(sums + k * EXACT_WORDS, parts[k]);
}

static void add_count(int64_t *sums, double count) {
    if (count == 0)
        return;
    exact_sum_add(sums, count);
    exact_sum_add(sums + EXACT_WORDS, count * count);
}

void tally_add(int64_t *tally, const tally_rule *rule, const double *values,
               const double *estimates) {
    tally[(size_t)values[ROW_STATUS]]++;
    if (values[ROW_STATUS] != SCCE_OK)
        return;
    values += ROW_FIRST_VALUE;
    for (size_t item = 0; item < items_of(rule); item++) {
        int64_t *events = tally + sum_at(rule->layout, item, SUM_EVENTS);

        /* The slack keeps a p-value of exactly 1 - level on the rejecting side. */
        if (rule->layout == LAYOUT_TEST)
            exact_sum_add(events, values[1] <= 1 - rule->level + 1e-12);
        else if (rule->layout == LAYOUT_COUNTS)
            add_count(events, values[item]);
        else if (rule->layout != LAYOUT_POWER && rule->layout != LAYOUT_CHOICE)
            add_term(tally, rule, values, item, estimates[item]);
        else if (rule->layout == LAYOUT_POWER ? values[item] != 0 : values[0] == (double)item)
            exact_sum_add(events, 1);
    }
}

void tally_note_fault(int64_t *tally, size_t variable) {
    tally[TALLY_FAULTS + variable / 60] |= INT64_C(1) << variable % 60;
}

bool tally_has_fault(const int64_t *tally, size_t variable) {
    return tally[TALLY_FAULTS + variable / 60] >> variable % 60 & 1;
}

void tally_merge(int64_t *tally, const int64_t *other, size_t words) {
    for (size_t i = 0; i < TALLY_SUMS; i++)
        tally[i] = i < TALLY_FAULTS ? tally[i] + other[i] : tally[i] | other[i];
    for (size_t i = TALLY_SUMS; i < words; i += EXACT_WORDS)
        exact_sum_merge(tally + i, other + i);
}

uint64_t tally_replications(const int64_t *tally) {
    uint64_t count = 0;
    for (size_t status = 0; status < TALLY_STATUSES; status++)
        count += (uint64_t)tally[status];
    return count;
}

double tally_mean(const int64_t *tally, tally_layout layout, size_t item, tally_sum which) {
    if (!tally[SCCE_OK])
        return NAN;
    return exact_sum_value(tally + sum_at(layout, item, which)) / (double)tally[SCCE_OK];
}
