#include "study/simulate/binding.h"

#include "study/simulate/scopes.h"
#include "study/simulate/slice.h"

/* The last two are y and `observed`. */
typedef struct {
    const design *dgp;
    const char *names[MOST_SLOTS];
    size_t count;
} name_table;

static bool is_among(const char *name, const char *const *names, size_t count) {
    while (count && !text_same(name, names[count - 1]))
        count--;
    return count > 0;
}

/* Takes the prefix off param.NAME, and explains the two names that are missed most. */
static bool prepare_name(node *name, const char *const *names, size_t count, problem *why) {
    bool prefixed = text_starts(name->name, PARAMETER_PREFIX);
    const char *bare = name->name + (prefixed ? strlen(PARAMETER_PREFIX) : 0);
    if (is_among(name->name, names, count))
        return true;
    if (text_same(name->name, "y"))
        return BAD_INPUT(why,
                         "y is x'beta + u, which comes last, so a formula can use only its lag(y)");
    if (prefixed && !is_among(bare, names, count))
        return BAD_INPUT(why, "the design has no %.80s", name->name);
    name->name = bare;
    name->is_parameter = prefixed;
    return true;
}

static bool bind_data(node *name, const design_data *data) {
    for (size_t s = 0; s < data->count; s++)
        if (!strcmp(name->name, data->all[s].name)) {
            name->kind = NODE_DATA;
            name->slot = s;
        }
    return name->kind == NODE_DATA;
}

/* Outside `observed`, y is known only in a lag, and so can otherwise mean Y. */
static bool bind_formula(expression *formula, const name_table *table, bool is_mask, problem *why) {
    const char *const *names = table->names;
    for (node *at = formula->nodes; at < formula->nodes + formula->count; at++) {
        if (at->kind != NODE_NAME || bind_data(at, &table->dgp->data))
            continue;
        bool names_mask = is_mask && !is_among(MASK_NAME, names, table->count - 1);
        size_t known = table->count - !names_mask - !(is_mask || at->lag);
        if (!prepare_name(at, names, known, why))
            return LOCATED(why, "column %zu: ", at->column);
        if (!expression_bind(&(expression){at, 1}, names, known, why))
            return false;
        if (at->is_resampled &&
            (at->slot < SLOT_UNITS || design_slot_variable(table->dgp, at->slot)))
            return BAD_INPUT(why, "column %zu: resample() takes columns of data, and '%s' is none",
                             at->column, at->name);
        at->is_resampled = at->is_fixed = false;
    }
    return true;
}

static void note_lags(design *dgp, const expression *formula) {
    for (const node *at = formula->nodes; at < formula->nodes + formula->count; at++)
        if (at->kind == NODE_NAME && at->lag) {
            design_variable *lagged = &dgp->variables[at->slot - design_slot(dgp, 0)];
            lagged->longest_lag = larger(lagged->longest_lag, at->lag);
            dgp->has_lags = true;
        }
}

/* Whether a node needs more than the parameters and the slots from `first` up to them. */
static const node *first_varying(const design *dgp, const expression *formula, size_t first) {
    for (const node *at = formula->nodes; at < formula->nodes + formula->count; at++)
        if (at->kind == NODE_DRAW || at->kind == NODE_DATA ||
            (at->kind == NODE_NAME && (at->slot < first || at->slot >= design_slot(dgp, 0))))
            return at;
    return NULL;
}

static bool bind_slope(expression *formula, const name_table *table, problem *why) {
    if (!bind_formula(formula, table, false, why))
        return false;
    const node *at = first_varying(table->dgp, formula, FIRST_PARAMETER_SLOT);
    return at ? BAD_INPUT(why,
                          "column %zu: beta may use only numbers and parameters, not '%s'; "
                          "slopes that vary belong in u",
                          at->column, at->name)
              : expression_require_constant(formula, why);
}

static bool bind_reach(expression *formula, const name_table *table, problem *why) {
    if (!bind_formula(formula, table, false, why))
        return false;
    const node *at = first_varying(table->dgp, formula, SLOT_UNITS);
    return at ? BAD_INPUT(
                    why,
                    "column %zu: the neighbours may depend on parameters, N and T, but not on '%s'",
                    at->column, at->name)
              : expression_require_constant(formula, why);
}

/* The resamples of one set of data share their site, and so their units. */
static size_t resample_site(const design *dgp, const node *resample, size_t *sites) {
    node_walk walk = {0};
    for (const node *at; (at = design_next_node(dgp, &walk)) != resample;)
        if (at->is_resampled && dgp->data.all[at->slot].set == dgp->data.all[resample->slot].set)
            return at->site;
    return (*sites)++;
}

static bool check_crossing(const design *dgp, size_t owner, const node *at, problem *why) {
    if (node_needs_neighbours(at) && !dgp->neighbours)
        return BAD_INPUT(why, "%s() needs a key such as neighbours = ring(2) in [dgp %s]", at->name,
                         dgp->name);
    const expression *formula = &dgp->variables[owner].formula;
    return !slice_reaches(dgp, (formula_part){owner, (size_t)(at - formula->nodes)}, owner) ||
           BAD_INPUT(why,
                     "%s() is given something that depends on the past of %s, and feedback across "
                     "units is not supported",
                     at->name, dgp->variables[owner].name);
}

static bool number_sites(design *dgp, size_t *line, problem *why) {
    size_t draws = 0, resamples = 0, crossings = 0;
    node_walk walk = {0};
    for (node *at; (at = design_next_node(dgp, &walk));) {
        *line = dgp->variables[walk.variable].line;
        if (at->kind == NODE_DRAW)
            at->site = draws++;
        if (at->is_resampled)
            at->site = resample_site(dgp, at, &resamples);
        if (at->kind != NODE_CROSSING)
            continue;
        if (++crossings > MOST_CROSSINGS)
            return BAD_INPUT(why, "a design has at most %d operations across units",
                             MOST_CROSSINGS);
        if (!check_crossing(dgp, walk.variable, at, why))
            return LOCATED(why, "column %zu: ", at->column);
    }
    return true;
}

bool design_bind(design *dgp, size_t *line, problem *why) {
    name_table table = {.dgp = dgp, .count = design_slot(dgp, design_mask(dgp)) + 1};
    for (size_t slot = 0; slot < table.count; slot++)
        table.names[slot] = design_slot_name(dgp, slot);
    *line = dgp->beta_line;
    for (size_t j = 0; dgp->beta_formulas && j < dgp->regressors; j++)
        if (!bind_slope(&dgp->beta_formulas[j], &table, why))
            return false;
    *line = dgp->neighbours ? dgp->neighbours->line : 0;
    if (dgp->neighbours && dgp->neighbours->reach.count &&
        !bind_reach(&dgp->neighbours->reach, &table, why))
        return false;
    for (size_t i = 0; i <= design_mask(dgp); i++) {
        design_variable *variable = &dgp->variables[i];
        *line = variable->line;
        if (!variable->formula.count)
            continue;
        if (!bind_formula(&variable->formula, &table, i == design_mask(dgp), why) ||
            !scopes_settle(dgp, i, why))
            return false;
        if (i < dgp->variable_count)
            note_lags(dgp, &variable->formula);
    }
    return number_sites(dgp, line, why);
}
