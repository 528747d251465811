#include "study/simulate/loop.h"

static row_step row_step_of(const step *now, size_t part) {
    if (now->kind == STEP_MAP)
        return (row_step){.op = now->op, .out = now->out.base, .a = now->a.base, .b = now->b.base};
    return (row_step){.out = now->out.base,
                      .a = now->terms[part].factor.base,
                      .b = now->a.base,
                      .weights = now->terms[part].unit.base,
                      .continues = part > 0};
}

const loop_body *loop_create(arena *memory, step_list list) {
    loop_body *body = ARENA_NEW(memory, loop_body, 1);
    size_t *starts = ARENA_NEW(memory, size_t, list.count + 1);
    if (memory->failed)
        return NULL;
    for (size_t s = 0; s < list.count; s++)
        starts[s + 1] = starts[s] + (list.steps[s].kind == STEP_MAP ? 1 : list.steps[s].scaled);
    *body = (loop_body){list, ARENA_NEW(memory, row_step, starts[list.count]), starts, true};
    for (size_t s = 0; s < list.count && body->row_steps; s++) {
        body->only_arithmetic &= starts[s + 1] > starts[s];
        for (size_t k = starts[s]; k < starts[s + 1]; k++)
            body->row_steps[k] = row_step_of(&list.steps[s], k - starts[s]);
    }
    return body;
}

static void recurse_row(const stretch *at, const step *now, size_t row) {
    size_t width = row_width(at->varies);
    double *out = now->out.base + row * width, *state = now->kept->state;
    const double *shocks = now->a.base + row * width;
    for (size_t lane = 0; lane < width; lane++)
        out[lane] = state[lane] = at->row + row == 0
                                      ? in_lane(at, &now->first, lane) * shocks[lane]
                                      : in_lane(at, &now->b, lane) * state[lane] + shocks[lane];
}

static void run_row(const stretch *at, const loop_body *body, size_t row) {
    size_t width = row_width(at->varies);
    for (size_t s = 0; s < body->list.count; s++) {
        const step *now = &body->list.steps[s];
        if (now->kind == STEP_CHI_SQUARED)
            shape_chi_squared(at, now, row * width, (row + 1) * width);
        else if (now->kind == STEP_RECURSE)
            recurse_row(at, now, row);
        else if (at->varies == SCOPE_TIME)
            now->out.base[row] = operation_apply(now->op, now->a.base[row], now->b.base[row]);
        else
            at->run->iterate(body->row_steps + body->starts[s],
                             body->starts[s + 1] - body->starts[s], at->unit % STRETCH_UNITS, row,
                             row + 1);
    }
}

void loop_run(const stretch *at, const loop_body *body) {
    if (at->varies == SCOPE_OBSERVATION && body->only_arithmetic) {
        at->run->iterate(body->row_steps, body->starts[body->list.count], at->unit % STRETCH_UNITS,
                         0, at->rows);
        return;
    }
    for (size_t row = 0; row < at->rows; row++)
        run_row(at, body, row);
}
