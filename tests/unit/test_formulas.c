/* The formula language, and the compiled evaluator against the scalar one. */
#include "unit.h"

#include "study/plan/load.h"
#include "study/run/simulation.h"

static double value_of(const char *source, problem *why) {
    static const char *const names[] = {"N", "T", "two words"};
    arena memory = {0};
    expression formula;
    bool fine = expression_parse(&formula, &memory, source, 1, why) &&
                expression_bind(&formula, names, COUNT_OF(names), why) &&
                expression_refuse_draws(&formula, why);
    double result = fine ? expression_value(&formula, (double[]){1000, 64, 7}) : NAN;
    arena_free(&memory);
    return result;
}

static void formulas_mean_what_they_say(void **state) {
    (void)state;
    static const struct {
        const char *source;
        double value;
    } cases[] = {{"1 + 2*3", 7},
                 {"-2^2", -4},
                 {"2^3^2", 512},
                 {"2**-1", 0.5},
                 {"8/4/2", 1},
                 {"1 - 2 - 3", -4},
                 {"2*-3", -6},
                 {"floor(T^(1/3))", 4},
                 {"FLOOR(n^(1/3))", 10},
                 {"floor((T - 1)^(1/3))", 3},
                 {"floor(1024^(1/10))", 2},
                 {"1 + 1 <= 2", 1},
                 {"(N != T) + (N == T)", 1},
                 {"min(N, max(T, 1e2))", 100},
                 {"`two words` + .5", 7.5},
                 {"sign(-T) + sign(0)", -1},
                 {"T > 1 AND N < 1 or T == 64", 1},
                 {"T == 64 or T > 1 and N < 1", 1},
                 {"not T > 100 and not(0)", 1},
                 {"not not T", 1},
                 {"2*if(T < 0, log(-1), if(N, 3, 4)) + 1", 7},
                 {"if(log(-1), 1, 2)", NAN},
                 {"0 and log(-1)", NAN},
                 {"max(log(-1), 0)", NAN},
                 {"sqrt(-1) > 0", NAN}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        problem why = {0};
        if (isnan(cases[i].value))
            assert_true(isnan(value_of(cases[i].source, &why)) && !why.status);
        else
            assert_near(value_of(cases[i].source, &why), cases[i].value, 0);
        assert_string_equal(why.message, "");
    }

    /* A C library may round these differently. */
    problem why = {0};
    assert_near(value_of("cos(pi)", &why), -1, 4e-16);
    assert_near(value_of("ln(exp(2))", &why), 2, 4e-16);
    assert_string_equal(why.message, "");
}

static void errors_point_to_the_column(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"1 +", "column 4: the formula ends"},
        {"2 T", "column 3: found 'T'"},
        {"(1", "column 3: the formula ends where ')'"},
        {"1 + flor(T)", "column 5: unknown function 'flor'; did you mean 'floor'?"},
        {"min(1)", "column 1: min(a, b) takes 2 arguments, not 1"},
        {"é + Q", "column 1: unknown name 'é'"},
        {"1 < 2 < 3", "column 7: comparisons do not chain"},
        {"1 < 2 and 2 < 3 < 4", "column 17: comparisons do not chain"},
        {"1 + not T", "column 5: here 'not' needs brackets"},
        {"T andN", "column 3: found 'a'"},
        {"T & N", "column 3: found '&' where an operator such as '*' should be; in a condition"},
        {"lag(T, -1)", "column 8: the k of lag(x, k) is a whole number"},
        {"lag(T, 0.5)", "column 8: the k of lag(x, k) is a whole number"},
        {"lag(lag(T, 600), 600)", "column 1: a lag is at most 1000"},
        {"lag(2, 1)", "column 1: a number has no lag"},
        {"diff(normal(0, 1))", "column 6: only what has a name has a past"},
        {"fixed(T)", "column 1: fixed() holds the draws"},
        {"1e999", "column 1: the number is too large"},
        {"2*normal(0, 1)", "column 3: normal() draws"},
        {"`a", "column 1: the backtick"}};
    problem why;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        value_of(cases[i][0], &why);
        why.message[strlen(cases[i][1])] = '\0';
        assert_string_equal(why.message, cases[i][1]);
    }
    static const char *const too_much[][2] = {{"(", "nests at most"},
                                              {"-", "nests at most"},
                                              {"1+", "at most 1000 terms"},
                                              {"1234+", "at most 4000 characters"}};
    for (size_t i = 0; i < COUNT_OF(too_much); i++) {
        text source = {0};
        text_repeat(&source, too_much[i][0], 1000);
        value_of(text_string(&source), &why);
        assert_non_null(strstr(why.message, too_much[i][1]));
        text_free(&source);
    }
}

static void random_formula(stream *source, int depth, text *out) {
    static const char *const leaves[] = {"i", "t", "N", "T", "a", "f",   "x1",
                                         "o", "k", "0", "1", "2", "0.3", "sin(a*f + t)"};
    static const char *const calls[] = {"-",   "exp", "log",  "sqrt",  "abs",
                                        "sin", "cos", "tanh", "floor", "sign"};
    static const char *const infixes[] = {"+", "-",  "*",  "+", "-",   "*", "/",
                                          "<", ">=", "==", "^", "and", "or"};
    static const char *const powers[] = {"^2", "^3", "^-2", "^0.5", "^5", "/4", "/3"};
    size_t kind = depth ? stream_below(source, 10) : 0;
    if (kind == 0) {
        text_put(out, leaves[stream_below(source, COUNT_OF(leaves))]);
        return;
    }
    text_print(out, "%s(",
               kind < 3    ? calls[stream_below(source, COUNT_OF(calls))]
               : kind == 3 ? (depth % 2 ? "min" : "max")
                           : "(");
    random_formula(source, depth - 1, out);
    if (kind == 3 || kind > 4) {
        text_print(out, kind == 3 ? ", " : ") %s (",
                   infixes[stream_below(source, COUNT_OF(infixes))]);
        random_formula(source, depth - 1, out);
    }
    text_print(out, ")%s%s", kind == 4 ? powers[stream_below(source, COUNT_OF(powers))] : "",
               kind > 3 ? ")" : "");
}

/* The scalar value, or NaN where rounding decides it: near a jump, a pole or a cancellation. */
static double stable_value(const expression *formula, const double *slots, stream *source) {
    double exact = expression_value(formula, slots), results[MOST_NODES] = {0};
    for (int trial = 0; trial < 8 && isfinite(exact); trial++) {
        for (size_t i = 0; i < formula->count; i++) {
            const node *at = &formula->nodes[i];
            results[i] =
                at->kind == NODE_OPERATION
                    ? operation_apply(at->op, results[at->operands[0]], results[at->operands[1]])
                : at->kind == NODE_NUMBER ? at->number
                                          : slots[at->slot];
            if (!isfinite(results[i]))
                return NAN;
            if (at->kind == NODE_OPERATION)
                results[i] += 1e-14 * stream_normal(source) * fabs(results[i]);
        }
        if (!is_near(results[formula->count - 1], exact, 1e-10))
            return NAN;
    }
    return isfinite(exact) ? exact : NAN;
}

static size_t compare_panel(const simulation *work, stream *source) {
    const design *dgp = work->group->dgp;
    size_t units = work->drawn.panel->units, periods = work->drawn.panel->periods, compared = 0;
    for (size_t sample = 0; sample < 20; sample++) {
        size_t unit = stream_below(source, units), t = stream_below(source, periods);
        const double *row =
            panel_block(work->drawn.panel, work->drawn.panel->patterns, unit / LANES, NULL) +
            t * LANES + unit % LANES;
        double slots[16] = {(double)unit + 1, (double)t + 1, (double)units, (double)periods, -1.5};
        for (size_t v = 0; v < 4; v++)
            slots[5 + v] = expression_value(&dgp->variables[v].formula, slots);
        double expected = stable_value(&dgp->variables[4].formula, slots, source);
        if (isnan(expected))
            continue;
        compared++;
        if (!is_near(row[2 * periods * LANES], expected, 1e-8))
            fail_msg("%.17g is not %.17g in\n%s", row[2 * periods * LANES], expected,
                     work->plan->origin.path);
        assert_near(row[0], 2 * slots[7] - row[2 * periods * LANES] + slots[8], 1e-12);
    }
    return compared;
}

static void compiled_formulas_agree_with_the_scalar_evaluator(void **state) {
    (void)state;
    stream source = seeded(8);
    size_t compared = 0;
    for (int round = 0; round < 1500; round++) {
        text config_text = {0};
        problem why;
        text_print(
            &config_text,
            "[experiment e]\ndgp = d\nN = %d\nT = %d\n[dgp d]\nbeta = 2, -1\nparam.k = -1.5\n"
            "unit.a = 2*sin(3*i)\ntime.f = 2*cos(5*t)\nx1 = sin(i*t + 0.1)\nobs.o = a*f + x1\nu = "
            "o\nx2 = ",
            round % 20 ? 3 + round % 17 : 301, round % 7 ? 5 + round % 11 : 139);
        random_formula(&source, 1 + round % 5, &config_text);
        const char *written = text_string(&config_text);
        study *plan = study_create(
            &(recipe){.path = written, .source = written, .shard = 1, .shards = 1}, &why);
        run_context around = {0};
        simulation *work = plan ? simulation_create(plan, 0, NULL, 0, &around, &why) : NULL;
        if (work) {
            draw_find_fault(&work->drawn, work->group->key, 0);
            compared += compare_panel(work, &source);
        } else {
            fail_msg("%s", why.message);
        }
        simulation_free(work);
        study_free(plan);
        text_free(&config_text);
    }
    assert_true(compared > 20000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(formulas_mean_what_they_say), cmocka_unit_test(errors_point_to_the_column),
        cmocka_unit_test(compiled_formulas_agree_with_the_scalar_evaluator)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
