#include "fit/sample/lag_form.h"

#include "base/hash.h"

#include <math.h>

double sum_or_zero(double a, double b) {
    return fabs(a + b) <= 1e-12 * fabs(a) ? 0 : a + b;
}

static size_t shortest_lag(const lag_form *form, size_t so_far) {
    for (const lag_term *at = form->terms; at < form->terms + form->count; at++)
        so_far = at->moving ? smaller(so_far, at->lag) : so_far;
    return so_far;
}

size_t lag_form_lag(const lag_form *form) {
    size_t lag = shortest_lag(form, SIZE_MAX);
    return lag == SIZE_MAX ? 0 : lag;
}

bool lag_form_is_number(const lag_form *form) {
    return !form->count || (form->count == 1 && lag_term_is_number(form->terms));
}

/* A sum, so that the order of the terms does not show. Lags count from `origin`. */
static uint64_t hash_form(const lag_form *form, size_t origin) {
    uint64_t sum = 0;
    for (const lag_term *at = form->terms; at < form->terms + form->count; at++) {
        hash series = hash_word(hash_word((hash){0}, at->moving), at->still);
        sum += hash_word(hash_number(series, at->weight), at->moving ? at->lag - origin : 0).low;
    }
    return sum;
}

uint64_t lag_form_root(const lag_form *form) {
    return hash_form(form, lag_form_lag(form));
}

/* False if the form is full. */
static bool add_term(lag_form *sum, lag_term added) {
    added.lag = added.moving ? added.lag : 0;
    for (lag_term *at = sum->terms; at < sum->terms + sum->count; at++)
        if (lag_terms_share_series(at, &added) && at->lag == added.lag) {
            at->weight = sum_or_zero(at->weight, added.weight);
            if (at->weight == 0)
                *at = sum->terms[--sum->count];
            return true;
        }
    if (sum->count == MOST_LAG_TERMS)
        return false;
    if (added.weight != 0)
        sum->terms[sum->count++] = added;
    return true;
}

/* A factor's hash is multiplied by an odd number for each period that it lies behind `lag`. */
static uint64_t moving_from(lag_term part, size_t lag) {
    for (; lag < part.lag; lag++)
        part.moving *= GOLDEN_GAMMA;
    return part.moving;
}

static lag_term product_of(lag_term a, lag_term b) {
    size_t lag = !a.moving ? b.lag : !b.moving ? a.lag : smaller(a.lag, b.lag);
    return (lag_term){a.weight * b.weight, moving_from(a, lag) + moving_from(b, lag),
                      a.still + b.still, lag};
}

static bool add_product(lag_form *sum, const lag_form *form, lag_term factor) {
    for (size_t i = 0; i < form->count; i++)
        if (!add_term(sum, product_of(form->terms[i], factor)))
            return false;
    return true;
}

static bool add_multiple(lag_form *sum, const lag_form *form, double weight) {
    return add_product(sum, form, (lag_term){.weight = weight});
}

/* The weight of the term that is like this one, or 0. */
static double weight_of(const lag_form *form, const lag_term *wanted, size_t lag) {
    for (const lag_term *at = form->terms; at < form->terms + form->count; at++)
        if (lag_terms_share_series(at, wanted) && at->lag == lag)
            return at->weight;
    return 0;
}

bool lag_forms_are_proportional(const lag_form *a, const lag_form *b) {
    lag_form rest = *a;
    return b->count &&
           add_multiple(&rest, b, -weight_of(a, b->terms, b->terms->lag) / b->terms->weight) &&
           !rest.count;
}

/* Adds a multiple of the form, moved so that its shortest lag is `lag`. */
static bool add_moved(lag_form *sum, const lag_form *form, double weight, size_t lag) {
    lag_form moved = *form;
    for (lag_term *at = moved.terms; at < moved.terms + moved.count; at++)
        at->lag += lag - lag_form_lag(form);
    return add_multiple(sum, &moved, weight);
}

double lag_form_change_in(const lag_form *change, const lag_form *level) {
    size_t now = lag_form_lag(change), then = lag_form_lag(level);
    double scale = 0;
    for (const lag_term *at = level->terms; at < level->terms + level->count; at++)
        if (at->moving && at->lag == then)
            scale = weight_of(change, at, now) / at->weight;
    lag_form rest = *change;
    if (then <= now || scale == 0 || !add_moved(&rest, level, -scale, now))
        return 0;
    return add_moved(&rest, level, scale, lag_form_lag(&rest)) && lag_form_is_number(&rest) ? scale
                                                                                            : 0;
}

static lag_term power_of(lag_term base, int64_t power) {
    return (lag_term){pow(base.weight, (double)power), base.moving * (uint64_t)power,
                      base.still * (uint64_t)power, base.lag};
}

static double number_of(const lag_form *form) {
    return form->count ? form->terms->weight : 0;
}

static lag_term factor_of(hash name, bool moves, size_t lag) {
    uint64_t key = name.low | 1;
    return moves ? (lag_term){1, key, 0, lag} : (lag_term){1, 0, key, 0};
}

/* The value of what cannot be multiplied out, as a factor of its own. */
static lag_term opaque(operation op, const char *function, const lag_form *a, const lag_form *b) {
    size_t lag = shortest_lag(a, shortest_lag(b, SIZE_MAX));
    uint64_t first = hash_form(a, lag), second = hash_form(b, lag);
    bool mirrored = op == OP_GREATER || op == OP_GREATER_EQUAL;
    bool commutes =
        op == OP_ADD || op == OP_MULTIPLY || (op >= OP_MIN && op <= OP_OR) || op >= OP_EQUAL;
    bool swapped = mirrored || (commutes && first > second);
    hash name = hash_word((hash){0}, !mirrored ? op : op == OP_GREATER ? OP_LESS : OP_LESS_EQUAL);
    name = hash_word(hash_word(hash_text(name, function), swapped ? second : first),
                     swapped ? first : second);
    return factor_of(name, lag != SIZE_MAX, lag);
}

static lag_term as_factor(const lag_form *form) {
    return form->count == 1 ? *form->terms : opaque(OP_COUNT, "", form, form);
}

/* False for what is no sum or product, or has too many terms. */
static bool multiply_out(lag_form *out, const node *at, const lag_form *a, const lag_form *b) {
    operation op = at->op;
    if (lag_form_is_number(a) && lag_form_is_number(b))
        return add_term(out, (lag_term){.weight = node_apply(at, number_of(a), number_of(b))});
    if (op == OP_NEGATE)
        return add_multiple(out, a, -1);
    if (op == OP_ADD || op == OP_SUBTRACT)
        return add_multiple(out, a, 1) && add_multiple(out, b, op == OP_ADD ? 1 : -1);
    if (op == OP_DIVIDE)
        return add_product(out, a, power_of(as_factor(b), -1));
    if ((op == OP_WHEN || op == OP_UNLESS) && lag_form_is_number(a))
        return add_multiple(out, b, (number_of(a) != 0) == (op == OP_WHEN));
    double power = op == OP_POWER && lag_form_is_number(b) ? number_of(b) : NAN;
    if (a->count == 1 && power == floor(power) && fabs(power) < 100)
        return add_term(out, power_of(*a->terms, (int64_t)power));
    if (op != OP_MULTIPLY && power != 2)
        return false;
    const lag_form *other = op == OP_MULTIPLY ? b : a;
    for (size_t i = 0; i < other->count; i++)
        if (!add_product(out, a, other->terms[i]))
            return false;
    return true;
}

static lag_term input_factor(const variable_input *input, bool is_still, size_t origin) {
    hash name = hash_word(hash_text((hash){0}, "column"), input->column->position);
    return factor_of(input->test ? hash_text(name, input->test->words) : name, !is_still,
                     (size_t)((ptrdiff_t)origin + input->lag));
}

bool lag_form_of(lag_form *out, const variable *bound, const bool *is_still, size_t origin) {
    arena scratch = {0};
    lag_form *forms = ARENA_NEW(&scratch, lag_form, bound->formula.count);
    if (!forms)
        return false;
    for (size_t i = 0; i < bound->formula.count; i++) {
        const node *at = &bound->formula.nodes[i];
        if (at->kind != NODE_OPERATION) {
            add_term(&forms[i], at->kind == NODE_NAME ? input_factor(&bound->inputs[at->slot],
                                                                     is_still[at->slot], origin)
                                                      : (lag_term){.weight = at->number});
            continue;
        }
        const lag_form *a = &forms[at->operands[0]];
        const lag_form *b = &forms[at->operands[at->operand_count - 1]];
        if (!multiply_out(&forms[i], at, a, b))
            forms[i] = (lag_form){1, {opaque(at->op, at->scalar ? at->name : "", a, b)}};
    }
    *out = forms[bound->formula.count - 1];
    arena_free(&scratch);
    return true;
}
