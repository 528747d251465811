/* Two-way grouped fixed effects (Beyhum and Mugnier 2025), on a balanced panel. */
#include "algebra/point_order.h"
#include "estimate/estimators/declare.h"
#include "estimate/panel/derived.h"

/* More would take hours to find, or a basis far larger than the panel. */
enum { MOST_UNIT_GROUPS = 2000, MOST_PERIOD_GROUPS = 300, MOST_DISTANCES = 40000000 };

typedef struct {
    grouping units, periods;
    ranked_point *by_size; /* of the units, in a fit */
    averages means;
    double *sums, *sizes; /* [unit group][period] of one variable, and [group] */
} groups;

static size_t most_groups(size_t points, size_t limit) {
    return smaller(smaller(points, limit), MOST_DISTANCES / points + 1);
}

static size_t columns(const option_values *options, const panel_size *size) {
    (void)options, (void)size;
    return 1;
}

static size_t rows(const option_values *options) {
    (void)options;
    return 1;
}

/* About a hundred starts of a dozen passes, with as many groups as the other side has points. */
static double grouping_nanoseconds(size_t points, size_t others, size_t variables) {
    double found = fmin((double)points / 3, (double)others / 2) + 1;
    return 1200 * (double)points * (double)variables * (1 + 0.2 * found);
}

static work_cost cost(const option_values *options, const panel_size *size) {
    (void)options;
    double indicators =
        5.0 * (double)smaller(size->periods, MOST_PERIOD_GROUPS) * (double)size->periods;
    return (work_cost){grouping_nanoseconds(size->units, size->periods, size->variables) +
                           grouping_nanoseconds(size->periods, size->units, size->variables) +
                           8 * panel_values(size),
                       sizeof(double) * (1.5 * panel_values(size) + indicators)};
}

static bool prepare(estimate *subject) {
    arena *memory = subject->work->memory;
    panel_size size = estimate_size(subject);
    groups *state = subject->state = ARENA_NEW(memory, groups, 1);
    workspace *work = subject->work = workspace_derived(subject->work);
    if (memory->failed)
        return false;
    grouping_init(&state->units, memory, size.units, size.variables,
                  most_groups(size.units, MOST_UNIT_GROUPS));
    grouping_init(&state->periods, memory, size.periods, size.variables,
                  most_groups(size.periods, MOST_PERIOD_GROUPS));
    state->units.watch = state->periods.watch = work->root->watch;
    state->by_size = ARENA_NEW(memory, ranked_point, work->root->is_of_fit ? size.units : 0);
    averages_init(&state->means, memory, work->derived);
    state->sums = ARENA_NEW(memory, double, state->units.most *size.periods);
    state->sizes = ARENA_NEW(memory, double, larger(state->units.most, state->periods.most));
    subject->fitted = derived_regression(work, false, state->periods.most);
    return !memory->failed;
}

/* Sets the points to the units' and the periods' means, and `bounds` to the noise in each kind. */
static void find_means(const workspace *work, groups *state, double *bounds) {
    const scce_panel *panel = work->derived;
    size_t periods = panel->periods, width = panel->patterns->width;
    double squares[2] = {0, 0};
    derived_copy(work->derived, work->source->panel, LEVEL_RELATIVE);
    averages_compute(&state->means, work->weights);
    for (size_t t = 0; t < periods; t++)
        state->periods.weights[t] = 1;
    for (size_t v = 0; v < panel->variables; v++) {
        const double *common = memcpy(state->periods.points + v * state->periods.stride,
                                      state->means.series + v * periods, periods * sizeof(double));
        for (size_t unit = 0; unit < panel->units; unit++) {
            const double *series = unit_series(panel, panel->patterns, unit, v);
            double weight = state->units.weights[unit] = work->weights[unit / LANES][unit % LANES];
            double mean = 0, off_own = 0, off_common = 0;
            for (size_t t = 0; t < periods; t++)
                mean += series[t * width];
            mean = state->units.points[v * state->units.stride + unit] = mean / (double)periods;
            for (size_t t = 0; t < periods; t++) {
                off_own += (series[t * width] - mean) * (series[t * width] - mean);
                off_common += (series[t * width] - common[t]) * (series[t * width] - common[t]);
            }
            squares[0] += weight * off_own;
            squares[1] += weight * off_common;
        }
    }
    bounds[0] = squares[0] / ((double)periods * (double)periods);
    bounds[1] = squares[1] / ((double)panel->units * (double)panel->units);
}

static void count_members(const grouping *found, double *sizes) {
    memset(sizes, 0, found->groups * sizeof *sizes);
    for (size_t i = 0; i < found->count; i++)
        sizes[found->labels[i]] += found->weights[i];
}

static void remove_unit_groups(scce_panel *panel, groups *state) {
    const grouping *found = &state->units;
    size_t periods = panel->periods, width = panel->patterns->width;
    count_members(found, state->sizes);
    for (size_t v = 0; v < panel->variables; v++) {
        memset(state->sums, 0, found->groups * periods * sizeof(double));
        for (int pass = 0; pass < 2; pass++)
            for (size_t unit = 0; unit < panel->units; unit++) {
                double *series = unit_series(panel, panel->patterns, unit, v);
                double *means = state->sums + found->labels[unit] * periods;
                double share = found->weights[unit] / state->sizes[found->labels[unit]];
                for (size_t t = 0; pass == 0 && t < periods; t++)
                    means[t] += share * series[t * width];
                for (size_t t = 0; pass == 1 && t < periods; t++)
                    series[t * width] -= means[t];
            }
    }
}

static void list_period_groups(groups *state, double *series) {
    const grouping *found = &state->periods;
    count_members(found, state->sizes);
    memset(series, 0, found->groups * found->count * sizeof *series);
    for (size_t t = 0; t < found->count; t++)
        series[found->labels[t] * found->count + t] = 1 / sqrt(state->sizes[found->labels[t]]);
}

/* A drawn panel's units have no names, and stored studies took them as they came. */
static scce_status find_groups(const workspace *work, grouping *job, ranked_point *order,
                               double bound) {
    return work->root->is_of_fit ? grouping_find_in_order(job, order, bound)
                                 : grouping_find(job, bound);
}

static scce_status update(estimate *subject) {
    workspace *work = subject->work;
    groups *state = subject->state;
    regression *result = subject->fitted;
    double n = (double)work->panel->units, t = (double)work->panel->periods, bounds[2];
    find_means(work, state, bounds);
    scce_status of_units = find_groups(work, &state->units, state->by_size, bounds[0]);
    scce_status of_periods = find_groups(work, &state->periods, NULL, bounds[1]);
    size_t g = subject->counts[0] = state->units.groups,
           c = subject->counts[1] = state->periods.groups;
    remove_unit_groups(work->derived, state);
    list_period_groups(state, work->series[ON_NOTHING]);
    derived_sweep(work, c);
    result->degrees_lost = g * (work->panel->periods - c);
    result->units_lost = g;
    result->cluster_scale = n * t / fmax(1, (n - (double)g) * (t - (double)c));
    regression_update(result, work->weights);
    if (of_units || of_periods || g == work->panel->units)
        regression_fail(result, of_units ? of_units : of_periods ? of_periods : SCCE_TOO_FEW_UNITS);
    return result->summary.status;
}

static double foresee(estimate *subject) {
    groups *state = subject->state;
    panel_size size = estimate_size(subject);
    double bounds[2];
    find_means(subject->work, state, bounds);
    return grouping_foresee(&state->units, bounds[0]) +
           grouping_foresee(&state->periods, bounds[1]) + 8 * panel_values(&size);
}

static void caption(const estimate *subject, const option_values *chosen, text *out) {
    (void)chosen;
    text_print(out, "groups, G = %zu, C = %zu", subject->counts[0], subject->counts[1]);
}

static void describe(const estimate *subject, const char *label, remarks *said) {
    (void)subject;
    REMARK(said, REMARK_WARNING,
           "%s groups by the variables' means as they are, so its estimate depends on their "
           "scales.",
           label);
}

static bool explain(const estimate *subject, scce_status cause, text *out) {
    (void)subject;
    if (cause != SCCE_TOO_LARGE && cause != SCCE_TOO_FEW_UNITS && cause != SCCE_TOO_FEW_PERIODS)
        return false;
    text_print(out,
               "the means of the units or periods differ by so much more than their noise that %s",
               cause == SCCE_TOO_LARGE ? "finding the groups would take too long"
                                       : "the groups leave no degrees of freedom");
    return true;
}

static size_t *copy_labels(const grouping *found, arena *memory) {
    size_t *labels = ARENA_NEW(memory, size_t, found->count);
    return labels ? memcpy(labels, found->labels, found->count * sizeof *labels) : NULL;
}

static void list_effects(const estimate *subject, arena *memory, found_effects *out) {
    const groups *state = subject->state;
    out->unit_groups = copy_labels(&state->units, memory);
    out->period_groups = copy_labels(&state->periods, memory);
}

static const estimator_steps steps = {.iterates = true,
                                      .counts = {"unit_groups", "period_groups"},
                                      .columns = columns,
                                      .rows = rows,
                                      .cost = cost,
                                      .foresee = foresee,
                                      .prepare = prepare,
                                      .update = update,
                                      .caption = caption,
                                      .describe = describe,
                                      .explain = explain,
                                      .list_effects = list_effects};

const estimator gfe_estimator = {"gfe",
                                 "GFE",
                                 builtin_declare,
                                 .steps = &steps,
                                 .pooling = SCCE_POOLED,
                                 .basis = "groups",
                                 .removes = "the effect of each group of units and of periods",
                                 .across_units = true,
                                 .needs_balance = true};
