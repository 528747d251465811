#include "estimate/regression/period_effects.h"

#include "estimate/panel/derived.h"

#include <math.h>

/* The squared residual, as a share of the data's squares. The slopes' error is of the order of the
 * second, so that will do where rounding keeps the first out of reach. */
static const double wanted_share = 1e-27, sufficient_share = 1e-20;

static size_t most_columns(const regression *within) {
    return sieve_columns(within->tier->shape, within->work->source.count);
}

void period_effects_init(period_effects *job, const regression *within) {
    const scce_panel *panel = within->work->panel;
    arena *memory = within->work->memory;
    size_t rows = 0, periods = padded(panel->periods);
    for (size_t g = 0; g < panel->pattern_count; g++)
        rows += panel->patterns[g].rows;
    *job = (period_effects){.within = within,
                            .effects = ARENA_NEW(memory, double, panel->variables *periods),
                            .bases = ARENA_NEW(memory, double, rows *most_columns(within)),
                            .units = ARENA_NEW(memory, double, panel->pattern_count),
                            .diagonal = ARENA_NEW(memory, double, periods),
                            .right = ARENA_NEW(memory, double, panel->variables *periods),
                            .vectors = ARENA_NEW(memory, double, 4 * periods),
                            .links = ARENA_NEW(memory, size_t, periods)};
}

/* Adds `weight` times what the pattern's basis leaves of `own`, which holds its rows. */
static void add_projected(const unit_pattern *pattern, const double *columns, size_t rank,
                          double weight, double *own, double *out) {
    for (const double *q = columns; q < columns + rank * pattern->rows; q += pattern->rows) {
        double share = 0;
        for (size_t t = 0; t < pattern->rows; t++)
            share += q[t] * own[t];
        for (size_t t = 0; t < pattern->rows; t++)
            own[t] -= share * q[t];
    }
    for (size_t t = 0; t < pattern->rows; t++)
        out[pattern->periods[t]] += weight * own[t];
}

static size_t root_of(size_t *links, size_t period) {
    while (links[period] != period)
        period = links[period] = links[links[period]];
    return period;
}

static void add_pattern(period_effects *job, size_t g, const lanes *weights, double *columns) {
    const scce_panel *panel = job->within->work->panel;
    const unit_pattern *pattern = &panel->patterns[g];
    const double *counted = weights[pattern->first_block];
    const column_set *set =
        projector_columns(job->within->work, job->within->tier, pattern->periods, pattern->rows);
    for (size_t t = 0; t < pattern->rows; t++) {
        for (size_t k = 0; k < set->rank; k++)
            columns[k * pattern->rows + t] = set->q[t * set->stride + k];
        job->diagonal[pattern->periods[t]] += job->units[g];
        job->links[root_of(job->links, pattern->periods[t])] =
            root_of(job->links, pattern->periods[0]);
    }
    for (size_t v = 0; v < panel->variables; v++) {
        double *sums = memset(job->vectors, 0, pattern->rows * sizeof(double));
        for (size_t member = 0; member < pattern->units; member++) {
            const double *values = unit_series(panel, pattern, member, v);
            for (size_t t = 0; t < pattern->rows; t++)
                sums[t] += counted[member] * values[t * pattern->width];
        }
        add_projected(pattern, columns, set->rank, 1, sums, job->right + v * panel->periods);
    }
}

/* Periods that no unit links to the others have a level, and any trend, of their own. */
static void set_up(period_effects *job, const lanes *weights) {
    const scce_panel *panel = job->within->work->panel;
    size_t widest = 0, sets = 0;
    double *columns = job->bases;
    memset(job->right, 0, panel->variables * panel->periods * sizeof(double));
    for (size_t t = 0; t < panel->periods; t++) {
        job->links[t] = t;
        job->diagonal[t] = 0;
    }
    for (size_t g = 0; g < panel->pattern_count; g++) {
        const unit_pattern *pattern = &panel->patterns[g];
        size_t rank = job->within->tier->ranks[g];
        job->units[g] = 0;
        for (size_t block = 0; rank < pattern->rows && block < blocks_for(pattern->units); block++)
            job->units[g] += lanes_sum(weights[pattern->first_block + block]);
        if (!job->units[g])
            continue;
        add_pattern(job, g, weights, columns);
        columns += rank * pattern->rows;
        widest = larger(widest, rank);
    }
    job->rank = 0;
    for (size_t t = 0; t < panel->periods; t++) {
        job->rank += job->diagonal[t] > 0;
        sets += job->diagonal[t] > 0 && root_of(job->links, t) == t;
    }
    job->rank -= smaller(job->rank, sets * widest);
}

static void apply(const period_effects *job, const double *effects, double *own, double *out) {
    const scce_panel *panel = job->within->work->panel;
    const double *columns = job->bases;
    memset(out, 0, panel->periods * sizeof *out);
    for (size_t g = 0; g < panel->pattern_count; g++) {
        const unit_pattern *pattern = &panel->patterns[g];
        size_t rank = job->within->tier->ranks[g];
        if (!job->units[g])
            continue;
        for (size_t t = 0; t < pattern->rows; t++)
            own[t] = effects[pattern->periods[t]];
        add_projected(pattern, columns, rank, job->units[g], own, out);
        columns += rank * pattern->rows;
    }
}

/* The next direction: the scaled residual, plus the share of the last that keeps them conjugate. */
static double turn(const period_effects *job, const double *residual, double last,
                   double *direction) {
    size_t periods = job->within->work->panel->periods;
    double squares = 0;
    for (size_t t = 0; t < periods; t++)
        squares += job->diagonal[t] > 0 ? residual[t] * residual[t] / job->diagonal[t] : 0;
    for (size_t t = 0; t < periods; t++)
        direction[t] = (job->diagonal[t] > 0 ? residual[t] / job->diagonal[t] : 0) +
                       (last > 0 ? squares / last * direction[t] : 0);
    return squares;
}

static bool solve(period_effects *job, size_t v, const lanes *weights) {
    const projector *work = job->within->work;
    size_t periods = work->panel->periods, pairs = pair_count(work->panel->variables);
    double *effects = memset(job->effects + v * periods, 0, periods * sizeof(double));
    double *residual = job->right + v * periods, *direction = job->vectors;
    double *image = direction + periods, *own = image + periods, whole = 0;
    for (size_t block = 0; block < work->panel->blocks; block++)
        whole +=
            kernels_chosen()->dot(work->gram[block * pairs + pair_at(v, v)], weights[block], 1);
    double squares = turn(job, residual, 0, direction);
    for (size_t step = 0; squares > wanted_share * whole && step < 10 * periods + 100; step++) {
        apply(job, direction, own, image);
        double curvature = 0;
        for (size_t t = 0; t < periods; t++)
            curvature += direction[t] * image[t];
        if (!(curvature > 0))
            break;
        for (size_t t = 0; t < periods; t++) {
            effects[t] += squares / curvature * direction[t];
            residual[t] -= squares / curvature * image[t];
        }
        squares = turn(job, residual, squares, direction);
    }
    return squares <= sufficient_share * whole;
}

bool period_effects_find(period_effects *job, const lanes *weights) {
    bool settled = true;
    set_up(job, weights);
    for (size_t v = 0; v < job->within->work->panel->variables; v++)
        settled &= solve(job, v, weights);
    return settled;
}
