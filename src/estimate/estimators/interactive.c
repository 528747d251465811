/* Interactive fixed effects (Bai 2009), on a balanced panel. */
#include "estimate/estimators/declare.h"
#include "estimate/factors/descent.h"
#include "estimate/panel/derived.h"
#include "options/default_rules.h"

typedef struct {
    components model;
    averages means;
    descent found;
    size_t most; /* factors; 0 if they leave no room */
    bool has_room;
} interaction;

static bool has_effects(const option_values *options, size_t kind) {
    return option_whole(options, OPTION_EFFECTS) & kind;
}

static size_t columns(const option_values *options, const panel_size *size) {
    (void)size;
    return option_whole(options, OPTION_FACTORS) + has_effects(options, UNIT_EFFECTS);
}

static size_t rows(const option_values *options) {
    return option_whole(options, OPTION_FACTORS) + has_effects(options, TIME_EFFECTS);
}

static bool leaves_room(const option_values *options, const panel_size *size) {
    size_t periods = size->periods - smaller(columns(options, size), size->periods);
    return periods * (size->units - smaller(rows(options), size->units)) >= size->variables - 1;
}

/* With `auto`, the default rule's, or as many as leave room. */
static size_t most_factors(const option_values *options, const panel_size *size) {
    if (!options->automatic)
        return leaves_room(options, size) ? option_whole(options, OPTION_FACTORS) : 0;
    option_values trial = *options;
    trial.of[OPTION_FACTORS] = (double)default_factors(size->units, size->periods);
    while (trial.of[OPTION_FACTORS] > 0 && !leaves_room(&trial, size))
        trial.of[OPTION_FACTORS]--;
    return option_whole(&trial, OPTION_FACTORS);
}

static work_cost cost(const option_values *options, const panel_size *size) {
    size_t most = most_factors(options, size), shorter = smaller(size->units, size->periods);
    double m = (double)shorter, variables = (double)size->variables, values = panel_values(size);
    double step = 0.04 * m * m * m + 150 * m + 0.1 * (double)padded(most) * (values + 2 * m * m) +
                  0.1 * variables * variables * m * m + 2000;
    double descents = options->automatic ? 1 + (double)most / 2 : 1;
    double doubles =
        components_doubles(size->variables, larger(size->units, size->periods), shorter, most);
    return (work_cost){descents * (10 + variables + (double)most / 2) * step +
                           (8 + 0.025 * variables * m) * values,
                       sizeof(double) * (doubles + values)};
}

static bool prepare(estimate *subject) {
    arena *memory = subject->work->memory;
    panel_size size = estimate_size(subject);
    interaction *state = subject->state = ARENA_NEW(memory, interaction, 1);
    workspace *work = subject->work = workspace_derived(subject->work);
    if (memory->failed)
        return false;
    state->has_room = leaves_room(&subject->options, &size);
    state->most = most_factors(&subject->options, &size);
    components_init(&state->model, memory, size.variables, larger(size.units, size.periods),
                    smaller(size.units, size.periods), state->most);
    state->model.watch = work->root->watch;
    averages_init(&state->means, memory, work->derived);
    subject->fitted = derived_regression(work, false, state->most + 1);
    return !memory->failed;
}

static void remove_effects(estimate *subject) {
    workspace *work = subject->work;
    averages *means = &((interaction *)subject->state)->means;
    bool of_periods = has_effects(&subject->options, TIME_EFFECTS);
    derived_copy(work->derived, work->source->panel,
                 has_effects(&subject->options, UNIT_EFFECTS) ? LEVEL_NONE
                 : of_periods                                 ? LEVEL_RELATIVE
                                                              : LEVEL_TRUE);
    if (!of_periods)
        return;
    averages_compute(means, work->weights);
    derived_subtract(work->derived, means->series);
}

static bool units_are_rows(const scce_panel *panel) {
    return panel->units >= panel->periods;
}

/* To the matrices or back. A unit that counts twice is one that is sqrt(2) times as large. */
static void exchange(const workspace *work, components *model, bool back) {
    const scce_panel *panel = work->derived;
    const unit_pattern *pattern = panel->patterns;
    size_t unit_step = units_are_rows(panel) ? model->stride : 1;
    size_t period_step = units_are_rows(panel) ? 1 : model->stride;
    for (size_t unit = 0; unit < panel->units; unit++) {
        double scale = sqrt(work->weights[unit / LANES][unit % LANES]);
        double inverse = scale > 0 ? 1 / scale : 0;
        for (size_t v = 0; v < panel->variables; v++) {
            double *series = unit_series(panel, pattern, unit, v);
            double *dense = components_matrix(model, v) + unit * unit_step;
            for (size_t t = 0; back && t < panel->periods; t++)
                series[t * pattern->width] = inverse * dense[t * period_step];
            for (size_t t = 0; !back && t < panel->periods; t++)
                dense[t * period_step] = scale * series[t * pattern->width];
        }
    }
}

/* Bai and Ng's (2002) ICp2, at each number's own least loss. None is below that of the most. */
static size_t choose_factors(interaction *state) {
    double n = (double)state->model.rows, m = (double)state->model.columns;
    double penalty = (n + m) / (n * m) * log(m), least = INFINITY;
    descent_run(&state->model, state->most, &state->found);

    /* An exact fit leaves only rounding, of which more factors take more. */
    double rounding = 1e-12 * state->found.best.squares;
    double lowest = log(fmax(state->found.best.loss, rounding));
    size_t chosen = 0;
    for (size_t count = 0; count <= state->most && lowest + penalty * (double)count < least;
         count++) {
        if (interruption_check(state->model.watch))
            break;
        descent_run(&state->model, count, &state->found);
        double criterion = log(fmax(state->found.best.loss, rounding)) + penalty * (double)count;
        chosen = criterion < least ? count : chosen;
        least = fmin(criterion, least);
    }
    return chosen;
}

/* The factors, after any constant, for the sweep to remove. Returns how many columns that is. */
static size_t list_factors(const estimate *subject, const column_set *factors) {
    size_t periods = factors->rows, constants = has_effects(&subject->options, UNIT_EFFECTS);
    double *series = subject->work->series[ON_NOTHING];
    for (size_t t = 0; t < periods; t++) {
        series[t] = 1 / sqrt((double)periods);
        for (size_t r = 0; r < factors->rank; r++)
            series[(constants + r) * periods + t] = factors->q[t * factors->stride + r];
    }
    return constants + factors->rank;
}

static scce_status update(estimate *subject) {
    workspace *work = subject->work;
    interaction *state = subject->state;
    components *model = &state->model;
    regression *result = subject->fitted;
    bool by_unit = units_are_rows(work->panel);
    remove_effects(subject);
    exchange(work, model, false);
    state->found = (descent){.converged = true};
    model->right.rank = subject->counts[0] = 0;
    if (components_prepare(model)) {
        subject->counts[0] = subject->options.automatic ? choose_factors(state) : state->most;
        descent_run(model, subject->counts[0], &state->found);
    }
    subject->choice = subject->counts[0];
    components_remove(model, state->found.best.slopes, by_unit);
    exchange(work, model, true);
    derived_sweep(work, list_factors(subject, by_unit ? &model->right : &model->left));
    result->degrees_lost = (subject->counts[0] + has_effects(&subject->options, TIME_EFFECTS)) *
                           (work->panel->periods - result->tier->ranks[0]);
    scce_status status = regression_update(result, work->weights);
    if (!state->has_room || (!status && !state->found.converged))
        regression_fail(result, state->has_room ? SCCE_NOT_CONVERGED : SCCE_TOO_FEW_PERIODS);
    return result->summary.status;
}

static option_values with_factors(const option_values *options, size_t count) {
    option_values made = *options;
    made.of[OPTION_FACTORS] = (double)count;
    made.automatic = 0;
    return made;
}

static void caption(const estimate *subject, const option_values *chosen, text *out) {
    text_print(out, "R = %zu%s, effects %s", option_whole(chosen, OPTION_FACTORS),
               subject->options.automatic ? " (auto)" : "", chosen->words[OPTION_EFFECTS]);
}

static void describe(const estimate *subject, const char *label, remarks *said) {
    (void)label;
    const interaction *state = subject->state;
    if (subject->options.automatic)
        REMARK(said, subject->counts[0] == state->most ? REMARK_WARNING : REMARK_METHOD,
               "IFE took %zu factor%s of at most %zu, by Bai and Ng's ICp2.", subject->counts[0],
               plural(subject->counts[0]), state->most);

    /* From this share on, intervals by unit covered under 0.9 in docs/rivals.md. */
    if (10 * subject->counts[0] >= state->model.columns)
        REMARK(said, REMARK_METHOD,
               "With %zu factor%s for %zu %s, the standard errors of IFE tend to be too small.",
               subject->counts[0], plural(subject->counts[0]), state->model.columns,
               units_are_rows(subject->work->panel) ? "periods" : "units");
    REMARK(said, REMARK_METHOD, "IFE converged in %zu step%s%s.", state->found.steps,
           plural(state->found.steps),
           state->found.starts_differ
               ? ". Its two starts led to different minima, and it takes the lower"
               : "");
}

static bool explain(const estimate *subject, scce_status cause, text *out) {
    panel_size size = estimate_size(subject);
    option_values fewer = subject->options;
    if ((cause != SCCE_TOO_FEW_PERIODS && cause != SCCE_TOO_FEW_UNITS) ||
        leaves_room(&fewer, &size))
        return false;
    text_print(out, "that many factors leave no degrees of freedom at N = %zu, T = %zu", size.units,
               size.periods);
    while (fewer.of[OPTION_FACTORS] > 0 && !leaves_room(&fewer, &size))
        fewer.of[OPTION_FACTORS]--;
    if (leaves_room(&fewer, &size))
        text_print(out, "; the most that fit are --factors %zu",
                   option_whole(&fewer, OPTION_FACTORS));
    return true;
}

static const estimator_steps steps = {.iterates = true,
                                      .counts = {"factors"},
                                      .columns = columns,
                                      .rows = rows,
                                      .cost = cost,
                                      .prepare = prepare,
                                      .update = update,
                                      .chosen = with_factors,
                                      .caption = caption,
                                      .describe = describe,
                                      .explain = explain};

const estimator ife_estimator = {"ife",
                                 "IFE",
                                 builtin_declare,
                                 .steps = &steps,
                                 .options = OPTION_BIT(OPTION_FACTORS) | OPTION_BIT(OPTION_EFFECTS),
                                 .pooling = SCCE_POOLED,
                                 .basis = "factors",
                                 .removes = "the part in the effects and the estimated factors",
                                 .across_units = true,
                                 .needs_balance = true};
