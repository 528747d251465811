#include "estimate/regression/workspace.h"

#include "estimate/panel/derived.h"

workspace *workspace_create(arena *memory, const estimator_input *input) {
    workspace *work = ARENA_NEW(memory, workspace, 1);
    if (work)
        *work = (workspace){.memory = memory, .input = *input, .panel = input->panel, .root = work};
    return work;
}

workspace *workspace_resampled(workspace *original) {
    workspace *work = workspace_create(original->memory, &original->input);
    if (!work)
        return NULL;
    work->original = original->root;
    work->watch = original->root->watch;
    work->is_of_fit = original->root->is_of_fit;
    work->input.means = NULL;
    return work;
}

workspace *workspace_view(workspace *root, panel_view seen) {
    workspace *last = root;
    for (;; last = last->next) {
        if (!last->source && view_equal(last->seen, seen))
            return last;
        if (!last->next)
            break;
    }
    workspace *work = workspace_create(root->memory, &root->input);
    if (!work)
        return NULL;
    const scce_panel *whole = root->panel;
    work->root = root;
    work->seen = seen;
    work->original = root->original ? workspace_view(root->original, seen) : NULL;
    if (work->original)
        work->part = work->original->part;
    else if (seen.lags || seen.part != WHOLE_SAMPLE)
        work->part = window_create(work->memory, whole,
                                   periods_choose(whole->times, root->input.earlier.reach,
                                                  whole->periods, seen.lags, seen.part));
    work->panel = work->part ? &work->part->panel : whole;
    return work->memory->failed ? NULL : (last->next = work);
}

workspace *workspace_derived(workspace *source) {
    workspace *work = workspace_create(source->memory, &source->input);
    if (!work)
        return NULL;
    work->root = source->root;
    work->source = source;
    work->seen = source->seen;
    work->part = source->part;
    work->panel = work->derived = derived_create(work->memory, source->panel);
    work->next = source->next;
    return work->derived ? (source->next = work) : NULL;
}

static size_t series_offered(const estimator_input *input, basis_source source) {
    if (source == ON_AVERAGES)
        return input->panel->variables + (input->outside ? input->outside->variables : 0);
    return source == ON_FACTORS ? input->factors.count : 0;
}

static void start_averages(workspace *work, size_t series) {
    workspace *root = work->root;
    const scce_panel *panels[] = {root->input.means ? NULL : root->panel, root->input.outside};
    work->magnitudes = ARENA_NEW(work->memory, double, series);
    work->counts = ARENA_NEW(work->memory, double, work->panel->periods);
    for (size_t k = 0; k < COUNT_OF(panels); k++)
        if (panels[k] && !root->means[k].panel)
            averages_init(&root->means[k], work->memory, panels[k]);
    if (root->input.earlier.rows && work->seen.lags && !root->longer)
        root->longer =
            ARENA_NEW(work->memory, double, (MOST_AVERAGED + 1) * root->input.earlier.periods);
}

static bool start_source(workspace *work, basis_source source, size_t series) {
    work->series[source] = ARENA_NEW(work->memory, double, series * work->panel->periods);
    if (source == ON_AVERAGES)
        start_averages(work, series);
    return projector_init(&work->projectors[source], work->memory, work->panel, series);
}

regression *workspace_regression(workspace *work, basis_source source, sieve shape,
                                 scce_pooling pooling) {
    if (work->original && source != ON_AVERAGES)
        return workspace_regression(work->original, source, shape, pooling);
    viewed_basis made = view_basis(work->seen, source, series_offered(&work->input, source), shape);
    projector *chosen = &work->projectors[source];
    if (!chosen->tiers && !start_source(work, source, made.series))
        return NULL;
    const sieve_tier *tier = projector_tier(chosen, made.shape);
    return tier ? regression_create(chosen, tier, pooling) : NULL;
}

regression *derived_regression(workspace *work, bool on_view, size_t most_columns) {
    if (on_view)
        return workspace_regression(work, ON_NOTHING, (sieve){.degree = 1}, SCCE_POOLED);
    projector *own = &work->projectors[ON_NOTHING];
    const sieve_tier *tier =
        start_source(work, ON_NOTHING, most_columns) ? projector_tier(own, (sieve){0}) : NULL;
    return tier ? regression_create(own, tier, SCCE_POOLED) : NULL;
}

bool workspace_finish(workspace *root) {
    const arena *memory = root->memory;
    for (workspace *work = root; work; work = work->next)
        for (basis_source source = 0; source < BASIS_SOURCES && !memory->failed; source++)
            if (work->projectors[source].tiers)
                projector_finish(&work->projectors[source]);
    return !memory->failed;
}

bool workspace_reserve(workspace *work) {
    const scce_panel *panel = work->panel;
    if (!work->errors)
        work->errors = ARENA_NEW(work->memory, double, 2 * panel->periods * LANES);
    if (!work->scratch)
        work->scratch =
            ARENA_NEW(work->memory, double, 2 * panel->variables * padded(panel->periods) * LANES);
    return work->errors && work->scratch;
}

/* Copies a series of the whole panel's periods, and returns the place after it. */
static double *put_series(const workspace *work, const double *whole, size_t lag, double *out) {
    size_t periods = work->panel->periods;
    if (!work->part)
        memcpy(out, whole, periods * sizeof *out);
    for (size_t t = 0; work->part && t < periods; t++)
        out[t] = whole[work->part->periods[t] - lag];
    return out + periods;
}

/* Sets `variable` to its number in the panel that it is from. */
static const averages *averages_of(const workspace *root, size_t *variable) {
    if (*variable < root->panel->variables)
        return root->input.means ? root->input.means : &root->means[0];
    *variable -= root->panel->variables;
    return &root->means[1];
}

/* A resample may have no unit in an earlier period, and then borrows the sample's average. */
static double *put_lead_in(const workspace *work, size_t variable, size_t lag, double *out) {
    const lead_in *earlier = &work->input.earlier;
    for (size_t t = 0; t < work->panel->periods; t++) {
        size_t at = variable * earlier->periods + earlier->places[work->part->periods[t]] - lag;
        double own = work->root->longer[at];
        *out++ = isnan(own) && work->original ? work->original->root->longer[at] : own;
    }
    return out;
}

static double *put_average(const workspace *work, size_t variable, size_t lag, double *out) {
    size_t own = variable;
    const averages *means = averages_of(work->root, &own);
    size_t first = own * means->panel->periods;
    work->magnitudes[(size_t)(out - work->series[ON_AVERAGES]) / work->panel->periods] =
        means->panel->magnitudes[own];
    if (lag && work->part && work->root->longer)
        return put_lead_in(work, variable, lag, out);
    double *end = put_series(work, means->series + first, lag, out);

    /* Likewise. */
    for (size_t t = 0; lag && work->part && work->original && t < work->panel->periods; t++) {
        size_t period = work->part->periods[t] - lag;
        own = variable;
        if (means->counts[period] == 0)
            out[t] = averages_of(work->original->root, &own)->series[first + period];
    }
    return end;
}

static double *put_factors(const workspace *work, uint32_t wanted, double *out) {
    for (size_t s = 0; s < work->input.factors.count; s++)
        if (wanted >> s & 1)
            out = put_series(work, work->input.factors.values + s * work->root->panel->periods, 0,
                             out);
    return out;
}

static bool sweep(workspace *work, basis_source source) {
    const scce_panel *panel = work->panel;
    bool averaged = source == ON_AVERAGES;
    double *next = work->series[source];
    for (size_t lag = 0; averaged && lag <= work->seen.lags; lag++)
        for (size_t v = 0; v < series_offered(&work->input, source); v++)
            if (!(work->seen.left_out >> v & 1))
                next = put_average(work, v, lag, next);
    if (averaged)
        put_series(work, averages_of(work->root, &(size_t){0})->counts, 0, work->counts);
    if (source == ON_FACTORS)
        next = put_factors(work, ~work->seen.common, next);
    next = put_factors(work, work->seen.common, next);
    for (size_t t = 0; work->seen.trend && t < panel->periods; t++)
        next[t] = (double)(panel->times[t] - panel->times[0]);
    work->projectors[source].timer = work->root->timer;
    work->projectors[source].known_gram =
        work->original ? work->original->projectors[source].gram : NULL;
    return projector_sweep(&work->projectors[source], work->series[source],
                           averaged ? work->counts : NULL, averaged ? work->magnitudes : NULL,
                           work->weights);
}

void derived_sweep(workspace *work, size_t columns) {
    projector *own = &work->projectors[ON_NOTHING];
    if (!own->tiers->shape.degree)
        own->source.count = columns;
    if (work->panel->periods)
        sweep(work, ON_NOTHING);
}

bool workspace_update(workspace *root, const lanes *weights) {
    root->updates++;
    const lead_in *earlier = &root->input.earlier;
    for (size_t k = 0; k < COUNT_OF(root->means); k++) {
        size_t first = k * root->panel->variables;
        if (root->means[k].panel)
            averages_compute(&root->means[k], weights);
        if (root->means[k].panel && root->longer)
            averages_extend(earlier, &root->means[k], first, weights,
                            root->longer + MOST_AVERAGED * earlier->periods,
                            root->longer + first * earlier->periods);
    }
    for (workspace *work = root; work; work = work->next) {
        work->weights = weights;
        if (work->source)
            continue;
        if (work->part && !work->original)
            window_copy(work->part);
        for (basis_source source = 0; source < BASIS_SOURCES && work->panel->periods; source++)
            if (work->projectors[source].tiers && !sweep(work, source))
                return false;
    }
    return true;
}
