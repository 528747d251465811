#include "estimate/projector.h"

/* Z'Z - (Q'Z)'(Q'Z) loses as many digits as the projection removes. Past this share of a sum of
 * squares, the residuals are formed. */
static const double smallest_safe_share = 1e-6;

bool projector_init(projector *work, arena *memory, const scce_panel *panel, size_t series) {
    size_t block = panel->variables * panel->periods * LANES;
    *work =
        (projector){.panel = panel,
                    .memory = memory,
                    .gram = ARENA_NEW(memory, lanes, panel->blocks * pair_count(panel->variables)),
                    .residuals = ARENA_NEW(memory, double, block),
                    .scratch = ARENA_NEW(memory, double, block)};
    return basis_init(&work->source, memory, series, panel->periods);
}

/* An odd number of cache lines, so that a column's values do not all fall in one cache set. */
static size_t stride_for(size_t columns) {
    return padded(columns + LANES) | LANES;
}

double projector_tier_bytes(size_t columns, size_t variables, size_t units, size_t periods) {
    return sizeof(double) * ((double)periods * (double)stride_for(columns) +
                             (double)padded(units) * (double)pair_count(variables));
}

tier *projector_tier(projector *work, sieve shape) {
    sieve above;
    tier *parent = sieve_parent(shape, &above) ? projector_tier(work, above) : NULL;
    tier **link = &work->tiers;
    for (; *link; link = &(*link)->next)
        if ((*link)->shape.degree == shape.degree && (*link)->shape.knots == shape.knots &&
            (*link)->shape.linear_only == shape.linear_only)
            return *link;
    const scce_panel *panel = work->panel;
    size_t stride = stride_for(sieve_columns(shape, work->source.count));
    tier made = {
        .shape = shape,
        .parent = parent,
        .columns = {.q = ARENA_NEW(work->memory, double, panel->periods *stride), .stride = stride},
        .ranks = ARENA_NEW(work->memory, size_t, panel->pattern_count),
        .moments = ARENA_NEW(work->memory, lanes, panel->blocks * pair_count(panel->variables))};
    *link = ARENA_NEW(work->memory, tier, 1);
    if (*link)
        **link = made;
    return *link;
}

bool projector_finish(projector *work) {
    size_t widest = 0;
    for (const tier *level = work->tiers; level; level = level->next)
        widest = larger(widest, sieve_columns(level->shape, work->source.count));
    size_t size = work->panel->variables * widest * LANES;
    work->coefficients = ARENA_NEW(work->memory, double, size);
    work->sweep_coefficients = ARENA_NEW(work->memory, double, size);
    return orthonormal_init(&work->space, work->memory, work->panel->periods, widest);
}

static void build_tier(projector *work, tier *level) {
    column_set *set = &level->columns;
    const column_set *inherited = level->parent ? &level->parent->columns : NULL;
    set->rows = work->source.rows;
    set->rank = inherited ? inherited->rank : 0;
    for (size_t first = 0; first < set->rank; first += LANES)
        for (size_t t = 0; t < set->rows; t++)
            memcpy(set->q + t * set->stride + first, inherited->q + t * inherited->stride + first,
                   sizeof(lanes));
    if (set->rank == set->rows)
        return;
    size_t added = basis_fill(&work->source, level->shape, set->q + set->rank, set->stride);
    if (orthonormal_extend(&work->space, set, added, work->source.tolerance))
        return;
    basis_fill(&work->source, level->shape, set->q + set->rank, set->stride);
    orthonormal_reveal(&work->space, set, added, work->source.tolerance);
}

void projector_use_rows(projector *work, const size_t *periods, size_t rows) {
    if (work->periods_in_use == periods)
        return;
    work->periods_in_use = periods;
    basis_set_rows(&work->source, periods, rows);
    for (tier *level = work->tiers; level; level = level->next)
        build_tier(work, level);
}

void projector_coefficients(const tier *level, size_t first, size_t count, const double *values,
                            size_t variables, const double *next, double *out) {
    kernels_chosen()->multiply(&(product){.rows = count,
                                          .depth = level->columns.rows,
                                          .groups = variables,
                                          .a = level->columns.q + first,
                                          .a_row = 1,
                                          .a_depth = level->columns.stride,
                                          .b = values,
                                          .b_depth = LANES,
                                          .b_group = level->columns.rows * LANES,
                                          .c = out,
                                          .c_row = LANES,
                                          .c_group = count * LANES,
                                          .next_b = next});
}

double *projector_residuals(projector *work, const tier *level, const pattern *group,
                            size_t block) {
    projector_use_rows(work, group->periods, group->rows);
    size_t variables = work->panel->variables, rank = level->columns.rank;
    memcpy(work->residuals, panel_block(work->panel, group, block, work->scratch),
           variables * group->rows * sizeof(lanes));
    projector_coefficients(level, 0, rank, work->residuals, variables, NULL, work->coefficients);
    kernels_chosen()->multiply(&(product){.rows = group->rows,
                                          .depth = rank,
                                          .groups = variables,
                                          .a = level->columns.q,
                                          .a_row = level->columns.stride,
                                          .a_depth = 1,
                                          .b = work->coefficients,
                                          .b_depth = LANES,
                                          .b_group = rank * LANES,
                                          .c = work->residuals,
                                          .c_row = LANES,
                                          .c_group = group->rows * LANES,
                                          .subtract = true});
    return work->residuals;
}

static bool has_cancelled(const double *moments, const double *gram, size_t variables) {
    lanes margins = {0};
    for (size_t v = 0; v < variables; v++)
        for (size_t lane = 0, at = pair_at(v, v) * LANES; lane < LANES; lane++) {
            double margin = moments[at + lane] - smallest_safe_share * gram[at + lane];
            margins[lane] = margin < margins[lane] ? margin : margins[lane];
        }
    return lanes_sum(margins) < 0;
}

/* The last tier whose columns start with all of this one's, so that one product serves them all.
 * A coefficient's bits do not depend on which others are computed with it. */
static const tier *last_heir(const tier *level) {
    while (level->next && level->next->parent == level)
        level = level->next;
    return level;
}

static size_t inherited_rank(const tier *level) {
    return level->parent ? level->parent->columns.rank : 0;
}

static void sweep_block(projector *work, const pattern *group, size_t block) {
    const kernels *run = kernels_chosen();
    size_t variables = work->panel->variables, rows = group->rows, first = 0, count = 0;
    size_t at = (group->first_block + block) * pair_count(variables);
    const double *values = panel_block(work->panel, group, block, work->scratch);
    const double *next = block ? values - variables * rows * LANES : NULL;
    for (tier *level = work->tiers, *last = NULL; level; last = level, level = level->next) {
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
        if (has_cancelled(level->moments[at], work->gram[at], variables))
            run->moments(level->moments[at], NULL, projector_residuals(work, level, group, block),
                         variables, rows, rows);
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
            projector_use_rows(work, group->periods, group->rows);
        stopwatch_charge(work->watch, PHASE_BASIS);
        for (tier *level = work->tiers; level; level = level->next)
            level->ranks[g] = wanted ? level->columns.rank : group->rows;

        /* Backward, because the blocks written or averaged last are still in cache. */
        for (size_t block = blocks_for(group->units); wanted && block-- > 0;)
            sweep_block(work, group, block);
        stopwatch_charge(work->watch, PHASE_PROJECTION);
    }
    return true;
}
