#include "estimate/projector.h"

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

double projector_tier_bytes(sieve shape, size_t series, size_t variables, size_t units,
                            size_t periods) {
    double dense =
        sizeof(double) * ((double)periods * (double)column_stride(sieve_columns(shape, series)) +
                          (double)padded(units) * (double)pair_count(variables));

    /* The B-splines and the exposures take as much again, and the triangles at most that. */
    return banded_pays(shape, series, units, periods)
               ? 3 * dense + sizeof(band_row) * (double)(series * periods)
               : dense;
}

static tier *find_tier(projector *work, sieve shape) {
    sieve above;
    tier *parent = sieve_parent(shape, &above) ? find_tier(work, above) : NULL;
    tier **link = &work->tiers;
    for (; *link; link = &(*link)->next)
        if ((*link)->shape.degree == shape.degree && (*link)->shape.knots == shape.knots &&
            (*link)->shape.linear_only == shape.linear_only)
            return *link;
    const scce_panel *panel = work->panel;
    size_t stride = column_stride(sieve_columns(shape, work->source.count));
    tier made = {
        .shape = shape,
        .parent = parent,
        .columns = {.q = ARENA_NEW(work->memory, double, panel->periods *stride), .stride = stride},
        .ranks = ARENA_NEW(work->memory, size_t, panel->pattern_count),
        .moments = ARENA_NEW(work->memory, lanes, panel->blocks * pair_count(panel->variables)),
        .exposure = work->gram};
    *link = ARENA_NEW(work->memory, tier, 1);
    if (*link)
        **link = made;
    return *link;
}

tier *projector_tier(projector *work, sieve shape) {
    tier *level = find_tier(work, shape);
    if (level)
        level->asked = true;
    return level;
}

bool projector_bands_pay(const projector *work, const tier *level, const pattern *group) {
    return level->asked && banded_pays(level->shape, work->source.count, group->units, group->rows);
}

static void offer_bands(projector *work, tier *level) {
    const scce_panel *panel = work->panel;
    for (size_t g = 0; g < panel->pattern_count && !level->splines; g++)
        if (projector_bands_pay(work, level, &panel->patterns[g]))
            level->splines = ARENA_NEW(work->memory, banded, 1);
    if (!level->splines)
        return;
    banded_init(level->splines, work->memory, level->shape, work->source.count, panel->periods);
    level->exposure = ARENA_NEW(work->memory, lanes, panel->blocks * pair_count(panel->variables));
}

bool projector_finish(projector *work) {
    size_t widest = 0, widest_banded = 0;
    for (tier *level = work->tiers; level; level = level->next) {
        size_t columns = sieve_columns(level->shape, work->source.count);
        offer_bands(work, level);
        widest = larger(widest, columns);
        widest_banded = larger(widest_banded, level->splines ? columns : 0);
    }
    if (widest_banded)
        banded_space_init(&work->band_space, work->memory, widest_banded, work->panel->variables,
                          work->panel->periods);
    size_t size = work->panel->variables * widest * LANES;
    work->coefficients = ARENA_NEW(work->memory, double, size);
    work->sweep_coefficients = ARENA_NEW(work->memory, double, size);
    return orthonormal_init(&work->space, work->memory, work->panel->periods, widest);
}

static void build_tier(projector *work, tier *level) {
    if (level->built)
        return;
    if (level->parent)
        build_tier(work, level->parent);
    level->built = true;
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
        level->built = false;
}

const column_set *projector_columns(projector *work, const tier *level, const size_t *periods,
                                    size_t rows) {
    projector_use_rows(work, periods, rows);
    for (tier *own = work->tiers; own; own = own->next)
        if (own == level)
            build_tier(work, own);
    return &level->columns;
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
    size_t variables = work->panel->variables,
           rank = projector_columns(work, level, group->periods, group->rows)->rank;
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
