#include "study/plan/experiment.h"

#include "estimate/builtin/catalog.h"
#include "study/plan/cells.h"
#include "study/plan/design_model.h"

/* What the cells of one scenario and estimator share. */
typedef struct {
    cell first;
    grid_point point;
    panel_model shape;
    declaration_request asked;
} cell_series;

static bool lists(const expansion *state, key_id key, const char *name) {
    for (size_t i = 0; i < state->values[key].count; i++)
        if (!strcmp(state->values[key].items[i].words, name))
            return true;
    return false;
}

static key_id key_of(const measure *kind) {
    return kind->is_test ? KEY_TESTS : KEY_SE;
}

/* Where the estimators have a test of this name too, the panel's needs `none` among them. */
static bool panel_takes(const expansion *state, const char *name) {
    const measure *first = measure_named(name);
    return (first && first->subject == OF_PANEL) || lists(state, KEY_ESTIMATORS, no_estimator.name);
}

static bool has_measure(const expansion *state, const estimator *method, const char *name) {
    const study_catalog *catalog = &state->plan->catalog;
    if (method == &no_estimator ? !panel_takes(state, name)
                                : !lists(state, KEY_ESTIMATORS, method->name))
        return false;
    for (size_t m = 0; m < catalog->measure_count; m++)
        if (!strcmp(catalog->measures[m]->name, name) &&
            measure_applies(catalog->measures[m], method))
            return true;
    return false;
}

/* The first of the experiment's estimators, in the catalog's order, that has such a measure. */
static const estimator *first_taker(const expansion *state, const char *name) {
    const study_catalog *catalog = &state->plan->catalog;
    for (size_t e = 0; e < catalog->estimator_count; e++)
        if (has_measure(state, catalog->estimators[e], name))
            return catalog->estimators[e];
    return NULL;
}

/* An estimator's own tests come with it. A test of a basis is the same whatever the pooling, so one
 * estimator has it. */
static bool is_wanted(const expansion *state, const measure *kind, const cell_series *series) {
    const estimator *method = series->first.declared.method;
    if (!measure_applies(kind, method) || (kind->is_test && series->asked.long_run) ||
        (method == &no_estimator && !panel_takes(state, kind->name)))
        return false;
    return (kind->is_test && !kind->steps) ||
           (lists(state, key_of(kind), kind->name) &&
            (kind->subject != OF_BASIS || first_taker(state, kind->name) == method));
}

/* The options that tell an estimator's cells apart. The panel's are the lists that its tests take.
 */
static option_set axes_of(const expansion *state, const cell_series *series) {
    const study_catalog *catalog = &state->plan->catalog;
    const estimator *method = series->first.declared.method;
    option_set of_tests = 0, axes = method->options;
    for (size_t m = 0; method == &no_estimator && m < catalog->measure_count; m++)
        of_tests |=
            is_wanted(state, catalog->measures[m], series) ? catalog->measures[m]->options : 0;
    for (option_id id = 0; of_tests && id < OPTION_COUNT; id++)
        axes |= option_table[id].syntax.shape == A_SET ? of_tests & OPTION_BIT(id) : 0;
    return axes;
}

static bool find_values(expansion *state, const cell_series *series, option_set wanted,
                        option_values *out) {
    grid_scale scale = {.units = series->shape.size.units, .periods = series->shape.size.periods};
    model_roles roles;
    if (!grid_values(&state->grid, &series->point, wanted, &scale, out, state->why) ||
        !model_read_roles(&series->shape, out, &roles, &scale.culprit, state->why))
        return AT_SETTING(state->why, state->part,
                          section_setting(state->part, option_table[scale.culprit].name));
    model_settle(&series->shape, roles, wanted, out, state->memory);
    return true;
}

static bool refuse_gaps(expansion *state, const cell *at) {
    const design *dgp = &at->scenario->dgp;
    const data_series *gappy = design_gappy_data(dgp, at->units, at->periods);
    problem_set(state->why, EXIT_BAD_INPUT, "%s needs a balanced panel, but ",
                at->declared.method->name);
    if (gappy)
        problem_append(state->why, "%s has gaps", gappy->name);
    else
        problem_append(state->why, "[dgp %s] has `observed` on line %zu", dgp->name,
                       dgp->variables[design_mask(dgp)].line);
    return AT_SETTING(state->why, state->part, state->values[KEY_ESTIMATORS].from);
}

static bool add_cell(expansion *state, cell_series *series, cell *at) {
    study *plan = state->plan;
    declaration *declared = &at->declared;
    series->shape.size.units = at->units;
    series->shape.size.periods = at->periods;
    if (!find_values(state, series, axes_of(state, series), &declared->options) ||
        !cells_find_group(plan, at, state->why))
        return false;
    series->asked.panels = plan->groups[at->group].key;
    series->shape.size.patterns = plan->groups[at->group].patterns;
    series->asked.is_unbalanced = plan->groups[at->group].is_unbalanced;
    if (series->asked.is_unbalanced && declared->method->needs_balance)
        return refuse_gaps(state, at);
    if (!declaration_make(declared, &series->asked, state->memory, state->why))
        return false;
    for (size_t m = 0; m < plan->catalog.measure_count; m++) {
        const measure *kind = plan->catalog.measures[m];
        grid_scale scale = {.units = at->units, .periods = at->periods};
        option_values options;
        if (!is_wanted(state, kind, series))
            continue;
        if (kind->needs_balance && series->asked.is_unbalanced)
            REMARK(&plan->doubts, REMARK_WARNING,
                   "%s:%zu: %s needs a balanced panel, so it fails wherever [dgp %s] has gaps",
                   state->part->path, state->values[KEY_TESTS].from->line, kind->name,
                   at->scenario->dgp.name);
        if (!grid_values(&state->grid, &series->point, measure_study_options(kind), &scale,
                         &options, state->why))
            return AT_SETTING(state->why, state->part,
                              section_setting(state->part, option_table[scale.culprit].name));
        declaration_add_measure(declared, kind, &options, &series->shape.size, state->memory);
    }
    return cells_add(plan, at, &state->values[KEY_ALTERNATIVES], state->why);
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
static bool add_sizes(expansion *state, cell_series *series) {
    const key_values *units = &state->values[KEY_N], *periods = &state->values[KEY_T];
    const study *plan = state->plan;
    for (size_t n = 0; n < units->count; n++) {
        size_t first = plan->cell_count;
        for (size_t t = 0; t < periods->count; t++) {
            cell at = series->first;
            at.units = units->items[n].whole;
            if (!find_periods(state, &periods->items[t], &at))
                return false;
            size_t twin = first;
            while (twin < plan->cell_count && plan->cells[twin].periods != at.periods)
                twin++;
            if (twin == plan->cell_count && !add_cell(state, series, &at))
                return false;
        }
    }
    return true;
}

/* The slopes or the estimator's own terms, and then any long-run effects. */
static bool add_terms(expansion *state, cell_series *series, const steady_state *long_run) {
    series->asked.long_run = NULL;
    if (!add_sizes(state, series))
        return false;
    series->asked.long_run = series->first.declared.method->steps ? long_run : NULL;
    return !series->asked.long_run || add_sizes(state, series);
}

/* `series` has the outer options set. An estimator that lacks one runs at its first value only. */
static bool add_estimator(expansion *state, cell_series series, const estimator *method,
                          const steady_state *long_run) {
    series.first.declared.method = method;
    option_set outer = grid_outer_options() & method->options;
    option_set inner = axes_of(state, &series) & ~outer;
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if (series.point.at[id] && !(outer & OPTION_BIT(id)))
            return true;
    const char *label =
        grid_label(&state->grid, &series.point, outer, state->memory, series.first.scenario->label);
    series.asked.shape = &series.shape;
    do {
        const char *of_options =
            grid_label(&state->grid, &series.point, inner, state->memory, label);
        for (size_t index = 0;; index++) {
            series.first.label = of_options;
            if (!parameters_pick(state, method, index, &series.first.declared.parameters,
                                 &series.first.label))
                break;
            if (!add_terms(state, &series, long_run))
                return false;
        }
    } while (grid_next(&state->grid, &series.point, inner));
    return !state->memory->failed || NO_MEMORY(state->why);
}

static bool tests_panel(const expansion *state) {
    for (size_t i = 0; i < state->values[KEY_TESTS].count; i++)
        if (has_measure(state, &no_estimator, state->values[KEY_TESTS].items[i].words))
            return true;
    return false;
}

static bool find_long_run(expansion *state, const cell_series *series, steady_state **made) {
    *made = NULL;
    if (!state->values[KEY_LONG_RUN].items->whole)
        return true;
    *made = ARENA_NEW(state->memory, steady_state, 1);
    if (!*made)
        return NO_MEMORY(state->why);
    return design_steady_state(series->asked.dgp, &series->shape.lags, *made, state->why) ||
           AT_SETTING(state->why, state->part, state->values[KEY_LONG_RUN].from);
}

static bool add_scenario(expansion *state, const study_scenario *scenario) {
    const design *dgp = &scenario->dgp;
    model_names *names = ARENA_NEW(state->memory, model_names, 1);
    if (!names)
        return NO_MEMORY(state->why);
    cell_series series = {.first = {.experiment = state->part, .scenario = scenario},
                          .shape = design_model(dgp, names),
                          .asked = {.dgp = dgp}};
    series.asked.slopes = (named_numbers){series.shape.names + 1, dgp->beta, dgp->regressors};
    steady_state *long_run;
    if (!find_long_run(state, &series, &long_run))
        return false;
    do
        for (size_t e = 0; e < state->values[KEY_ESTIMATORS].count; e++)
            if (expansion_estimator(state, e) != &no_estimator &&
                !add_estimator(state, series, expansion_estimator(state, e), long_run))
                return false;
    while (grid_next(&state->grid, &series.point, grid_outer_options()));
    for (; tests_panel(state) && series.asked.variable <= dgp->regressors; series.asked.variable++)
        if (!add_estimator(state, series, &no_estimator, NULL))
            return false;
    return true;
}

static bool refuse_measure(expansion *state, const measure *kind) {
    const study_catalog *catalog = &state->plan->catalog;
    size_t listed = 0;
    problem_set(state->why, EXIT_BAD_INPUT,
                "%s needs one of these among the estimators:", kind->name);
    for (size_t e = 0; e < catalog->estimator_count; e++)
        if (measure_applies(kind, catalog->estimators[e]))
            problem_append(state->why, "%s %s", listed++ ? "," : "", catalog->names.estimators[e]);
    if (!listed)
        problem_append(state->why, " one from an [estimator NAME] section");
    else if (!kind->is_test && kind->applies == measure_needs_pooled)
        problem_append(state->why, "; mean groups take pesaran, two_way or bootstrap");
    else if (!kind->is_test)
        problem_append(state->why, "; every estimator takes bootstrap");
    return AT_SETTING(state->why, state->part, state->values[key_of(kind)].from);
}

/* A setting that would silently do nothing is most likely a mistake. */
static bool check_effects(expansion *state) {
    const study_catalog *catalog = &state->plan->catalog;
    const key_id needed[] = {KEY_N, KEY_T};
    for (size_t k = 0; k < COUNT_OF(needed); k++)
        if (!state->values[needed[k]].count)
            return REFUSE(state, needed[k], "[experiment %s] needs %s", state->part->name,
                          key_name(needed[k]));
    for (size_t m = 0; m < catalog->measure_count; m++) {
        const measure *kind = catalog->measures[m];
        if (lists(state, key_of(kind), kind->name) && !first_taker(state, kind->name))
            return refuse_measure(state, kind);
    }
    if (lists(state, KEY_ESTIMATORS, no_estimator.name) && !tests_panel(state))
        return REFUSE(state, KEY_ESTIMATORS, "none is for tests of the panel, such as tests = adf");
    if (state->values[KEY_ALTERNATIVES].count && !state->values[KEY_SE].count)
        return REFUSE(state, KEY_ALTERNATIVES,
                      "the t tests need standard errors; add se = cluster, say");
    bool has_slopes = false;
    for (size_t e = 0; e < state->values[KEY_ESTIMATORS].count; e++)
        has_slopes |= expansion_estimator(state, e)->steps != NULL;
    if (state->values[KEY_LONG_RUN].items->whole && !has_slopes)
        return REFUSE(state, KEY_LONG_RUN,
                      "needs a built-in estimator; your own declares its terms");
    option_id culprit;
    return grid_check(&state->grid, &culprit, state->why) ||
           AT_SETTING(state->why, state->part,
                      section_setting(state->part, option_table[culprit].name));
}

static void doubt_options(expansion *state) {
    for (size_t e = 0; e < state->values[KEY_ESTIMATORS].count; e++) {
        const estimator *method = expansion_estimator(state, e);
        option_set lacked =
            method == &no_estimator ? 0 : model_options_lacked(&state->grid, method->options);
        for (option_id id = 0; id < OPTION_COUNT; id++)
            if (lacked & OPTION_BIT(id))
                REMARK(&state->plan->doubts, REMARK_WARNING,
                       "%s:%zu: %s does not take %s, and runs without it", state->part->path,
                       section_setting(state->part, option_table[id].name)->line, method->name,
                       option_table[id].name);
    }
}

bool experiment_expand(study *plan, design_cache *designs, const section *part, problem *why) {
    expansion state = {
        .plan = plan, .designs = designs, .memory = &plan->memory, .part = part, .why = why};
    if (!keys_read(state.values, state.memory, part, &plan->catalog.names, why) ||
        !keys_read_options(&state.grid, state.memory, part, why) || !check_effects(&state) ||
        !parameters_read(&state))
        return false;
    doubt_options(&state);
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
