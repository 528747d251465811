/* Interactive fixed effects (Bai 2009). */
#include "estimate/estimators/declare.h"
#include "estimate/estimators/interaction.h"
#include "estimate/factors/bias.h"
#include "estimate/factors/complete.h"
#include "estimate/factors/incomplete.h"
#include "estimate/factors/influence.h"
#include "estimate/factors/rotation.h"
#include "options/default_rules.h"

/* A panel with gaps is held with a cell for every unit in every period. */
static const double most_empty_cells = 5e7;

static size_t columns(const option_values *options, const panel_size *size) {
    (void)size;
    return option_whole(options, OPTION_FACTORS) + interaction_known(options);
}

static size_t rows(const option_values *options) {
    return option_whole(options, OPTION_FACTORS) + interaction_has(options, TIME_EFFECTS);
}

static size_t reach(const option_values *options) {
    return options->automatic ? count_rule_reach(interaction_rule(options)) : 0;
}

/* Where the data choose: the default rule's, or as many as leave room in a unit and a period of
 * average length. `share` of the cells are observed. */
static size_t most_factors(const option_values *options, const panel_size *size, double share) {
    panel_size typical = {.units = (size_t)(share * (double)size->units),
                          .periods = (size_t)(share * (double)size->periods),
                          .variables = size->variables};
    size_t count = option_whole(options, OPTION_FACTORS);
    if (!options->automatic)
        return interaction_has_room(options, count, size) ? count : 0;
    count = default_factors(size->units, size->periods);
    while (count && !interaction_has_room(options, count + reach(options), &typical))
        count--;
    return count;
}

/* From the definition's starts. With gaps, surplus factors make each step longer and the steps
 * more. */
static work_cost search_cost(const panel_size *size, size_t most, size_t all) {
    if (size->patterns > 1)
        return (work_cost){(80 + 8 * (double)(most * most)) * incomplete_nanoseconds(size, all),
                           sizeof(double) * gapped_doubles(size, all)};
    double steps = 10 + (double)size->variables + (double)most / 2;
    return (work_cost){steps * complete_nanoseconds(size, most),
                       sizeof(double) * complete_doubles(size, most)};
}

static work_cost cost(const option_values *options, const panel_size *size) {
    size_t most = most_factors(options, size, 1), all = most + interaction_known(options) + 1;
    double shorter = (double)smaller(size->units, size->periods), values = panel_values(size);
    double searches = !options->automatic ? 1 : reach(options) ? 2 : 1 + (double)most / 2;
    work_cost total = search_cost(size, most, all);
    total.nanoseconds *= searches * (1 + options->of[OPTION_STARTS] / DEFINED_STARTS);
    total.nanoseconds += (8 + 0.025 * (double)size->variables * shorter) * values;
    total.bytes += sizeof(double) * values;
    if (options->of[OPTION_BIAS_CORRECTION]) {
        total.nanoseconds += 4 * (double)all * incomplete_nanoseconds(size, all);
        total.bytes += size->patterns > 1 ? 0 : sizeof(double) * gapped_doubles(size, all);
    }
    return total;
}

static void prepare_route(interaction *state, bool corrects) {
    factor_job *job = &state->job;
    if (job->work->panel->pattern_count > 1) {
        state->cells = incomplete_init(job);
        return;
    }
    complete_init(job);
    state->cells = corrects ? ARENA_NEW(job->work->memory, gapped, 1) : NULL;
    if (state->cells)
        gapped_init(state->cells, job);
}

static bool prepare(estimate *subject) {
    const option_values *options = &subject->options;
    arena *memory = subject->work->memory;
    panel_size size = estimate_size(subject);
    interaction *state = subject->state = ARENA_NEW(memory, interaction, 1);
    workspace *work = subject->work = workspace_derived(subject->work);
    if (memory->failed)
        return false;
    double cells = (double)size.units * (double)size.periods, observed = (double)work->panel->rows;
    state->most = most_factors(options, &size, observed / cells);
    state->job = (factor_job){.work = work,
                              .of_units = interaction_has(options, UNIT_EFFECTS),
                              .of_periods = interaction_has(options, TIME_EFFECTS),
                              .most = state->most + reach(options)};
    subject->fitted =
        derived_regression(work, false, state->job.most + interaction_known(options) + 1);
    if (!interaction_has_room(options, option_whole(options, OPTION_FACTORS), &size))
        state->obstacle = SCCE_TOO_FEW_PERIODS;
    if (cells - observed > most_empty_cells)
        state->obstacle = SCCE_TOO_LARGE;
    else
        prepare_route(state, options->of[OPTION_BIAS_CORRECTION] != 0);
    state->losses = ARENA_NEW(memory, double, state->most + 2);
    if (estimate_is_of_fit(subject))
        state->job.loadings = ARENA_NEW(memory, double, work->panel->blocks *LANES * state->most);
    if (subject->fitted && options->of[OPTION_BIAS_CORRECTION])
        subject->reported =
            regression_create(subject->fitted->work, subject->fitted->tier, SCCE_POOLED);
    return !memory->failed;
}

/* Repeated units look like factors, so a resample keeps the sample's number. */
static size_t count_factors(const estimate *subject, size_t seeded) {
    interaction *state = subject->state;
    return !subject->options.automatic ? state->most
           : subject->resampled
               ? subject->resampled->counts[0]
               : minima_choose_count(&state->job, interaction_rule(&subject->options), state->most,
                                     seeded, state->losses);
}

static void find_minimum(estimate *subject) {
    interaction *state = subject->state;
    factor_job *job = &state->job;
    size_t seeded = option_whole(&subject->options, OPTION_STARTS);
    bool copies = state->cells && job->work->panel->pattern_count == 1;
    state->found = state->further = (search){0};
    subject->counts[0] = 0;
    factor_list_known(job);
    bool is_solvable = job->route->load(job);
    if (copies)
        bias_take_panel(state->cells);
    if (is_solvable) {
        subject->counts[0] = count_factors(subject, seeded);
        minima_search(job, subject->counts[0], seeded, &state->found);
    }
    if (is_solvable && estimate_is_of_fit(subject))
        state->further = minima_search_on(job, subject->counts[0], &state->found);
    job->route->finish(job);
    if (copies)
        bias_take_factors(state->cells);
}

static void correct_bias(estimate *subject) {
    const regression *fitted = subject->fitted;
    scce_summary *corrected = &subject->reported->summary;
    size_t regressors = subject->work->panel->variables - 1;
    double shifts[SCCE_MAX_REGRESSORS];
    lanes changes[SCCE_MAX_REGRESSORS] = {{0}};
    *corrected = fitted->summary;
    memcpy(subject->reported->used, fitted->used, subject->work->panel->blocks * sizeof(lanes));
    if (corrected->status)
        return;
    bias_find(((interaction *)subject->state)->cells,
              option_whole(&subject->options, OPTION_BIAS_WINDOW), shifts);
    for (size_t j = 0; j < regressors; j++)
        changes[j][0] = shifts[j];
    solver_solve(&fitted->system, changes);
    for (size_t j = 0; j < regressors && !corrected->status; j++)
        if (!isfinite(corrected->slopes[j] += changes[j][0]))
            regression_fail(subject->reported, SCCE_NOT_FINITE);
}

static scce_status update(estimate *subject) {
    interaction *state = subject->state;
    const factor_job *job = &state->job;
    regression *result = subject->fitted;
    if (job->route)
        find_minimum(subject);
    subject->choice = subject->counts[0];
    derived_sweep(subject->work, job->known + job->count);
    result->degrees_lost = job->degrees_lost;
    result->units_lost = subject->counts[0] + job->of_periods;
    scce_status status = regression_update(result, subject->work->weights);

    /* Where a slope has run off, the factors absorb its regressor; but that is not the cause. */
    descent_end end = state->found.best.end;
    if (state->obstacle || end == END_RAN_OFF || (!status && end != END_SETTLED))
        regression_fail(result, state->obstacle ? state->obstacle : SCCE_NOT_CONVERGED);
    if (subject->is_corrected)
        correct_bias(subject);
    return subject->reported->summary.status;
}

static bool influence(const estimate *subject, double critical, lanes *out) {
    return influence_find(&((interaction *)subject->state)->job, subject->fitted, critical, out);
}

/* Its resamples chose their own number of factors, and it gave errors that were only rounding. */
static bool was_released_wrong(const option_values *options, const measure *kind, size_t units) {
    return (options->automatic && kind->resamples) || units < rows(options) + 2;
}

static option_values with_factors(const option_values *options, size_t count) {
    option_values made = *options;
    made.of[OPTION_FACTORS] = (double)count;
    made.automatic = 0;
    return made;
}

static void list_effects(const estimate *subject, arena *memory, found_effects *out) {
    rotation_find(&((const interaction *)subject->state)->job, memory, out);
}

static const estimator_steps steps = {.iterates = true,
                                      .counts = {"factors"},
                                      .columns = columns,
                                      .rows = rows,
                                      .cost = cost,
                                      .prepare = prepare,
                                      .update = update,
                                      .influence = influence,
                                      .was_released_wrong = was_released_wrong,
                                      .chosen = with_factors,
                                      .caption = interaction_caption,
                                      .describe = interaction_describe,
                                      .explain = interaction_explain,
                                      .list_effects = list_effects};

#define OWN_OPTIONS                                                                                \
    (OPTION_BIT(OPTION_FACTORS) | OPTION_BIT(OPTION_EFFECTS) | OPTION_BIT(OPTION_STARTS) |         \
     OPTION_BIT(OPTION_BIAS_CORRECTION) | OPTION_BIT(OPTION_BIAS_WINDOW))
#define DESCRIPTOR                                                                                 \
    "ife", "IFE", builtin_declare, .steps = &steps, .pooling = SCCE_POOLED, .basis = "factors",    \
                                   .removes = "the part in the effects and the estimated factors", \
                                   .usual_interval = "adjusted", .across_units = true

static const estimator as_released = {DESCRIPTOR, .options = OWN_OPTIONS};

const estimator ife_estimator = {DESCRIPTOR, .as_released = &as_released,
                                 .options = OWN_OPTIONS | OPTION_BIT(OPTION_COMMON) |
                                            OPTION_BIT(OPTION_TREND)};
