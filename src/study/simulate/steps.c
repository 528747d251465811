#include "study/simulate/steps.h"

#include "study/simulate/history.h"
#include "study/simulate/loop.h"
#include "study/simulate/taps.h"
#include "study/simulate/wholes.h"

static void combine(const stretch *at, const step *now) {
    term *terms = at->compiled->terms;
    for (size_t i = 0; i < step_term_count(now); i++)
        terms[i] = (term){now->terms[i].unit.base + at->unit % STRETCH_UNITS,
                          address(at, &now->terms[i].factor)};
    if (!now->angle_count) {
        at->run->combine(address(at, &now->out), at->rows, terms, now->outer, now->scaled);
        return;
    }
    const term *sine = terms + now->outer + now->scaled;
    at->run->add_wave(address(at, &now->out), at->rows,
                      &(wave){.angle = sine + 1,
                              .angle_count = now->angle_count,
                              .amplitude = sine->unit,
                              .terms = terms,
                              .outer = now->outer,
                              .scaled = now->scaled});
}

static void normals(const stretch *at, const step *now) {
    double *out = address(at, &now->out);
    at->run->normals(now->kept->sources, out, at->count,
                     now->out.column ? out + at->to_next_block : NULL);
}

static void recurse(const stretch *at, const step *now) {
    double *out = address(at, &now->out);
    memcpy(out, address(at, &now->a), at->count * sizeof *out);
    if (at->varies == SCOPE_TIME) {
        double rho = in_lane(at, &now->b, 0);
        out[0] *= in_lane(at, &now->first, 0);
        for (size_t t = 1; t < at->count; t++)
            out[t] += rho * out[t - 1];
        return;
    }
    for (size_t lane = 0; at->row == 0 && lane < LANES; lane++) {
        out[lane] *= address(at, &now->first)[lane];
        now->kept->state[lane] = 0;
    }
    at->run->recurse(out, at->rows, address(at, &now->b), now->kept->state);
}

static bool is_random(const step *now) {
    return now->kind == STEP_NORMAL || now->kind == STEP_UNIFORM || now->kind == STEP_CHI_SQUARED ||
           now->kind == STEP_DEPENDENT;
}

static void seed_block(const step *now, size_t unit) {
    for (size_t k = 0; k <= (now->kind == STEP_DEPENDENT); k++)
        stream_seed(&now->kept->sources[k], hash_word(now->kept->keys[k], unit / LANES));
}

/* Slides the window over the block that starts at unit `ahead`, leaving in the step's output the
 * errors of the block before it. */
static void slide(const stretch *at, const step *now, size_t ahead) {
    step_memory *kept = now->kept;
    double *out = address(at, &now->out);
    if (at->row == 0 && at->compiled->seeds_blocks)
        seed_block(now, ahead);
    if (at->row == 0) {
        memset(kept->state, 0, sizeof kept->state);
        at->run->uniforms(&kept->sources[1], kept->sigma, LANES);
        for (size_t lane = 0; lane < LANES; lane++)
            kept->sigma[lane] =
                ahead + lane < at->compiled->units ? (1 + kept->sigma[lane]) / 2 : 0;
    }
    if (ahead < at->compiled->units)
        normals(at, now);
    else
        memset(out, 0, at->count * sizeof(double));
    size_t older = ahead / LANES % 2, offset = at->row * LANES;
    at->run->neighbours(out, at->rows, kept->window[older] + offset, kept->window[!older] + offset,
                        kept->sigma, now->pi, kept->state);
}

static bool next_rows(stretch *at) {
    at->row += at->rows;
    at->rows = smaller(at->compiled->periods - at->row, STRETCH_ROWS);
    at->count = at->rows * LANES;
    return at->rows > 0;
}

static void dependent(const stretch *at, const step *now) {
    if (at->unit == at->first_unit && at->row == 0) {
        for (size_t k = 0; k < COUNT_OF(now->kept->window); k++)
            memset(now->kept->window[k], 0, at->compiled->periods * sizeof(lanes));
        for (size_t ahead = at->unit ? at->unit - LANES : 0; ahead <= at->unit; ahead += LANES) {
            stretch first = *at;
            for (first.rows = 0; next_rows(&first);)
                slide(&first, now, ahead);
        }
    }
    slide(at, now, at->unit + LANES);
}

/* A bad value spreads through lags, so there the earliest one is the cause. */
static void check(stretch *at, const step *now) {
    const double *values = address(at, &now->a);
    bool by_row = at->compiled->history_count && at->varies == SCOPE_OBSERVATION;
    for (size_t j = 0; j < at->count; j++) {
        size_t row = by_row ? 1 + at->row + j / LANES : 0;
        if (fabs(values[j]) < LARGEST_VALUE || is_padding(at, j) || row > at->fault_row)
            continue;
        size_t variable = smaller(now->site, at->compiled->last_variable);
        at->fault = row < at->fault_row ? variable : smaller(at->fault, variable);
        at->fault_row = row;
    }
}

static void keep(const stretch *at, const step *now) {
    size_t burn_in = at->compiled->burn_in, first = larger(at->row, burn_in);
    size_t place = now->site * (at->compiled->periods - burn_in) + first - burn_in;
    if (first < at->row + at->rows)
        memcpy(at->block + place * LANES, now->a.base + (first - at->row) * LANES,
               (at->row + at->rows - first) * sizeof(lanes));
}

static void count_up(const stretch *at, const step *now) {
    double before = at->varies == SCOPE_TIME ? -(double)at->compiled->burn_in : (double)at->unit;
    for (size_t j = 0; j < at->count; j++)
        address(at, &now->out)[j] = before + (double)(j + 1);
}

static void note_lowest(const stretch *at, const step *now) {
    const double *values = address(at, &now->a);
    double *lowest = &at->compiled->watches[now->site].lowest;
    for (size_t j = 0; j < at->count; j++)
        if (values[j] < *lowest && !is_padding(at, j))
            *lowest = values[j];
}

static void run_steps(stretch *at, scope varies) {
    const step_list *list = &at->compiled->lists[varies];
    at->varies = varies;
    for (const step *now = list->steps; now && now < list->steps + list->count; now++)
        switch (now->kind) {
        case STEP_MAP:
            at->run->map(now->op, address(at, &now->out), address(at, &now->a),
                         address(at, &now->b), at->count);
            break;
        case STEP_COMBINE:
            combine(at, now);
            break;
        case STEP_INDEX:
            count_up(at, now);
            break;
        case STEP_NORMAL:
            normals(at, now);
            break;
        case STEP_UNIFORM:
            at->run->uniforms(now->kept->sources, address(at, &now->out), at->count);
            break;
        case STEP_CHI_SQUARED:
            shape_chi_squared(at, now, 0, at->count);
            break;
        case STEP_RECURSE:
            recurse(at, now);
            break;
        case STEP_DEPENDENT:
            dependent(at, now);
            break;
        case STEP_LOOP:
            loop_run(at, now->body);
            break;
        case STEP_LOAD:
            whole_load(at, now);
            break;
        case STEP_SAVE:
            whole_save(at, now);
            break;
        case STEP_KEEP:
            keep(at, now);
            break;
        case STEP_WATCH:
            note_lowest(at, now);
            break;
        case STEP_CHECK:
            if (at->tap_count)
                taps_take(at, now);
            if (at->checking)
                check(at, now);
        }
    if (at->compiled->history_count)
        histories_advance(at);
}

static void seed_streams(const step_list *list, hash varying, hash fixed) {
    for (size_t i = 0; i < list->count; i++) {
        const step *now = &list->steps[i];
        if (now->kind == STEP_LOOP)
            seed_streams(&now->body->list, varying, fixed);
        for (size_t k = 0; is_random(now) && k <= (now->kind == STEP_DEPENDENT); k++) {
            now->kept->keys[k] = hash_word(now->is_fixed ? fixed : varying, now->site + k);
            stream_seed(&now->kept->sources[k], now->kept->keys[k]);
        }
    }
}

/* A dependent step draws a block ahead, and seeds itself. */
static void seed_blocks(const step_list *list, size_t unit) {
    for (size_t i = 0; i < list->count; i++) {
        const step *now = &list->steps[i];
        if (now->kind == STEP_LOOP)
            seed_blocks(&now->body->list, unit);
        else if (is_random(now) && now->kind != STEP_DEPENDENT)
            seed_block(now, unit);
    }
}

void steps_start(stretch *at, hash varying, hash fixed) {
    at->run = kernels_chosen();
    at->rows = at->compiled->periods;
    at->count = padded(at->rows);
    at->fault = at->fault_row = at->exploded = SIZE_MAX;
    for (scope varies = SCOPE_UNIT; varies <= SCOPE_OBSERVATION; varies++)
        seed_streams(&at->compiled->lists[varies], varying, fixed);
    run_steps(at, SCOPE_TIME);
}

static void run_unit_steps(stretch *at) {
    at->row = at->rows = 0;
    at->count = smaller(padded(at->compiled->units) - at->unit, STRETCH_UNITS);
    run_steps(at, SCOPE_UNIT);
}

void steps_skip(stretch *at, size_t unit) {
    for (; at->unit < unit; at->unit += STRETCH_UNITS)
        run_unit_steps(at);
    at->unit = at->first_unit = unit;
}

void steps_run_block(stretch *at) {
    at->row = at->rows = 0;
    if (at->unit % STRETCH_UNITS == 0)
        run_unit_steps(at);
    if (at->compiled->seeds_blocks)
        seed_blocks(&at->compiled->lists[SCOPE_OBSERVATION], at->unit);
    while (at->compiled->lists[SCOPE_OBSERVATION].count && next_rows(at))
        run_steps(at, SCOPE_OBSERVATION);
}
