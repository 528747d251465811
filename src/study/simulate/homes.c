#include "study/simulate/homes.h"

#include "study/simulate/stretch.h"

value home_of_lag(compiler *state, const node *name) {
    size_t index = name->slot - design_slot(state->dgp, 0);
    history *past = state->histories[index];
    scope varies = past->now.varies;
    if (index >= state->defined && !past->feeds_back) {
        past->feeds_back = true;
        past->now.loop = open_loop_number(&state->work, varies);
        state->work.loops[varies].awaited++;
    }
    value then = past->now;
    then.base -= name->lag * row_width(varies);
    return then;
}

static value observation_room(arena *memory, size_t rows_before) {
    double *room = arena_array(memory, rows_before + STRETCH_ROWS, LANES * sizeof(double));
    return (value){.varies = SCOPE_OBSERVATION, .base = room ? room + rows_before * LANES : NULL};
}

bool homes_start(compiler *state) {
    const design *dgp = state->dgp;
    program *out = state->work.out;
    arena *memory = state->work.memory;
    out->histories =
        ARENA_NEW(memory, history, dgp->has_lags || state->is_stage ? design_mask(dgp) + 1 : 0);
    for (size_t i = 0; i <= design_mask(dgp) && !memory->failed; i++) {
        size_t depth = state->slice.longest_lag[i];
        if (!depth)
            continue;
        history *past = state->histories[i] = &out->histories[out->history_count++];
        *past = (history){.depth = depth, .variable = smaller(i, dgp->variable_count - 1)};
        if (dgp->variables[i].varies == SCOPE_OBSERVATION) {
            past->now = observation_room(memory, depth);
            continue;
        }
        double *room = ARENA_NEW(memory, double, depth + padded(out->periods));
        past->now = (value){.varies = SCOPE_TIME, .base = room ? room + depth : NULL};
    }
    return !memory->failed;
}

static value store_with_past(builder *work, history *past, sum result) {
    past->now.loop = 0;
    if (past->now.varies == SCOPE_OBSERVATION)
        return past->now = build_into(work, result, past->now);
    value held = build_array(work, result, SCOPE_TIME);
    /* The larger of a value and itself is a copy. */
    step copy = {.kind = STEP_MAP, .op = OP_MAX, .out = past->now, .a = held, .b = held};
    return past->now = build_append(work, SCOPE_TIME, copy);
}

/* 1 + the variable's place in the drawn panel, or 0. */
static size_t panel_column(const compiler *state, size_t index) {
    const design *dgp = state->dgp;
    if (state->is_stage)
        return 0;
    for (size_t k = 0; k < dgp->outside_count; k++)
        if (dgp->outside[k] == index)
            return dgp->regressors + 2 + k;
    return dgp->variables[index].regressor || index == dgp->variable_count
               ? dgp->variables[index].regressor + 1
               : 0;
}

/* The panel has no room for a past, so a design with one fills it by copying. */
static bool draws_in_place(const compiler *state, size_t index) {
    size_t column = panel_column(state, index);
    return column && column <= state->dgp->regressors + 1 && !state->dgp->has_lags &&
           !state->dgp->burn_in;
}

/* Gives a variable a home that outlasts the temporaries. */
static value store(compiler *state, size_t index, sum result) {
    const design_variable *variable = &state->dgp->variables[index];
    builder *work = &state->work;
    if (state->histories[index])
        return store_with_past(work, state->histories[index], result);
    if (variable->varies != SCOPE_OBSERVATION)
        return build_array(work, result, variable->varies ? variable->varies : SCOPE_UNIT);
    if (draws_in_place(state, index))
        return build_into(
            work, result,
            (value){.varies = SCOPE_OBSERVATION, .column = panel_column(state, index)});
    const node *only = variable->formula.count == 1 ? variable->formula.nodes : NULL;
    bool is_alias = only && only->kind == NODE_NAME && only->lag && !result.count &&
                    sum_scope(result) == SCOPE_OBSERVATION;
    return is_alias ? result.plain : build_into(work, result, observation_room(work->memory, 0));
}

void home_define(compiler *state, size_t index, sum result) {
    builder *work = &state->work;
    value home = store(state, index, result);
    size_t column = panel_column(state, index);
    state->slots[design_slot(state->dgp, index)] = plain(home);
    state->defined = index + 1;
    if (column && !draws_in_place(state, index))
        build_append(work, home.varies, (step){.kind = STEP_KEEP, .a = home, .site = column - 1});
    if (!state->is_stage)
        build_append(work, home.varies, (step){.kind = STEP_CHECK, .a = home, .site = index});
    if (!state->is_stage && design_is_factor(state->dgp, index))
        work->out->factor_sources[work->out->factor_count++] = home.base;
    const history *past = state->histories[index];
    if (past && past->feeds_back && !--work->loops[home.varies].awaited)
        build_close_loop(work, home.varies);
    if (!work->loops[SCOPE_OBSERVATION].awaited)
        work->temporaries_used = 0;
}

void home_define_error(compiler *state, sum error) {
    const design *dgp = state->dgp;
    size_t last = dgp->variable_count - 1;
    if (state->histories[last] || state->is_stage) {
        home_define(state, last, error);
        error = state->slots[design_slot(dgp, last)];
    }
    if (!state->slice.has[last + 1])
        return;
    for (size_t j = 0; j < dgp->regressors; j++) {
        size_t index = 0;
        while (dgp->variables[index].regressor != j + 1)
            index++;
        sum part = build_binary(&state->work, OP_MULTIPLY, constant(dgp->beta[j]),
                                state->slots[design_slot(dgp, index)]);
        error = build_binary(&state->work, OP_ADD, error, part);
    }
    home_define(state, last + 1, error);
}
