#include "study/simulate/builder.h"

#include "study/simulate/fusion.h"
#include "study/simulate/loop.h"

#include <math.h>

static const value one = {.number = 1};

static size_t length_of(const builder *work, scope varies) {
    return varies == SCOPE_TIME ? padded(work->out->periods)
                                : smaller(padded(work->out->units), STRETCH_UNITS);
}

value build_storage(builder *work, scope varies) {
    if (varies != SCOPE_OBSERVATION)
        return (value){.varies = varies,
                       .base = ARENA_NEW(work->memory, double, length_of(work, varies))};
    if (work->temporaries_used == work->temporary_count) {
        double **grown =
            arena_grow(work->memory, work->temporaries, work->temporary_count, sizeof *grown);
        if (!grown)
            return (value){.varies = varies};
        work->temporaries = grown;
        grown[work->temporary_count++] =
            arena_array(work->memory, STRETCH_ROWS, LANES * sizeof(double));
    }
    return (value){.varies = varies, .base = work->temporaries[work->temporaries_used++]};
}

static void push(builder *work, step_list *list, step added) {
    step *steps = arena_grow(work->memory, list->steps, list->count, sizeof *steps);
    if (!steps)
        return;
    list->steps = steps;
    steps[list->count++] = added;
}

static bool is_in_loop(const builder *work, scope varies, value held) {
    return held.varies == varies && held.loop == open_loop_number(work, varies);
}

value build_append(builder *work, scope varies, step added) {
    open_loop *loop = &work->loops[varies];
    bool joins = is_in_loop(work, varies, added.a) || is_in_loop(work, varies, added.b) ||
                 (added.terms && is_in_loop(work, varies, added.terms->factor));
    added.out.loop = joins ? open_loop_number(work, varies) : 0;
    push(work,
         !joins                       ? &work->out->lists[varies]
         : step_only_looks_on(&added) ? &loop->after
                                      : &loop->inside,
         added);
    return added.out;
}

value build_step(builder *work, scope varies, step added) {
    added.out = build_storage(work, varies);
    return build_append(work, varies, added);
}

void build_close_loop(builder *work, scope varies) {
    open_loop done = work->loops[varies];
    step_list *list = &work->out->lists[varies];
    work->loops[varies] = (open_loop){.closed = done.closed + 1};
    push(work, list, (step){.kind = STEP_LOOP, .body = loop_create(work->memory, done.inside)});
    for (size_t i = 0; i < done.after.count; i++)
        push(work, list, done.after.steps[i]);
}

static bool is_number(sum a, double number) {
    return sum_scope(a) == SCOPE_CONSTANT && a.plain.number == number;
}

static sum_term term_of(sum a, size_t index) {
    if (a.count)
        return a.terms[index];
    if (a.plain.varies == SCOPE_CONSTANT)
        return (sum_term){a.plain.number, one, one};
    return a.plain.varies == SCOPE_UNIT ? (sum_term){1, a.plain, one} : (sum_term){1, one, a.plain};
}

static size_t term_count(sum a) {
    return larger(a.count, 1);
}

/* A step for the terms that need the open loop, or for the others. */
static step gather_terms(builder *work, sum a, value target, bool in_loop) {
    size_t count = term_count(a);
    step combined = {
        .kind = STEP_COMBINE, .out = target, .terms = ARENA_NEW(work->memory, step_term, count)};
    for (int scaled = 0; scaled < 2 && combined.terms; scaled++)
        for (size_t i = 0; i < count; i++) {
            sum_term part = term_of(a, i);
            if ((part.factor.varies == SCOPE_OBSERVATION) != scaled ||
                is_in_loop(work, SCOPE_OBSERVATION, part.factor) != in_loop)
                continue;
            sum unit = build_binary(work, OP_MULTIPLY, constant(part.scale), plain(part.unit));
            step_term *next = &combined.terms[combined.outer + combined.scaled];
            next->unit = build_array(work, unit, SCOPE_UNIT);
            next->factor = scaled ? part.factor : build_array(work, plain(part.factor), SCOPE_TIME);
            ++*(scaled ? &combined.scaled : &combined.outer);
        }
    return combined;
}

value build_into(builder *work, sum a, value target) {
    step ahead = gather_terms(work, a, target, false);
    if (target.column)
        fuse_steps(&work->out->lists[SCOPE_OBSERVATION], &ahead, work->memory);
    work->out->most_terms = larger(work->out->most_terms, step_term_count(&ahead));
    value start =
        step_term_count(&ahead) ? build_append(work, SCOPE_OBSERVATION, ahead) : (value){0};
    if (!work->loops[SCOPE_OBSERVATION].awaited)
        return target;
    step rest = gather_terms(work, a, target, true);
    rest.a = start;
    return rest.scaled ? build_append(work, SCOPE_OBSERVATION, rest) : target;
}

value build_array(builder *work, sum a, scope varies) {
    if (!a.count && a.plain.varies == varies)
        return a.plain;
    value out = build_storage(work, varies);
    if (varies == SCOPE_OBSERVATION)
        return build_into(work, a, out);
    for (size_t j = 0; out.base && j < length_of(work, varies); j++)
        out.base[j] = a.plain.number;
    return out;
}

sum build_shared(builder *work, sum a) {
    return a.count ? plain(build_array(work, a, SCOPE_OBSERVATION)) : a;
}

static sum mapped(builder *work, operation op, sum a, sum b) {
    scope varies = sum_scope(a) | sum_scope(b);
    if (varies == SCOPE_CONSTANT)
        return constant(operation_apply(op, a.plain.number, b.plain.number));
    step made = {.kind = STEP_MAP, .op = op, .a = build_array(work, a, varies)};
    made.b = op < OP_ADD ? made.a : build_array(work, b, varies);

    /* A sum that was evaluated just for this step may be overwritten. */
    made.out = a.count ? made.a : build_storage(work, varies);
    return plain(build_append(work, varies, made));
}

/* a + weight b, or weight b alone. */
static sum joined(builder *work, const sum *a, double weight, sum b) {
    size_t first = a ? term_count(*a) : 0, count = first + term_count(b);
    sum_term *terms = ARENA_NEW(work->memory, sum_term, count);
    if (!terms)
        return b;
    for (size_t i = 0; i < count; i++) {
        terms[i] = i < first ? term_of(*a, i) : term_of(b, i - first);
        terms[i].scale *= i < first ? 1 : weight;
    }
    return (sum){.terms = terms, .count = count};
}

static sum product_of(builder *work, sum a, sum b) {
    if (sum_scope(a) == SCOPE_CONSTANT)
        return joined(work, NULL, a.plain.number, b);
    if (sum_scope(b) == SCOPE_CONSTANT)
        return joined(work, NULL, b.plain.number, a);
    sum_term left = term_of(a.count > 1 ? build_shared(work, a) : a, 0);
    sum_term right = term_of(b.count > 1 ? build_shared(work, b) : b, 0);
    sum_term both = {.scale = left.scale * right.scale};
    both.unit = build_binary(work, OP_MULTIPLY, plain(left.unit), plain(right.unit)).plain;
    both.factor = left.factor.varies == SCOPE_CONSTANT ? right.factor
                  : right.factor.varies == SCOPE_CONSTANT
                      ? left.factor
                      : mapped(work, OP_MULTIPLY, plain(left.factor), plain(right.factor)).plain;
    sum_term *terms = ARENA_NEW(work->memory, sum_term, 1);
    if (!terms)
        return a;
    *terms = both;
    return (sum){.terms = terms, .count = 1};
}

static sum whole_power(builder *work, sum base, unsigned exponent) {
    if (exponent == 1)
        return base;
    sum half = whole_power(work, base, exponent / 2);
    sum square = build_binary(work, OP_MULTIPLY, half, half);
    return exponent % 2 ? build_binary(work, OP_MULTIPLY, square, base) : square;
}

static sum power_of(builder *work, sum base, sum exponent) {
    double power = sum_scope(exponent) == SCOPE_CONSTANT ? exponent.plain.number : 0;
    if (power == 0.5)
        return build_unary(work, OP_SQRT, base);
    if (power == 0 || power != floor(power) || fabs(power) > 16)
        return mapped(work, OP_POWER, base, exponent);
    sum raised =
        whole_power(work, base.count > 1 ? build_shared(work, base) : base, (unsigned)fabs(power));
    return power > 0 ? raised : mapped(work, OP_DIVIDE, constant(1), raised);
}

sum build_unary(builder *work, operation op, sum a) {
    if (op == OP_NEGATE && sum_scope(a) == SCOPE_OBSERVATION)
        return joined(work, NULL, -1, a);
    return mapped(work, op, a, constant(0));
}

/* Only then is multiplying by the reciprocal the same as dividing. */
static bool is_power_of_two(sum a) {
    int exponent;
    return sum_scope(a) == SCOPE_CONSTANT && fabs(frexp(a.plain.number, &exponent)) == 0.5;
}

sum build_binary(builder *work, operation op, sum a, sum b) {
    scope varies = sum_scope(a) | sum_scope(b);
    bool additive = op == OP_ADD || op == OP_SUBTRACT;
    if ((additive && is_number(b, 0)) || (op == OP_MULTIPLY && is_number(b, 1)))
        return a;
    if ((op == OP_ADD && is_number(a, 0)) || (op == OP_MULTIPLY && is_number(a, 1)))
        return b;
    if (op == OP_POWER && varies != SCOPE_CONSTANT)
        return power_of(work, a, b);
    if (varies != SCOPE_OBSERVATION)
        return mapped(work, op, a, b);
    if (additive)
        return joined(work, &a, op == OP_ADD ? 1 : -1, b);
    if (op == OP_DIVIDE && is_power_of_two(b))
        return joined(work, NULL, 1 / b.plain.number, a);
    return op == OP_MULTIPLY ? product_of(work, a, b) : mapped(work, op, a, b);
}
