#include "study/summary/distribution.h"

#include <math.h>

static const statistic absent = {NAN, NAN}, exact = {0, 0};

static bool is_kept(const value_store *store, const tally_rule *rule, size_t row) {
    if (store->keeps_all || row < ROW_FIRST_VALUE)
        return store->keeps_all;
    row -= ROW_FIRST_VALUE;
    return rule->layout == LAYOUT_ESTIMATES ||
           (store->keeps_errors && layout_has_intervals(rule->layout) &&
            row < ROWS_PER_INTERVAL * rule->terms && row % ROWS_PER_INTERVAL == 0);
}

bool value_store_init(value_store *store, problem *why) {
    const study *plan = store->ledger->plan;
    store->rows = ARENA_NEW(&store->memory, double *, plan->row_count);
    quantiles_init(&store->sorted, &store->memory, plan->share);
    for (const output *what = plan->outputs; what < plan->outputs + plan->output_count; what++) {
        for (size_t row = 0; row < what->rows; row++) {
            if (!is_kept(store, &what->rule, row))
                continue;
            double *values = ARENA_NEW(&store->memory, double, plan->share);
            if (store->memory.failed)
                return NO_MEMORY(why);
            for (size_t r = 0; !store->leaves_gaps && r < plan->share; r++)
                values[r] = NAN;
            store->rows[what->first_row + row] = values;
        }
    }
    return !store->memory.failed || NO_MEMORY(why);
}

bool value_store_take(void *store, value_tile tile, const void *values, problem *why) {
    (void)why;
    double **rows = ((value_store *)store)->rows + tile.row;
    for (size_t row = 0; row < tile.rows; row++)
        if (rows[row])
            memcpy(rows[row] + tile.first, (const double *)values + row * tile.count,
                   tile.count * sizeof(double));
    return true;
}

const double *value_store_estimates(const value_store *store, const cell *at, size_t term_number) {
    return store->rows[store->ledger->plan->outputs[cell_estimates(at)].first_row +
                       ROW_FIRST_VALUE + term_number];
}

static void gather_errors(value_store *store, const cell *at, size_t term_number, bool absolute) {
    const double *estimates = value_store_estimates(store, at, term_number);
    size_t count = 0;
    for (size_t r = 0; r < store->ledger->plan->share; r++) {
        double error = estimates[r] - at->declared.terms.values[term_number];
        if (!isnan(error))
            store->sorted.values[count++] = absolute ? fabs(error) : error;
    }
    quantiles_reset(&store->sorted, count);
}

/* The error is from the quantiles two binomial errors to each side, which needs no density. */
static statistic quantile_of(quantiles *sorted, double share) {
    double reach = 2 * sqrt(share * (1 - share) / (double)sorted->count);
    statistic found = {quantiles_at(sorted, share, 1), NAN};
    if (share > reach && share + reach < 1)
        found.mcse =
            (quantiles_at(sorted, share + reach, 1) - quantiles_at(sorted, share - reach, 1)) / 4;
    return found;
}

error_quantiles distribution_quantiles(value_store *store, const cell *at, size_t term_number) {
    if (declaration_estimates(&at->declared))
        gather_errors(store, at, term_number, false);
    if (!declaration_estimates(&at->declared) || !store->sorted.count)
        return (error_quantiles){absent, absent, absent, absent};
    if (summary_accuracy(store->ledger, at, term_number).rmse.value == 0)
        return (error_quantiles){exact, exact, exact, exact};
    error_quantiles found = {.median = quantile_of(&store->sorted, 0.5),
                             .low = quantile_of(&store->sorted, 0.05),
                             .high = quantile_of(&store->sorted, 0.95)};
    gather_errors(store, at, term_number, true);
    found.median_absolute = quantile_of(&store->sorted, 0.5);
    return found;
}

/* By the delta method on the two mean squares, whose errors largely cancel. */
statistic distribution_relative_rmse(const value_store *store, const cell *at,
                                     const cell *reference, size_t term_number) {
    if (!reference)
        return absent;
    size_t their_term =
        declaration_term(&reference->declared, at->declared.terms.names[term_number]);
    if (!(summary_accuracy(store->ledger, reference, their_term).rmse.value > 0))
        return absent;
    if (summary_accuracy(store->ledger, at, term_number).rmse.value == 0)
        return exact;
    const double *ours = value_store_estimates(store, at, term_number),
                 *theirs = value_store_estimates(store, reference, their_term);
    double our_truth = at->declared.terms.values[term_number];
    double their_truth = reference->declared.terms.values[their_term];
    double count = 0, above = 0, below = 0, spread = 0;
    for (size_t r = 0; r < store->ledger->plan->share; r++)
        if (!isnan(ours[r] + theirs[r])) {
            count++;
            above += pow(ours[r] - our_truth, 2);
            below += pow(theirs[r] - their_truth, 2);
        }
    for (size_t r = 0; r < store->ledger->plan->share; r++)
        if (!isnan(ours[r] + theirs[r]))
            spread += pow(
                pow(ours[r] - our_truth, 2) / above - pow(theirs[r] - their_truth, 2) / below, 2);
    double ratio = sqrt(above / below);
    return (statistic){ratio, count > 1 ? ratio / 2 * sqrt(spread * count / (count - 1)) : NAN};
}
