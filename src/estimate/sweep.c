/* One pass over the panel that gives every tier its moments. */
#include "estimate/projector.h"

/* Z'Z - (Q'Z)'(Q'Z) loses as many digits as the projection removes. Below this share of its
 * exposure, a moment is unsafe and the residuals are formed. */
static const double smallest_safe_share = 1e-6;

static bool has_cancelled(const double *moments, const double *exposure, size_t variables) {
    lanes margins = {0};
    for (size_t v = 0; v < variables; v++)
        for (size_t lane = 0, at = pair_at(v, v) * LANES; lane < LANES; lane++) {
            double margin = moments[at + lane] - smallest_safe_share * exposure[at + lane];
            margins[lane] = margin < margins[lane] ? margin : margins[lane];
        }
    return lanes_sum(margins) < 0;
}

/* The first dense tier from this one on. */
static tier *dense_from(tier *level) {
    while (level && level->way != ROUTE_DENSE)
        level = level->next;
    return level;
}

/* The last tier whose columns start with all of this one's, so that one product serves them all.
 * A coefficient's bits do not depend on which others are computed with it. */
static const tier *last_heir(const tier *level) {
    for (const tier *next; (next = dense_from(level->next)) && next->parent == level;)
        level = next;
    return level;
}

static size_t inherited_rank(const tier *level) {
    return level->parent ? level->parent->columns.rank : 0;
}

static void guard_block(projector *work, tier *level, const pattern *group, size_t block) {
    size_t variables = work->panel->variables, pairs = pair_count(variables);
    size_t at = (group->first_block + block) * pairs;
    bool is_banded = level->way == ROUTE_BANDED;
    bool cancelled = has_cancelled(level->moments[at],
                                   (is_banded ? level->exposure : work->gram)[at], variables);
    if (cancelled)
        kernels_chosen()->moments(level->moments[at], NULL,
                                  projector_residuals(work, level, group, block), variables,
                                  group->rows, group->rows);
    if (level->splines && (cancelled || !is_banded))
        memcpy(level->exposure[at], work->gram[at], pairs * sizeof(lanes));
}

static void sweep_block(projector *work, const pattern *group, size_t block) {
    const kernels *run = kernels_chosen();
    size_t variables = work->panel->variables, rows = group->rows, first = 0, count = 0;
    size_t at = (group->first_block + block) * pair_count(variables);
    const double *values = panel_block(work->panel, group, block, work->scratch);
    const double *next = block ? values - variables * rows * LANES : NULL;
    tier *last = NULL;
    for (tier *level = dense_from(work->tiers); level;
         last = level, level = dense_from(level->next)) {
        if (!last || level->parent != last) {
            first = inherited_rank(level);
            count = last_heir(level)->columns.rank - first;
            projector_coefficients(last_heir(level), first, count, values, variables, next,
                                   work->sweep_coefficients);
        }

        /* After the product, whose arithmetic hid the wait for the block. */
        if (!last)
            run->moments(work->gram[at], NULL, values, variables, rows, rows);
        run->moments(level->moments[at],
                     level->parent ? level->parent->moments[at] : work->gram[at],
                     work->sweep_coefficients + (inherited_rank(level) - first) * LANES, variables,
                     level->columns.rank - inherited_rank(level), count);
        guard_block(work, level, group, block);
    }
    if (!last)
        run->moments(work->gram[at], NULL, values, variables, rows, rows);
    for (tier *level = work->tiers; level; level = level->next)
        if (level->way == ROUTE_BANDED) {
            banded_moments(level->splines, &work->band_space, values, variables, next,
                           work->gram[at], level->moments[at], level->exposure[at]);
            guard_block(work, level, group, block);
        }
}

/* A dense tier starts from its parent's moments; a banded one needs no other. */
static void choose_routes(projector *work, const pattern *group) {
    projector_use_rows(work, group->periods, group->rows);
    for (tier *level = work->tiers; level; level = level->next) {
        bool is_banded =
            projector_bands_pay(work, level, group) &&
            banded_build(level->splines, &work->source, &work->band_space, &work->space);
        level->way = is_banded ? ROUTE_BANDED : ROUTE_NONE;
        if (is_banded || !level->asked)
            continue;
        projector_columns(work, level, group->periods, group->rows);
        for (tier *line = level; line; line = line->parent)
            line->way = ROUTE_DENSE;
    }
}

static bool has_weight(const pattern *group, const lanes *weights) {
    for (size_t block = 0; block < blocks_for(group->units); block++)
        if (lanes_sum(weights[group->first_block + block]) > 0)
            return true;
    return false;
}

bool projector_sweep(projector *work, const double *series, const double *counts,
                     const lanes *weights) {
    const scce_panel *panel = work->panel;
    work->periods_in_use = NULL;
    if (!basis_set_series(&work->source, series, counts, counts ? panel->magnitudes : NULL))
        return false;
    for (size_t g = 0; g < panel->pattern_count; g++) {
        const pattern *group = &panel->patterns[g];
        bool wanted = has_weight(group, weights);
        if (wanted)
            choose_routes(work, group);
        stopwatch_charge(work->watch, PHASE_BASIS);
        for (tier *level = work->tiers; level; level = level->next)
            level->ranks[g] = !wanted                      ? group->rows
                              : level->way == ROUTE_BANDED ? level->splines->columns
                                                           : level->columns.rank;

        /* Backward, because the blocks written or averaged last are still in cache. */
        for (size_t block = blocks_for(group->units); wanted && block-- > 0;)
            sweep_block(work, group, block);
        stopwatch_charge(work->watch, PHASE_PROJECTION);
    }
    return true;
}
