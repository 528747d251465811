#include "study/summary/distribution.h"

#include <math.h>

static const statistic absent = {NAN, NAN}, exact = {0, 0};

/* Within a group, which thousands of experiments may share. Outside a cell's own experiment, only
 * the first cell of each kind can be its reference. */
struct cell_links {
    size_t first_of_experiment, next_kind;
};

static hash kind_of(const cell *at) {
    const declaration *declared = &at->declared;
    hash kind = hash_text(hash_word((hash){0, 0}, at->group), declared->method->name);
    for (option_id id = 0; id < OPTION_COUNT; id++)
        kind = hash_text(kind, declared->options.words[id] ? declared->options.words[id] : "");
    for (size_t j = 0; j < declared->terms.count; j++)
        kind = hash_text(kind, declared->terms.names[j]);
    return kind;
}

static bool link_cells(const study *plan, struct cell_links *links) {
    hash_map kinds = {0};
    bool linked = true;
    for (const cell_group *group = plan->groups; group < plan->groups + plan->group_count;
         group++) {
        size_t first = group->first_cell, last_kind = first;
        for (size_t c = first; linked && c != NOT_FOUND; c = plan->cells[c].next_in_group) {
            size_t known = kinds.count, kind = hash_map_add(&kinds, kind_of(&plan->cells[c]));
            linked = kind != NOT_FOUND;
            first = plan->cells[c].experiment == plan->cells[first].experiment ? first : c;
            if (kind == known) {
                links[last_kind].next_kind = c;
                last_kind = c;
            }
            links[c] = (struct cell_links){first, NOT_FOUND};
        }
    }
    hash_map_free(&kinds);
    return linked;
}

bool value_store_init(value_store *store, problem *why) {
    const study *plan = store->ledger->plan;
    store->links = ARENA_NEW(&store->memory, struct cell_links, plan->cell_count);
    if (!store->links || !link_cells(plan, store->links))
        return NO_MEMORY(why);
    store->rows = ARENA_NEW(&store->memory, double *, plan->row_count);
    quantiles_init(&store->sorted, &store->memory, plan->share);
    for (const output *what = plan->outputs; what < plan->outputs + plan->output_count; what++) {
        if (what->rule.layout != LAYOUT_ESTIMATES && !store->keeps_all)
            continue;
        for (size_t row = store->keeps_all ? 0 : ROW_FIRST_VALUE; row < what->rows; row++) {
            double *values = ARENA_NEW(&store->memory, double, plan->share);
            if (store->memory.failed)
                return NO_MEMORY(why);
            for (size_t r = 0; r < plan->share; r++)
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

static const double *estimates_of(const value_store *store, const cell *at, size_t term_number) {
    return store->rows[store->ledger->plan->outputs[cell_estimates(at)].first_row +
                       ROW_FIRST_VALUE + term_number];
}

static void gather_errors(value_store *store, const cell *at, size_t term_number, bool absolute) {
    const double *estimates = estimates_of(store, at, term_number);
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

/* Each option that agrees counts for more than being in the same experiment. */
static size_t likeness(const cell *a, const cell *b) {
    size_t score = 1 + (a->experiment == b->experiment);

    for (option_id id = 0; id < OPTION_COUNT; id++)
        if (a->declared.options.words[id] && b->declared.options.words[id] &&
            !strcmp(a->declared.options.words[id], b->declared.options.words[id]))
            score += 2;
    return score;
}

static bool has_term_of(const cell *other, const cell *at, size_t term_number) {
    return declaration_estimates(&other->declared) &&
           declaration_term(&other->declared, at->declared.terms.names[term_number]) <
               other->declared.terms.count;
}

static const cell *likelier(const cell *best, const cell *other, const cell *at, size_t term_number,
                            const estimator *method) {
    return other->declared.method == method && has_term_of(other, at, term_number) &&
                   (!best || likeness(at, other) > likeness(at, best))
               ? other
               : best;
}

const cell *distribution_reference(const value_store *store, const cell *at, size_t term_number,
                                   const estimator *method) {
    if (at->declared.method == method || !declaration_estimates(&at->declared))
        return declaration_estimates(&at->declared) ? at : NULL;
    const study *plan = store->ledger->plan;
    const cell *best = NULL, *cells = plan->cells;
    for (size_t c = store->links[at - cells].first_of_experiment;
         c != NOT_FOUND && cells[c].experiment == at->experiment; c = cells[c].next_in_group)
        best = likelier(best, &cells[c], at, term_number, method);
    for (size_t c = plan->groups[at->group].first_cell; c != NOT_FOUND;
         c = store->links[c].next_kind)
        best = likelier(best, &cells[c], at, term_number, method);
    return best;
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
    const double *ours = estimates_of(store, at, term_number),
                 *theirs = estimates_of(store, reference, their_term);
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
