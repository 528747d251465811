/* From a design's formulas to a program. */
#include "study/simulate/distributions.h"
#include "study/simulate/stretch.h"

typedef struct {
    builder work;
    const design *dgp;
    history *histories[MOST_DESIGN_VARIABLES + 1]; /* NULL for a variable that is never lagged */
    size_t defined;                                /* variables so far */
    sum slots[MOST_SLOTS];
    sum results[MOST_NODES];
    size_t sites;
} compiler;

static void watch_spread(builder *work, const draw_request *draw, spread_watch added) {
    program *out = work->out;
    sum spread;
    if (!distribution_spread(work, draw, &spread) || sum_scope(spread) == SCOPE_CONSTANT)
        return;
    spread_watch *grown = arena_grow(work->memory, out->watches, out->watch_count, sizeof added);
    if (!grown)
        return;
    value held = build_array(work, spread, sum_scope(spread));
    build_append(work, held.varies,
                 (step){.kind = STEP_WATCH, .a = held, .site = out->watch_count});
    out->watches = grown;
    grown[out->watch_count++] = added;
}

static bool refuse_draw(const expression *formula, const node *draw, problem *why) {
    const node *first = &formula->nodes[draw->operands[0]];
    if (first->kind == NODE_NUMBER && first->name)
        problem_append(why, "; the design has no param.pi, so pi is the constant");
    return LOCATED(why, "column %zu: %s(): ", draw->column, draw->name);
}

/* The lag of what is not yet defined can only be known row by row, so it opens a loop. */
static value lagged(compiler *state, const node *name) {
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

static bool compile_formula(compiler *state, const design_variable *variable, sum *out,
                            problem *why) {
    for (size_t i = 0; i < variable->formula.count; i++) {
        const node *at = &variable->formula.nodes[i];
        sum a = state->results[at->operands[0]], b = state->results[at->operands[1]];
        if (at->kind == NODE_NUMBER) {
            *out = constant(at->number);
        } else if (at->kind == NODE_NAME) {
            *out = at->lag ? plain(lagged(state, at)) : state->slots[at->slot];
        } else if (at->kind == NODE_OPERATION) {
            *out = at->operand_count == 1 ? build_unary(&state->work, at->op, a)
                                          : build_binary(&state->work, at->op, a, b);
        } else {
            draw_request draw = {at->draw, variable->varies, state->sites++, at->is_fixed, a, b};
            if (!distribution_check(&draw, why))
                return refuse_draw(&variable->formula, at, why);
            if (state->work.out->watching)
                watch_spread(&state->work, &draw, (spread_watch){variable, at, 0});
            *out = distribution_build(&state->work, &draw);
        }
        state->results[i] = *out;
    }
    return true;
}

static value observation_room(arena *memory, size_t rows_before) {
    double *room = arena_array(memory, rows_before + STRETCH_ROWS, LANES * sizeof(double));
    return (value){.varies = SCOPE_OBSERVATION, .base = room ? room + rows_before * LANES : NULL};
}

static bool start_histories(compiler *state) {
    const design *dgp = state->dgp;
    program *out = state->work.out;
    arena *memory = state->work.memory;
    out->histories = ARENA_NEW(memory, history, dgp->has_lags ? dgp->variable_count + 1 : 0);
    for (size_t i = 0; i <= dgp->variable_count && !memory->failed; i++) {
        size_t depth = dgp->variables[i].longest_lag;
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

static bool is_in_panel(const design *dgp, size_t index) {
    return dgp->variables[index].regressor || index == dgp->variable_count;
}

/* The panel has no room for a past, so a design with one fills it by copying. */
static bool draws_in_place(const design *dgp) {
    return !dgp->has_lags && !dgp->burn_in;
}

/* Gives a variable a home that outlasts the temporaries. */
static value store(compiler *state, size_t index, sum result) {
    const design *dgp = state->dgp;
    const design_variable *variable = &dgp->variables[index];
    builder *work = &state->work;
    if (state->histories[index])
        return store_with_past(work, state->histories[index], result);
    if (variable->varies != SCOPE_OBSERVATION)
        return build_array(work, result, variable->varies);
    if (is_in_panel(dgp, index) && draws_in_place(dgp))
        return build_into(work, result,
                          (value){.varies = SCOPE_OBSERVATION, .column = variable->regressor + 1});
    bool is_alias = variable->formula.count == 1 && variable->formula.nodes->lag &&
                    sum_scope(result) == SCOPE_OBSERVATION;
    return is_alias ? result.plain : build_into(work, result, observation_room(work->memory, 0));
}

static void define(compiler *state, size_t index, sum result) {
    const design *dgp = state->dgp;
    builder *work = &state->work;
    value home = store(state, index, result);
    state->slots[design_slot(dgp, index)] = plain(home);
    state->defined = index + 1;
    if (is_in_panel(dgp, index) && !draws_in_place(dgp))
        build_append(work, home.varies,
                     (step){.kind = STEP_KEEP, .a = home, .site = dgp->variables[index].regressor});
    build_append(work, home.varies, (step){.kind = STEP_CHECK, .a = home, .site = index});
    if (home.varies == SCOPE_TIME)
        work->out->factor_sources[work->out->factor_count++] = home.base;
    const history *past = state->histories[index];
    if (past && past->feeds_back && !--work->loops[home.varies].awaited)
        build_close_loop(work, home.varies);
    if (!work->loops[SCOPE_OBSERVATION].awaited)
        work->temporaries_used = 0;
}

/* u has no home of its own unless it is lagged. */
static void define_outcome(compiler *state, sum error) {
    const design *dgp = state->dgp;
    size_t last = dgp->variable_count - 1;
    if (state->histories[last]) {
        define(state, last, error);
        error = state->slots[design_slot(dgp, last)];
    }
    for (size_t j = 0; j < dgp->regressors; j++) {
        size_t index = 0;
        while (dgp->variables[index].regressor != j + 1)
            index++;
        sum part = build_binary(&state->work, OP_MULTIPLY, constant(dgp->beta[j]),
                                state->slots[design_slot(dgp, index)]);
        error = build_binary(&state->work, OP_ADD, error, part);
    }
    define(state, last + 1, error);
}

static bool uses_slot(const design *dgp, size_t slot) {
    for (size_t i = 0; i < dgp->variable_count; i++)
        for (size_t k = 0; k < dgp->variables[i].formula.count; k++) {
            const node *at = &dgp->variables[i].formula.nodes[k];
            if (at->kind == NODE_NAME && at->slot == slot)
                return true;
        }
    return false;
}

bool program_compile(program *out, arena *memory, const design *dgp, size_t units, size_t periods,
                     bool watching, size_t *line, problem *why) {
    *out = (program){.units = units,
                     .periods = dgp->burn_in + periods,
                     .burn_in = dgp->burn_in,
                     .last_variable = dgp->variable_count - 1,
                     .watching = watching};
    compiler *state = ARENA_NEW(memory, compiler, 1);
    if (!state)
        return NO_MEMORY(why);
    builder *work = &state->work;
    *work = (builder){.out = out, .memory = memory};
    state->dgp = dgp;
    if (!start_histories(state))
        return NO_MEMORY(why);
    sum *slots = state->slots;
    if (uses_slot(dgp, SLOT_I))
        slots[SLOT_I] = plain(build_step(work, SCOPE_UNIT, (step){.kind = STEP_INDEX}));
    if (uses_slot(dgp, SLOT_T))
        slots[SLOT_T] = plain(build_step(work, SCOPE_TIME, (step){.kind = STEP_INDEX}));
    slots[SLOT_UNITS] = constant((double)units);
    slots[SLOT_PERIODS] = constant((double)periods);
    for (size_t i = 0; i < dgp->parameter_count; i++)
        slots[FIRST_PARAMETER_SLOT + i] = constant(dgp->parameters[i]);
    for (size_t i = 0; i < dgp->variable_count; i++) {
        sum result = constant(0);
        *line = dgp->variables[i].line;
        if (!compile_formula(state, &dgp->variables[i], &result, why))
            return false;
        if (i + 1 < dgp->variable_count)
            define(state, i, result);
        else
            define_outcome(state, result);
    }
    out->factors = ARENA_NEW(memory, double, out->factor_count *periods);
    out->terms = ARENA_NEW(memory, term, out->most_terms);
    return !memory->failed || NO_MEMORY(why);
}
