/* From a design's formulas to a program. */
#include "study/simulate/distributions.h"
#include "study/simulate/homes.h"

#include <math.h>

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

/* Nobody has left before the first period, so there the past of `observed` is 1. */
static sum lagged_mask(compiler *state, const node *name) {
    builder *work = &state->work;
    sum period = plain(build_step(work, SCOPE_TIME, (step){.kind = STEP_INDEX}));
    sum is_early = build_binary(work, OP_LESS_EQUAL, period, constant((double)name->lag));
    return build_binary(work, OP_ADD, is_early,
                        build_binary(work, OP_UNLESS, is_early, plain(home_of_lag(state, name))));
}

/* One value for the whole panel is repeated over whatever its formula varies over. */
static sum loaded(compiler *state, const whole_view *view, scope varies, scope within) {
    scope held = varies ? varies : within == SCOPE_TIME ? SCOPE_TIME : SCOPE_UNIT;
    return plain(build_step(&state->work, held, (step){.kind = STEP_LOAD, .whole = view}));
}

static stage *compile_stage(const compiler *user, formula_part part, scope varies,
                            const void *origin);

static const stage *variable_stage(const compiler *user, size_t index) {
    const design_variable *variable = &user->dgp->variables[index];
    const stage *known = staging_find(user->ahead, variable);
    return known ? known
                 : compile_stage(user, whole_formula(user->dgp, index), variable->varies, variable);
}

static const stage *crossing_stage(const compiler *user, size_t owner, const node *at) {
    const node *nodes = user->dgp->variables[owner].formula.nodes;
    const stage *known = staging_find(user->ahead, at), *second = NULL;
    if (known ||
        (at->operand_count == 2 &&
         !(second = compile_stage(user, (formula_part){owner, at->operands[1]}, SCOPE_UNIT, NULL))))
        return known;
    stage *made = compile_stage(user, (formula_part){owner, at->operands[0]},
                                nodes[at->operands[0]].varies | SCOPE_UNIT, at);
    if (!made)
        return NULL;
    made->crossing = at;
    made->second = second;
    return stage_cross(user->ahead, made, user->work.memory, user->line, user->why) ? made : NULL;
}

/* NULL on failure. The node is data, a crossing, or the name of a panel. variable. */
static const whole_view *find_whole(const compiler *state, size_t owner, const node *at) {
    if (at->kind == NODE_DATA) {
        whole_view *view = ARENA_NEW(state->work.memory, whole_view, 1);
        bool found = view
                         ? staging_view_data(state->ahead, at, state->work.memory, view, state->why)
                         : NO_MEMORY(state->why);
        return found ? view : NULL;
    }
    const stage *made = at->kind == NODE_CROSSING
                            ? crossing_stage(state, owner, at)
                            : variable_stage(state, at->slot - design_slot(state->dgp, 0));
    return made ? &made->result : NULL;
}

static bool is_loaded(const design *dgp, const node *at) {
    return at->kind == NODE_DATA || at->kind == NODE_CROSSING ||
           (at->kind == NODE_NAME && !at->varies && design_slot_variable(dgp, at->slot));
}

static sum named(compiler *state, const node *name) {
    if (!name->lag)
        return state->slots[name->slot];
    return name->slot == design_slot(state->dgp, design_mask(state->dgp))
               ? lagged_mask(state, name)
               : plain(home_of_lag(state, name));
}

static bool compile_draw(compiler *state, const design_variable *variable, const node *at,
                         sum *out) {
    draw_request draw = {
        at->draw,     at->varies ? at->varies : SCOPE_UNIT, at->site,
        at->is_fixed, state->results[at->operands[0]],      state->results[at->operands[1]]};
    if (!distribution_check(&draw, state->why))
        return refuse_draw(&variable->formula, at, state->why);
    if (state->work.out->watching)
        watch_spread(&state->work, &draw, (spread_watch){variable, at, 0});
    *out = distribution_build(&state->work, &draw);
    return true;
}

static bool compile_part(compiler *state, formula_part part, scope within, sum *out) {
    const design_variable *variable = &state->dgp->variables[part.variable];
    bool is_wanted[MOST_NODES];
    slice_mark_nodes(state->dgp, part, is_wanted);
    for (size_t i = 0; i <= part.node; i++) {
        const node *at = &variable->formula.nodes[i];
        sum a = state->results[at->operands[0]], b = state->results[at->operands[1]];
        *state->line = variable->line;
        if (!is_wanted[i])
            continue;
        if (is_loaded(state->dgp, at)) {
            const whole_view *view = find_whole(state, part.variable, at);
            if (!view)
                return false;
            *out = loaded(state, view, at->varies, within);
        } else if (at->kind == NODE_NUMBER) {
            *out = constant(at->number);
        } else if (at->kind == NODE_NAME) {
            *out = named(state, at);
        } else if (at->kind == NODE_OPERATION) {
            *out = at->operand_count == 1 ? build_unary(&state->work, at->op, a)
                                          : build_binary(&state->work, at->op, a, b);
        } else if (!compile_draw(state, variable, at, out)) {
            return false;
        }
        state->results[i] = *out;
    }
    return true;
}

static bool compile_variable(compiler *state, size_t index) {
    const design *dgp = state->dgp;
    scope varies = dgp->variables[index].varies;
    sum result = constant(0);
    if (!varies) {
        const stage *made = variable_stage(state, index);
        if (!made)
            return false;
        result = loaded(state, &made->result, varies, varies);
    } else if (!compile_part(state, whole_formula(dgp, index), varies, &result)) {
        return false;
    }
    if (index + 1 == dgp->variable_count)
        home_define_error(state, result);
    else
        home_define(state, index, result);
    return true;
}

static bool compile_slice(compiler *state) {
    const design *dgp = state->dgp;
    builder *work = &state->work;
    sum *slots = state->slots;
    if (!homes_start(state))
        return NO_MEMORY(state->why);
    if (design_uses_slot(dgp, SLOT_I))
        slots[SLOT_I] = plain(build_step(work, SCOPE_UNIT, (step){.kind = STEP_INDEX}));
    if (design_uses_slot(dgp, SLOT_T))
        slots[SLOT_T] = plain(build_step(work, SCOPE_TIME, (step){.kind = STEP_INDEX}));
    slots[SLOT_UNITS] = constant((double)state->ahead->units);
    slots[SLOT_PERIODS] = constant((double)(state->ahead->periods - dgp->burn_in));
    for (size_t i = 0; i < dgp->parameter_count; i++)
        slots[FIRST_PARAMETER_SLOT + i] = constant(dgp->parameters[i]);
    for (size_t i = 0; i <= design_mask(dgp); i++)
        if (state->slice.has[i] && i != dgp->variable_count && !compile_variable(state, i))
            return false;
    return true;
}

static program empty_program(const staging *ahead, size_t units, bool watching) {
    return (program){.units = units,
                     .periods = ahead->periods,
                     .burn_in = ahead->dgp->burn_in,
                     .last_variable = ahead->dgp->variable_count - 1,
                     .seeds_blocks = ahead->dgp->has_common_draws,
                     .watching = watching};
}

/* The part may be a variable that needs its own past, and is then in its own slice. */
static bool compile_saving(compiler *state, formula_part part, scope varies, stage *made) {
    builder *work = &state->work;
    if (!compile_slice(state))
        return false;
    sum result = state->slots[design_slot(state->dgp, part.variable)];
    if (!state->slice.has[part.variable] && !compile_part(state, part, varies, &result))
        return false;
    made->constant = sum_scope(result) == SCOPE_CONSTANT ? result.plain.number : NAN;
    build_append(work, varies, (step){.kind = STEP_SAVE, .a = build_array(work, result, varies)});
    made->fills.terms = ARENA_NEW(work->memory, term, made->fills.most_terms);
    return true;
}

static stage *no_memory(const compiler *state) {
    problem_set(state->why, EXIT_FAILED, "out of memory");
    return NULL;
}

/* NULL on failure. A value for the whole panel is computed as that of a single unit. */
static stage *compile_stage(const compiler *user, formula_part part, scope varies,
                            const void *origin) {
    staging *ahead = user->ahead;
    arena *memory = user->work.memory;
    stage *made = ARENA_NEW(memory, stage, 1);
    compiler *state = ARENA_NEW(memory, compiler, 1);
    if (memory->failed)
        return no_memory(user);
    *made =
        (stage){.origin = origin,
                .fills = empty_program(ahead, varies ? ahead->units : 1, user->work.out->watching),
                .width = varies & SCOPE_TIME ? ahead->periods : 1};
    *state = (compiler){.work = {.out = &made->fills, .memory = memory},
                        .dgp = user->dgp,
                        .ahead = ahead,
                        .slice = slice_of_part(user->dgp, part),
                        .is_stage = true,
                        .line = user->line,
                        .why = user->why};
    if (!compile_saving(state, part, varies | SCOPE_UNIT, made))
        return NULL;
    stage **stages = arena_grow(memory, ahead->stages, ahead->count, sizeof(stage *));
    if (memory->failed)
        return no_memory(user);
    ahead->stages = stages;
    return stages[ahead->count++] = made;
}

bool program_compile(program *out, arena *memory, const design *dgp, size_t units, size_t periods,
                     bool watching, size_t *line, problem *why) {
    *out = (program){0};
    staging *ahead = ARENA_NEW(memory, staging, 1);
    compiler *state = ARENA_NEW(memory, compiler, 1);
    if (memory->failed)
        return NO_MEMORY(why);
    *ahead = (staging){.dgp = dgp,
                       .units = units,
                       .periods = dgp->burn_in + periods,
                       .has_gaps = design_gappy_data(dgp, units, periods) != NULL};
    *out = empty_program(ahead, units, watching);
    out->ahead = ahead;
    state->work = (builder){.out = out, .memory = memory};
    state->dgp = dgp;
    state->ahead = ahead;
    state->slice = slice_of_panel(dgp);
    state->line = line;
    state->why = why;
    if (!compile_slice(state) ||
        (design_has_mask(dgp) && !(ahead->mask = variable_stage(state, design_mask(dgp)))))
        return false;
    out->factors = ARENA_NEW(memory, double, out->factor_count *periods);
    out->terms = ARENA_NEW(memory, term, out->most_terms);
    return !memory->failed || NO_MEMORY(why);
}
