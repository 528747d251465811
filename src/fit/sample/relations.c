#include "fit/sample/relations.h"

#include "fit/sample/steady_state.h"

#include <math.h>

typedef struct {
    sample *chosen;
    const variable *variables;
    bool *is_still[MOST_VARIABLES]; /* by input */
    lag_form forms[MOST_VARIABLES];
    size_t origin; /* the longest lead */
} relations;

/* Such as a country's region, which is its own lag. */
static bool is_constant_in_units(const table_rows *work, const variable_input *input) {
    size_t unit = NOT_FOUND;
    double last = NAN;
    for (size_t position = 0; position < work->ordered; position++) {
        size_t row = work->order[position];
        double value = input_value(input, row);
        if (isnan(value))
            continue;
        if (unit_of(work, row) == unit && value != last)
            return false;
        unit = unit_of(work, row);
        last = value;
    }
    return true;
}

static bool find_forms(relations *found) {
    for (size_t v = 0; v < found->chosen->variables; v++)
        if (!lag_form_of(&found->forms[v], &found->variables[v], found->is_still[v], found->origin))
            return false;
    return true;
}

/* Whether the regressor has a lag of every column with which the outcome moves. */
static bool uses_past(const relations *found, size_t v) {
    const variable *outcome = found->variables, *regressor = &found->variables[v];
    size_t wanted = 0, used = 0;
    int present = -(int)variables_reach(outcome, 1).lead;
    for (size_t i = 0; i < outcome->input_count; i++) {
        wanted += !found->is_still[0][i];
        for (size_t k = 0; k < regressor->input_count && used < wanted; k++)
            if (regressor->inputs[k].column == outcome->inputs[i].column &&
                regressor->inputs[k].lag > present) {
                used++;
                break;
            }
        if (used < wanted)
            return false;
    }
    return wanted > 0;
}

static void find_lags(const relations *found) {
    lag_pattern *model = &found->chosen->lags;
    model->count = found->chosen->variables;
    size_t present = variables_reach(found->variables, 1).lead;
    for (size_t v = 0; v < model->count; v++) {
        while (lag_form_root(&found->forms[model->roots[v]]) != lag_form_root(&found->forms[v]))
            model->roots[v]++;
        model->lags[v] = lag_form_lag(&found->forms[v]);

        /* Nothing counts as the lag of a lead, or today's average would give way to tomorrow's. */
        if (variables_reach(&found->variables[v], 1).lead > present) {
            model->roots[v] = MOST_VARIABLES + v;
            model->lags[v] += 2 * (size_t)LONGEST_LAG;
        }
        if (model->roots[v] && uses_past(found, v))
            found->chosen->uses_past |= UINT32_C(1) << v;
    }
}

/* The column that must rest if the variable does, as x must with log(x) but not with x > 0, x/z or
 * D.x; or NULL. */
static const data_column *column_held_by(const relations *found, size_t v) {
    const variable *bound = &found->variables[v];
    const variable_input *moving = NULL;
    for (const node *at = bound->formula.nodes; at < bound->formula.nodes + bound->formula.count;
         at++) {
        if (at->kind == NODE_OPERATION &&
            (at->op >= OP_MIN || (at->op >= OP_FLOOR && at->op <= OP_NOT)))
            return NULL;
        if (at->kind != NODE_NAME || found->is_still[v][at->slot])
            continue;
        const variable_input *input = &bound->inputs[at->slot];
        if (moving && (moving->column != input->column || moving->lag != input->lag))
            return NULL;
        moving = input;
    }
    return moving ? moving->column : NULL;
}

static void hold_columns(relations *found) {
    const data_column *held[MOST_VARIABLES];
    size_t count = found->chosen->variables;
    for (size_t v = 0; v < count; v++)
        held[v] = column_held_by(found, v);
    for (size_t v = 0; v < count; v++)
        for (size_t i = 0; i < found->variables[v].input_count; i++)
            for (size_t other = 0; other < count; other++)
                found->is_still[v][i] |= found->variables[v].inputs[i].column == held[other];
}

/* `scales` say of each regressor what multiple of its change the outcome is. */
static void find_level(steady_state *state, const double *scales) {
    for (size_t v = 1; !state->level && v < state->count; v++)
        if (scales[v] != 0 && state->settles_to[v][v] != 0) {
            state->level = v;
            state->scale = scales[v];
        }
}

bool relations_find(sample *chosen, const variable *variables, table_rows *work, problem *why) {
    relations found = {.chosen = chosen,
                       .variables = variables,
                       .origin = variables_reach(variables, chosen->variables).lead};
    for (size_t v = 0; v < chosen->variables; v++) {
        found.is_still[v] = ARENA_NEW(&work->memory, bool, variables[v].input_count);
        if (!found.is_still[v])
            return NO_MEMORY(why);
        for (size_t i = 0; i < variables[v].input_count; i++)
            found.is_still[v][i] = is_constant_in_units(work, &variables[v].inputs[i]);
    }
    if (!find_forms(&found))
        return NO_MEMORY(why);
    find_lags(&found);
    double scales[MOST_VARIABLES] = {0};
    for (size_t v = 1; v < chosen->variables; v++)
        scales[v] = lag_form_change_in(&found.forms[0], &found.forms[v]);
    hold_columns(&found);
    if (!find_forms(&found) || !steady_state_find(chosen, found.forms))
        return NO_MEMORY(why);
    find_level(&chosen->steady, scales);
    return true;
}
