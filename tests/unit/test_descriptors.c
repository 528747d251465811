/* What every estimator, measure and option owes the generic code. */
#include "unit.h"

#include "estimate/builtin/catalog.h"

#include "estimate/estimators/estimate.h"
#include "options/default_rules.h"

enum { UNITS = 19, PERIODS = 70, MOST_ROWS = (UNITS + 1) * PERIODS };

typedef struct {
    size_t rows, unit[MOST_ROWS];
    int64_t time[MOST_ROWS];
    double y[MOST_ROWS], x[MOST_ROWS], common[PERIODS];
} sample;

/* Unless `strength` is negative it is unbalanced, and the last unit leaves early. Each unit's y has
 * its own multiple of `common`. */
static void make_sample(sample *data, int64_t first, int64_t end, double strength) {
    stream source = seeded(3);
    double factor[PERIODS];
    data->rows = 0;
    fill_normal(&source, factor, PERIODS);
    fill_normal(&source, data->common, PERIODS);
    for (size_t unit = 0; unit < UNITS; unit++)
        for (int64_t t = 0; t < (unit + 1 < UNITS || strength < 0 ? PERIODS : 15); t++) {
            double x = (double)unit * sin(factor[t]) + stream_normal(&source);
            double y = x + factor[t] * (double)(unit % 4) + stream_normal(&source);
            if (t < first || t >= end ||
                (strength >= 0 && unit % 5 == 1 && t % 9 == (int64_t)unit % 9))
                continue;
            data->unit[data->rows] = unit;
            data->time[data->rows] = t;
            data->x[data->rows] = x;
            data->y[data->rows++] = y + strength * ((double)unit - 3) * data->common[t];
        }
}

static option_values default_options(arena *memory) {
    option_grid grid;
    option_values values;
    problem why;
    assert_true(grid_init(&grid, memory, IN_CONFIGS, &why));
    assert_true(grid_values(&grid, &(grid_point){0}, ~(option_set)0,
                            &(grid_scale){.units = UNITS, .periods = PERIODS}, &values, &why));
    assert_int_equal(values.changed, 0);
    return values;
}

static estimate *run_estimate(arena *memory, const estimator_input *input, const estimator *method,
                              const option_values *options) {
    workspace *work = workspace_create(memory, input);
    estimate *subject = estimate_create(work, method, options);
    assert_true(workspace_finish(work) &&
                workspace_update(work, (const lanes *)input->panel->weights));
    estimate_update(subject);
    return subject;
}

typedef struct {
    double slope;
    size_t rank;
} findings;

static findings estimate_on(const sample *data, series_list common, sample_part part,
                            const estimator *method) {
    arena memory = {0};
    option_values options = default_options(&memory);
    option_assign(&options, OPTION_COMMON, (double)common.count);
    option_assign(&options, OPTION_JACKKNIFE, part != WHOLE_SAMPLE);
    scce_panel *panel;
    assert_int_equal(scce_panel_create(&panel, data->rows, data->unit, data->time, data->y, 1,
                                       (const double *[]){data->x}),
                     SCCE_OK);
    const estimate *whole = run_estimate(
        &memory, &(estimator_input){.panel = panel, .factors = common}, method, &options);
    size_t all_periods[PERIODS];
    for (size_t t = 0; t < PERIODS; t++)
        all_periods[t] = t;
    findings found = {
        .slope = (part ? whole->halves[part - FIRST_HALF] : whole)->fitted->summary.slopes[0],
        .rank = regression_overall_rank(whole->fitted, all_periods)};
    arena_free(&memory);
    scce_panel_free(panel);
    return found;
}

static void a_half_gives_what_its_rows_alone_give(void **state) {
    (void)state;
    static sample whole, part;
    make_sample(&whole, 0, PERIODS, 1);
    for (size_t first = 0; first < PERIODS; first += PERIODS / 2) {
        make_sample(&part, (int64_t)first, (int64_t)first + PERIODS / 2, 1);
        for (const estimator *const *method = estimator_catalog; *method; method++) {
            if (!((*method)->options & OPTION_BIT(OPTION_JACKKNIFE)))
                continue;
            series_list all = {whole.common, 1}, own = {part.common + first, 1};
            assert_near(estimate_on(&whole, all, first ? SECOND_HALF : FIRST_HALF, *method).slope,
                        estimate_on(&part, own, WHOLE_SAMPLE, *method).slope, 1e-10);
        }
    }
}

/* The averages move with the common series, so only estimators without them are unmoved. */
static void a_common_series_is_removed_with_one_column(void **state) {
    (void)state;
    static sample plain, loaded;
    make_sample(&plain, 0, PERIODS, 0);
    make_sample(&loaded, 0, PERIODS, 5);
    for (size_t row = 0; row < plain.rows; row++)
        if (plain.unit[row] % 5 == 1 || plain.unit[row] == UNITS - 1)
            loaded.y[row] = plain.y[row];
    series_list with = {plain.common, 1};
    for (const estimator *const *method = estimator_catalog; *method; method++) {
        if (!((*method)->options & OPTION_BIT(OPTION_COMMON)))
            continue;
        findings found = estimate_on(&loaded, with, WHOLE_SAMPLE, *method);
        assert_int_equal(found.rank,
                         estimate_on(&loaded, (series_list){0}, WHOLE_SAMPLE, *method).rank + 1);
        if (!(*method)->uses_averages)
            assert_near(found.slope, estimate_on(&plain, with, WHOLE_SAMPLE, *method).slope, 1e-10);
        else
            assert_near(found.slope, 1, 0.2);
    }
}

static void repeat_unit(sample *data, size_t unit) {
    for (size_t row = 0, rows = data->rows; row < rows; row++)
        if (data->unit[row] == unit) {
            data->unit[data->rows] = UNITS;
            data->time[data->rows] = data->time[row];
            data->x[data->rows] = data->x[row];
            data->y[data->rows++] = data->y[row];
        }
}

/* With lagged averages, also of an outside variable, and the jackknife. */
static double dynamic_slope(const sample *data, const estimator *method, size_t counted_twice) {
    arena memory = {0};
    option_values options = default_options(&memory);
    option_assign(&options, OPTION_FACTORS, 2);
    option_assign(&options, OPTION_EFFECTS, UNIT_EFFECTS | TIME_EFFECTS);
    option_assign(&options, OPTION_AVERAGE_LAGS, 2);
    option_assign(&options, OPTION_AVERAGES_OF, 2);
    option_assign(&options, OPTION_JACKKNIFE, 1);
    scce_panel *panels[2];
    const double *columns[] = {data->y, data->x};
    for (size_t k = 0; k < 2; k++)
        panel_from_rows(&panels[k], data->rows, data->unit, data->time, 2 - k, columns + k);
    const estimate *first = run_estimate(
        &memory, &(estimator_input){.panel = panels[0], .outside = panels[1]}, method, &options);
    workspace *again = workspace_resampled(first->work);
    estimate *subject = estimate_create(again, method, &options);
    lanes *weights = ARENA_NEW(&memory, lanes, panels[0]->blocks);
    for (size_t unit = 0; unit < panels[0]->units; unit++) {
        size_t place = panels[0]->places[unit];
        weights[place / LANES][place % LANES] = 1 + (unit == counted_twice);
    }
    assert_true(workspace_finish(again) && workspace_update(again, (const lanes *)weights));
    assert_int_equal(estimate_update(subject), SCCE_OK);
    double slope = subject->reported->summary.slopes[0];
    arena_free(&memory);
    scce_panel_free(panels[0]);
    scce_panel_free(panels[1]);
    return slope;
}

static void a_weight_of_two_is_a_repeated_unit(void **state) {
    (void)state;
    static sample once, twice;
    for (const estimator *const *method = estimator_catalog; *method; method++) {
        /* A resample keeps the number of units, on which the number of groups depends. */
        if ((*method)->steps->counts[1])
            continue;
        make_sample(&once, 0, PERIODS, (*method)->needs_balance ? -1 : 1);
        twice = once;
        repeat_unit(&twice, 6);
        assert_near(dynamic_slope(&once, *method, 6), dynamic_slope(&twice, *method, SIZE_MAX),
                    (*method)->steps->iterates ? 1e-7 : 1e-10);
    }
}

static hash identity_of(const estimator *method, const option_values *options) {
    static const char *const names[] = {"y", "x1"};
    arena memory = {0};
    problem why;
    panel_model shape = {.size = {.units = UNITS, .periods = PERIODS, .variables = 2},
                         .names = names};
    declaration declared = {.method = method, .options = options_only(options, method->options)};
    assert_true(declaration_make(
        &declared, &(declaration_request){.panels = {1, 2}, .shape = &shape}, &memory, &why));
    arena_free(&memory);
    return declared.identity;
}

static void every_option_of_an_estimator_moves_its_identity(void **state) {
    (void)state;
    arena memory = {0};
    option_values usual = default_options(&memory);
    for (const estimator *const *method = estimator_catalog; *method; method++)
        for (option_id id = 0; id < OPTION_COUNT; id++) {
            /* These two act through which of the others are used. */
            if (id == OPTION_BASIS || id == OPTION_DEGREE)
                continue;
            option_values other = usual;
            option_assign(&other, id, usual.of[id] + 1);
            other.changed |= OPTION_BIT(id);

            assert_int_equal(hash_equal(identity_of(*method, &usual), identity_of(*method, &other)),
                             !((*method)->options & OPTION_BIT(id)));
        }
    arena_free(&memory);
}

static void an_option_at_its_default_leaves_a_hash_alone(void **state) {
    (void)state;
    arena memory = {0};
    option_values usual = default_options(&memory);
    for (option_id id = 0; id < OPTION_COUNT; id++)
        assert_int_equal(
            hash_equal(options_hash((hash){1, 2}, &usual, OPTION_BIT(id)), (hash){1, 2}),
            !option_table[id].always_hashed);
    arena_free(&memory);
}

static void a_new_option_of_text_enters_a_hash_by_its_words(void **state) {
    (void)state;
    const option weights = {.name = "weights", .syntax = {.type = IS_VERBATIM}};
    hash start = {1, 2}, first = option_hash(start, &weights, 0, "W1.csv", true);
    assert_true(hash_equal(first, option_hash(start, &weights, 0, "W1.csv", true)));
    assert_false(hash_equal(first, option_hash(start, &weights, 0, "W2.csv", true)));
    assert_true(hash_equal(start, option_hash(start, &weights, 0, "W1.csv", false)));
}

static void each_default_rule_is_the_same_as_typed_and_in_c(void **state) {
    (void)state;
    const char *const typed[] = {DEFAULT_KNOT_RULE, DEFAULT_LAG_RULE, DEFAULT_FACTOR_RULE,
                                 DEFAULT_HAC_RULE};
    arena memory = {0};
    problem why;
    for (size_t k = 0; k < COUNT_OF(typed); k++) {
        size_rule rule;
        assert_true(size_rule_parse(&rule, &memory, typed[k], 1, &why));
        for (size_t periods = 2, units = 700, value; periods < 5000; periods++) {
            const size_t in_c[] = {default_knots(periods), default_lags(periods),
                                   default_factors(units, periods), default_hac_lags(periods)};
            assert_true(size_rule_value(&rule, units, periods, 1000, &value, &why));
            assert_int_equal(value, in_c[k]);
        }
    }
    arena_free(&memory);
}

/* No built-in estimator has both, so this one is ife with the jackknife added. */
static void the_jackknife_takes_choices_that_cannot_be_listed(void **state) {
    (void)state;
    static sample data;
    make_sample(&data, 0, PERIODS, -1);
    estimator corrected = *estimator_named("ife");
    corrected.options |= OPTION_BIT(OPTION_JACKKNIFE);
    arena memory = {0};
    option_values options = default_options(&memory);
    option_assign(&options, OPTION_FACTORS, 0);
    option_assign(&options, OPTION_JACKKNIFE, 1);
    options.automatic = OPTION_BIT(OPTION_FACTORS);
    scce_panel *panel;
    assert_int_equal(scce_panel_create(&panel, data.rows, data.unit, data.time, data.y, 1,
                                       (const double *[]){data.x}),
                     SCCE_OK);
    const estimate *found =
        run_estimate(&memory, &(estimator_input){.panel = panel}, &corrected, &options);
    double halves =
        found->halves[0]->fitted->summary.slopes[0] + found->halves[1]->fitted->summary.slopes[0];
    assert_near(found->reported->summary.slopes[0],
                2 * found->fitted->summary.slopes[0] - halves / 2, 1e-12);
    arena_free(&memory);
    scce_panel_free(panel);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_half_gives_what_its_rows_alone_give),
        cmocka_unit_test(a_common_series_is_removed_with_one_column),
        cmocka_unit_test(a_weight_of_two_is_a_repeated_unit),
        cmocka_unit_test(every_option_of_an_estimator_moves_its_identity),
        cmocka_unit_test(an_option_at_its_default_leaves_a_hash_alone),
        cmocka_unit_test(a_new_option_of_text_enters_a_hash_by_its_words),
        cmocka_unit_test(each_default_rule_is_the_same_as_typed_and_in_c),
        cmocka_unit_test(the_jackknife_takes_choices_that_cannot_be_listed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
