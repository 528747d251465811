/* What every estimator, measure and option owes the generic code. */
#include "unit.h"

#include "estimate/estimators/catalog.h"
#include "estimate/inference/estimation.h"
#include "options/grid.h"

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
    estimation run;
    assert_true(estimation_run(&run, &(estimator_input){.panel = panel, .factors = common}, method,
                               &options));
    const estimate *subject = part ? run.subject->halves[part - FIRST_HALF] : run.subject;
    findings found = {.slope = subject->result->summary.slopes[0], .rank = run.summary.rank};
    arena_free(&run.memory);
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
    estimation run;
    assert_true(estimation_run(&run, &(estimator_input){.panel = panels[0], .outside = panels[1]},
                               method, &options));
    workspace *again = workspace_resampled(run.subject->work);
    estimate *subject = estimate_create(again, method, &options);
    lanes *weights = ARENA_NEW(&memory, lanes, panels[0]->blocks);
    for (size_t unit = 0; unit < panels[0]->units; unit++) {
        size_t place = panels[0]->places[unit];
        weights[place / LANES][place % LANES] = 1 + (unit == counted_twice);
    }
    assert_true(workspace_finish(again) && workspace_update(again, (const lanes *)weights));
    assert_int_equal(estimate_update(subject), SCCE_OK);
    double slope = subject->answer->summary.slopes[0];
    arena_free(&run.memory);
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
        if ((*method)->counts[1])
            continue;
        make_sample(&once, 0, PERIODS, (*method)->needs_balance ? -1 : 1);
        twice = once;
        repeat_unit(&twice, 6);
        assert_near(dynamic_slope(&once, *method, 6), dynamic_slope(&twice, *method, SIZE_MAX),
                    (*method)->iterates ? 1e-7 : 1e-10);
    }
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
            hash key = {1, 2};
            assert_int_equal(hash_equal(estimator_identity(*method, &usual, key),
                                        estimator_identity(*method, &other, key)),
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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_half_gives_what_its_rows_alone_give),
        cmocka_unit_test(a_common_series_is_removed_with_one_column),
        cmocka_unit_test(a_weight_of_two_is_a_repeated_unit),
        cmocka_unit_test(every_option_of_an_estimator_moves_its_identity),
        cmocka_unit_test(an_option_at_its_default_leaves_a_hash_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
