#include "study/plan/experiment.h"

#include "estimate/estimators/catalog.h"
#include "estimate/inference/catalog.h"
#include "study/plan/cells.h"
#include "study/plan/observed.h"
#include "study/plan/scenarios.h"

static bool lists(const expansion *state, key_id key, const char *name) {
    for (size_t i = 0; i < state->values[key].count; i++)
        if (!strcmp(state->values[key].items[i].words, name))
            return true;
    return false;
}

static key_id key_of(const measure *kind) {
    return kind->test ? KEY_TESTS : KEY_SE;
}

/* The first of the experiment's estimators, in the catalog's order, that a measure applies to. */
static const estimator *first_taker(const expansion *state, const measure *kind) {
    const estimator *const *at = estimator_catalog;
    while (*at && !(lists(state, KEY_ESTIMATORS, (*at)->name) && measure_applies(kind, *at)))
        at++;
    return *at;
}

/* A test is the same whatever the pooling, so one estimator has it. */
static bool is_wanted(const expansion *state, const measure *kind, const estimator *method) {
    return lists(state, key_of(kind), kind->name) &&
           (kind->test ? first_taker(state, kind) == method : measure_applies(kind, method));
}

static bool find_values(expansion *state, const grid_point *point, option_set wanted,
                        const cell *at, option_values *out) {
    grid_scale scale = {.units = at->units, .periods = at->periods};
    if (!grid_values(&state->grid, point, wanted, &scale, out, state->why))
        return AT_SETTING(state->why, state->part,
                          section_setting(state->part, option_table[scale.culprit].name));
    return observed_settle(state, at, out);
}

static bool add_cell(expansion *state, const grid_point *point, cell at) {
    const key_values *offsets = &state->values[KEY_ALTERNATIVES];
    if (!find_values(state, point, at.method->options, &at, &at.options) ||
        !cells_add(state->plan, at, state->why))
        return false;
    for (const measure *const *kind = measure_catalog; *kind; kind++) {
        option_values options;
        if (is_wanted(state, *kind, at.method) &&
            !(find_values(state, point, at.method->options | (*kind)->options, &at, &options) &&
              cells_add_measure(state->plan, *kind, &options, offsets->items, offsets->count,
                                state->why)))
            return false;
    }
    return true;
}

static bool find_periods(expansion *state, const value_item *item, cell *at) {
    at->periods = item->whole;
    at->periods_rule = item->rule.label;
    if (!at->periods_rule)
        return true;
    double value = expression_value(&item->rule.formula, (double[]){(double)at->units, 0});
    bool in_range = value >= FEWEST_PERIODS && value <= MOST_PERIODS;
    if (!in_range || value != floor(value))
        return REFUSE(state, KEY_T,
                      "%.200s gives %g at N = %zu, not a whole number from %d to %d%s",
                      at->periods_rule, value, at->units, FEWEST_PERIODS, MOST_PERIODS,
                      in_range ? "; wrap it in floor()" : "");
    at->periods = (size_t)value;
    return true;
}

/* Two formulas may give the same T, which is then one cell. */
static bool add_sizes(expansion *state, const grid_point *point, cell at) {
    const key_values *units = &state->values[KEY_N], *periods = &state->values[KEY_T];
    const study *plan = state->plan;
    for (size_t n = 0; n < units->count; n++) {
        size_t first = plan->cell_count;
        at.units = units->items[n].whole;
        for (size_t t = 0; t < periods->count; t++) {
            if (!find_periods(state, &periods->items[t], &at))
                return false;
            size_t twin = first;
            while (twin < plan->cell_count && plan->cells[twin].periods != at.periods)
                twin++;
            if (twin == plan->cell_count && !add_cell(state, point, at))
                return false;
        }
    }
    return true;
}

/* `point` has the outer options set. An estimator that lacks one runs at its first value only. */
static bool add_estimator(expansion *state, const study_scenario *scenario, const estimator *method,
                          grid_point point) {
    option_set outer = grid_outer_options() & method->options, inner = method->options & ~outer;
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if (point.at[id] && !(outer & OPTION_BIT(id)))
            return true;
    if (outer & OPTION_BIT(OPTION_PROXY) && !scenario->dgp.factor_count &&
        state->grid.lists[OPTION_PROXY].items[point.at[OPTION_PROXY]].whole)
        return BAD_SETTING(state->why, state->part, section_setting(state->part, "proxy"),
                           "[dgp %s] has no time. variables", scenario->dgp.name);
    const char *label = grid_label(&state->grid, &point, outer, state->memory, scenario->label);
    do {
        cell at = {.experiment = state->part,
                   .scenario = scenario,
                   .label = grid_label(&state->grid, &point, inner, state->memory, label),
                   .method = method};
        if (!add_sizes(state, &point, at))
            return false;
    } while (grid_next(&state->grid, &point, inner));
    return true;
}

static bool add_scenario(expansion *state, const study_scenario *scenario) {
    const key_values *methods = &state->values[KEY_ESTIMATORS];
    grid_point point = {0};
    do
        for (size_t e = 0; e < methods->count; e++)
            if (!add_estimator(state, scenario, estimator_catalog[methods->items[e].whole], point))
                return false;
    while (grid_next(&state->grid, &point, grid_outer_options()));
    return true;
}

static bool refuse_measure(expansion *state, const measure *kind) {
    problem_set(state->why, EXIT_BAD_INPUT,
                "%s needs one of these among the estimators:", kind->name);
    for (size_t e = 0, listed = 0; estimator_catalog[e]; e++)
        if (measure_applies(kind, estimator_catalog[e]))
            problem_append(state->why, "%s %s", listed++ ? "," : "", estimator_catalog[e]->name);
    if (kind->intervals && kind->applies == measure_needs_pooled)
        problem_append(state->why, "; mean groups take pesaran, two_way or bootstrap");
    else if (kind->intervals)
        problem_append(state->why, "; every estimator takes bootstrap");
    return AT_SETTING(state->why, state->part, state->values[key_of(kind)].from);
}

/* A setting that would silently do nothing is most likely a mistake. */
static bool check_effects(expansion *state) {
    for (key_id key = KEY_N; key <= KEY_T; key++)
        if (!state->values[key].count)
            return REFUSE(state, key, "[experiment %s] needs %s", state->part->name, key_name(key));
    for (const measure *const *kind = measure_catalog; *kind; kind++)
        if (lists(state, key_of(*kind), (*kind)->name) && !first_taker(state, *kind))
            return refuse_measure(state, *kind);
    if (state->values[KEY_ALTERNATIVES].count && !state->values[KEY_SE].count)
        return REFUSE(state, KEY_ALTERNATIVES,
                      "the t tests need standard errors; add se = cluster, say");
    const value_list *bases = &state->grid.lists[OPTION_BASIS];
    const value_list *degrees = &state->grid.lists[OPTION_DEGREE];
    if (bases->count == 1 && bases->items->whole == SCCE_SPLINE &&
        (degrees->count > 1 || degrees->items->whole != CUBIC))
        return BAD_SETTING(state->why, state->part, section_setting(state->part, "degree"),
                           "the spline is cubic; other degrees need basis = hermite");
    return true;
}

bool experiment_expand(study *plan, const section *part, problem *why) {
    expansion state = {.plan = plan, .memory = &plan->memory, .part = part, .why = why};
    if (!keys_read(state.values, state.memory, part, why) ||
        !keys_read_options(&state.grid, state.memory, part, why) || !check_effects(&state))
        return false;
    for (const setting *at = part->settings; at < part->settings + part->count; at++)
        if (text_starts(at->key, PARAMETER_PREFIX) &&
            !key_read(&state.parameters[state.parameter_count++], state.memory, KEY_PARAMETER, part,
                      at, why))
            return false;
    for (size_t which = 0; which < state.values[KEY_DGP].count; which++)
        for (size_t index = 0;; index++) {
            const study_scenario *scenario;
            if (!scenario_create(&state, which, index, &scenario))
                return false;
            if (!scenario)
                break;
            if (!add_scenario(&state, scenario))
                return false;
        }
    return true;
}
