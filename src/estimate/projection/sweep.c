/* One pass over the panel that gives every tier its moments. */
#include "estimate/projection/projector.h"

/* Z'Z - (Q'Z)'(Q'Z) loses as many digits as the projection removes. Below this share of its
 * error scale, a moment is unsafe and the residuals are formed. */
static const double smallest_safe_share = 1e-6;

static bool has_cancelled(const double *moments, const double *error_scale, size_t variables) {
    lanes margins = {0};
    for (size_t v = 0; v < variables; v++) {
        size_t at = pair_at(v, v) * LANES;
        UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
            double margin = moments[at + lane] - smallest_safe_share * error_scale[at + lane];
            margins[lane] = margin < margins[lane] ? margin : margins[lane];
        }
    }
    return lanes_sum(margins) < 0;
}

/* The first dense tier from this one on. */
static sieve_tier *dense_from(sieve_tier *tier) {
    while (tier && tier->way != ROUTE_DENSE)
        tier = tier->next;
    return tier;
}

/* The last tier whose columns start with all of this one's, so that one product serves them all.
 * A coefficient's bits do not depend on which others are computed with it. */
static const sieve_tier *last_descendant(const sieve_tier *tier) {
    for (const sieve_tier *next; (next = dense_from(tier->next)) && next->parent == tier;)
        tier = next;
    return tier;
}

static size_t inherited_rank(const sieve_tier *tier) {
    return tier->parent ? tier->parent->columns.rank : 0;
}

/* The variables' coefficients are `apart` rows from each other. */
static void keep_coefficients(const projector *work, sieve_tier *tier, size_t block,
                              const double *coefficients, size_t count, size_t apart) {
    size_t variables = work->panel->variables;
    for (size_t v = 0; tier->kept && v < variables; v++)
        memcpy(tier->kept + (block * variables + v) * count, coefficients + v * apart * LANES,
               count * sizeof(lanes));
}

static void guard_block(projector *work, sieve_tier *tier, const unit_pattern *pattern,
                        size_t block) {
    size_t variables = work->panel->variables, pairs = pair_count(variables);
    size_t at = (pattern->first_block + block) * pairs;
    bool is_banded = tier->way == ROUTE_BANDED;
    bool cancelled = has_cancelled(tier->moments[at],
                                   (is_banded ? tier->error_scale : work->gram)[at], variables);
    tier->lost_digits |= is_banded && cancelled;
    if (cancelled)
        kernels_chosen()->moments(tier->moments[at], NULL,
                                  projector_residuals(work, tier, pattern, block), variables,
                                  pattern->rows, pattern->rows);
    if (tier->splines && (cancelled || !is_banded))
        memcpy(tier->error_scale[at], work->gram[at], pairs * sizeof(lanes));
}

static void find_gram(projector *work, size_t at, const double *values, size_t rows) {
    size_t variables = work->panel->variables;
    if (work->known_gram)
        memcpy(work->gram[at], work->known_gram[at], pair_count(variables) * sizeof(lanes));
    else
        kernels_chosen()->moments(work->gram[at], NULL, values, variables, rows, rows);
}

static void sweep_block(projector *work, const unit_pattern *pattern, size_t block) {
    const kernels *run = kernels_chosen();
    size_t variables = work->panel->variables, rows = pattern->rows, first = 0, count = 0;
    size_t at = (pattern->first_block + block) * pair_count(variables);
    const double *values = panel_block(work->panel, pattern, block, work->scratch);

    /* The first product fetches the next block. */
    const double *next = block ? values - variables * rows * LANES : NULL;

    sieve_tier *last = NULL;
    for (sieve_tier *tier = dense_from(work->tiers); tier;
         last = tier, tier = dense_from(tier->next)) {
        if (!last || tier->parent != last) {
            first = inherited_rank(tier);
            count = last_descendant(tier)->columns.rank - first;
            projector_coefficients(last_descendant(tier), first, count, values, variables, next,
                                   work->sweep_coefficients);
            next = NULL;
        }

        /* After the product, whose arithmetic hid the wait for the block. */
        if (!last)
            find_gram(work, at, values, rows);
        const double *own = work->sweep_coefficients + (inherited_rank(tier) - first) * LANES;
        size_t added = tier->columns.rank - inherited_rank(tier);
        run->moments(tier->moments[at], tier->parent ? tier->parent->moments[at] : work->gram[at],
                     own, variables, added, count);
        keep_coefficients(work, tier, block, own, added, count);
        guard_block(work, tier, pattern, block);
    }
    if (!last)
        find_gram(work, at, values, rows);
    for (sieve_tier *tier = work->tiers; tier; tier = tier->next)
        if (tier->way == ROUTE_BANDED) {
            banded_moments(tier->splines, &work->band_space, values, variables, next,
                           work->gram[at], tier->moments[at], tier->error_scale[at]);
            next = NULL;
            keep_coefficients(work, tier, block, work->band_space.coefficients,
                              tier->splines->columns, tier->splines->columns);
            guard_block(work, tier, pattern, block);
        }
}

/* A dense tier starts from its parent's moments; a banded one needs no other. */
static void choose_routes(projector *work, const unit_pattern *pattern) {
    projector_use_rows(work, pattern->periods, pattern->rows);
    for (sieve_tier *tier = work->tiers; tier; tier = tier->next) {
        bool is_banded =
            projector_bands_pay(work, tier, pattern) &&
            banded_build(tier->splines, &work->source, &work->band_space, &work->space);
        tier->lost_digits = false;
        tier->way = is_banded ? ROUTE_BANDED : ROUTE_NONE;
        if (is_banded || !tier->asked)
            continue;
        projector_columns(work, tier, pattern->periods, pattern->rows);
        for (sieve_tier *line = tier; line; line = line->parent)
            line->way = ROUTE_DENSE;
    }
}

static bool has_weight(const unit_pattern *pattern, const lanes *weights) {
    for (size_t block = 0; block < blocks_for(pattern->units); block++)
        if (lanes_sum(weights[pattern->first_block + block]) > 0)
            return true;
    return false;
}

bool projector_sweep(projector *work, const double *series, const double *counts,
                     const double *magnitudes, const lanes *weights) {
    const scce_panel *panel = work->panel;
    work->periods_in_use = NULL;
    if (!basis_set_series(&work->source, series, counts, magnitudes))
        return false;
    for (size_t g = 0; g < panel->pattern_count; g++) {
        const unit_pattern *pattern = &panel->patterns[g];
        bool wanted = has_weight(pattern, weights);
        if (wanted)
            choose_routes(work, pattern);
        stopwatch_charge(work->timer, PHASE_BASIS);
        for (sieve_tier *tier = work->tiers; tier; tier = tier->next)
            tier->ranks[g] = !wanted                     ? pattern->rows
                             : tier->way == ROUTE_BANDED ? tier->splines->columns
                                                         : tier->columns.rank;

        /* Backward, because the blocks written or averaged last are still in cache. */
        for (size_t block = blocks_for(pattern->units); wanted && block-- > 0;)
            sweep_block(work, pattern, block);
        stopwatch_charge(work->timer, PHASE_PROJECTION);
    }
    return true;
}
