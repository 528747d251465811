/* Designs with lags, against an evaluator that takes one number at a time. */
#include "unit.h"

#include "study/plan/load.h"
#include "study/run/simulation.h"

enum { TIME_VARIABLES = 2, VARIABLES = 7, MOST_DRAWN = 220 };

static const char *const keys[VARIABLES] = {"time.f", "time.g", "obs.o", "x1", "obs.p", "x2", "u"};
static const char *const names[VARIABLES + 1] = {"f", "g", "o", "x1", "p", "x2", "u", "y"};

static void random_leaf(stream *source, size_t owner, text *out) {
    static const int lags[] = {1, 1, 1, 2, 3, 70};
    size_t any = stream_below(source, owner < TIME_VARIABLES ? TIME_VARIABLES : VARIABLES + 1);
    size_t kind = stream_below(source, 6);
    if (kind == 0)
        text_put(out, owner < TIME_VARIABLES ? "cos(t)" : any % 2 ? "a" : "sin(i*t)");
    else if (kind <= 2 && any < owner)
        text_print(out, kind == 1 ? "%s" : "diff(%s)/2", names[any]);
    else
        text_print(out, "lag(%s, %d)", names[any], lags[stream_below(source, COUNT_OF(lags))]);
}

/* Each form is a contraction, so rounding errors die out. */
static void random_formula(stream *source, size_t owner, size_t depth, text *out) {
    static const char *const forms[] = {"0.4*@ - 0.3*@",
                                        "(@ + @ + @)/4",
                                        "tanh(@)*sin(@)/2",
                                        "max(@, @)",
                                        "-abs(@)",
                                        "if(t > 5, @, @)",
                                        "cos(@)^2/2",
                                        "exp(-abs(@))*0.7",
                                        "@/(2 + t^2)",
                                        "0.5*@ + 0.2",
                                        "if(t < 0 or not cos(t) > 0, @, 0.1)"};
    if (!depth) {
        random_leaf(source, owner, out);
        return;
    }
    text_put(out, "(");
    for (const char *at = forms[stream_below(source, COUNT_OF(forms))]; *at; at++)
        if (*at == '@')
            random_formula(source, owner, depth - 1, out);
        else
            text_add(out, at, 1);
    text_put(out, ")");
}

/* `past` is [slot][period] for one unit. */
static double value_at(const expression *formula, double (*past)[MOST_DRAWN], size_t t) {
    double results[MOST_NODES] = {0};
    for (size_t i = 0; i < formula->count; i++) {
        const node *at = &formula->nodes[i];
        if (at->kind == NODE_OPERATION)
            results[i] =
                operation_apply(at->op, results[at->operands[0]], results[at->operands[1]]);
        else
            results[i] = at->kind == NODE_NUMBER ? at->number
                         : t < at->lag           ? 0
                                                 : past[at->slot][t - at->lag];
    }
    return results[formula->count - 1];
}

static void compare_unit(const simulation *work, size_t unit) {
    static double past[FIRST_PARAMETER_SLOT + VARIABLES + 2][MOST_DRAWN];
    const design *dgp = work->group->dgp;
    const scce_panel *panel = work->drawn.panel;
    const double *drawn = panel_block(panel, panel->patterns, unit / LANES, NULL) + unit % LANES;
    double(*own)[MOST_DRAWN] = past + FIRST_PARAMETER_SLOT + 1;
    for (size_t t = 0; t < dgp->burn_in + panel->periods; t++) {
        past[SLOT_I][t] = (double)unit + 1;
        past[SLOT_T][t] = (double)t + 1 - (double)dgp->burn_in;
        for (size_t v = 0; v < dgp->variable_count; v++)
            past[FIRST_PARAMETER_SLOT + v][t] = value_at(&dgp->variables[v].formula, past, t);
        own[VARIABLES][t] = 0.3 * own[3][t] - 0.2 * own[5][t] + own[6][t];
        if (t < dgp->burn_in)
            continue;
        size_t row = t - dgp->burn_in;
        const double expected[] = {own[VARIABLES][t], own[3][t], own[5][t], own[0][t], own[1][t]};
        for (size_t v = 0; v < COUNT_OF(expected); v++) {
            double found = v < 3 ? drawn[(v * panel->periods + row) * LANES]
                                 : work->drawn.compiled.factors[(v - 3) * panel->periods + row];
            if (!is_near(found, expected[v], 1e-9))
                fail_msg("%.17g is not %.17g in\n%s", found, expected[v], work->plan->origin.path);
        }
    }
}

static void recursive_designs_agree_with_the_scalar_evaluator(void **state) {
    (void)state;
    static const int burn_ins[] = {0, 0, 3, 50, 64, 70};
    stream source = seeded(21);
    for (size_t round = 0; round < 600; round++) {
        text config_text = {0};
        problem why;
        size_t units = round % 40 ? 2 + round % 19 : 270;
        text_print(&config_text,
                   "[experiment e]\ndgp = d\nN = %zu\nT = %zu\nestimators = fe\n[dgp d]\n"
                   "beta = 0.3, -0.2\nburn_in = %d\nunit.a = sin(3*i)\n",
                   units, round % 3 ? 5 + round % 11 : 128 + round % 13,
                   burn_ins[stream_below(&source, COUNT_OF(burn_ins))]);
        for (size_t v = 0; v < VARIABLES; v++) {
            size_t depth = stream_below(&source, 4);
            text_print(&config_text, "%s = %s", keys[v], v + 1 == VARIABLES ? "0.5*" : "");
            random_formula(&source, v, depth, &config_text);
            text_put(&config_text, !depth               ? "\n"
                                   : v < TIME_VARIABLES ? " + sin(2*t)\n"
                                                        : " + a*cos(i + t)\n");
        }
        const char *written = text_string(&config_text);
        study *plan = study_create(
            &(recipe){.path = written, .source = written, .shard = 1, .shards = 1}, &why);
        run_context around = {0};
        simulation *work = plan ? simulation_create(plan, 0, NULL, 0, &around, &why) : NULL;
        if (work) {
            /* The second panel must owe nothing to the first. */
            draw_panel(&work->drawn, work->group->key, 0);
            assert_int_equal(draw_find_fault(&work->drawn, work->group->key, 1), SIZE_MAX);
            compare_unit(work, stream_below(&source, units));
            compare_unit(work, units - 1);
        } else {
            fail_msg("%s", why.message);
        }
        simulation_free(work);
        study_free(plan);
        text_free(&config_text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(recursive_designs_agree_with_the_scalar_evaluator)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
