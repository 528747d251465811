/* CIPS's simulated laws: made once for a pattern, and never kept half made. */
#include "unit.h"

#include "estimate/builtin/catalog.h"
#include "estimate/builtin/variable_tests.h"

enum { UNITS = 9, PERIODS = 30, ROWS = UNITS * PERIODS };

/* Without its first `missing` rows. */
static scce_status test_walks(uint64_t seed, size_t missing, size_t draws, null_laws *laws,
                              interruption *watch, test_details *details) {
    size_t unit[ROWS];
    int64_t time[ROWS];
    double values[ROWS];
    stream source = seeded(seed);
    for (size_t row = 0; row < ROWS; row++) {
        unit[row] = row / PERIODS;
        time[row] = (int64_t)(row % PERIODS);
        values[row] = (row ? values[row - 1] : 0) + stream_normal(&source);
    }
    scce_panel *panel;
    assert_int_equal(panel_from_rows(&panel, ROWS - missing, unit + missing, time + missing, 1,
                                     (const double *[]){values + missing}),
                     SCCE_OK);
    option_values options = {0};
    option_assign(&options, OPTION_NULL_DRAWS, (double)draws);
    scce_status status =
        variable_test(&(estimator_input){.panel = panel, .laws = laws}, panel_test_named("cips"),
                      &options, watch, &(scce_test_result){0}, details);
    scce_panel_free(panel);
    return status;
}

static void a_law_is_made_once_for_a_pattern_and_only_whole(void **state) {
    (void)state;
    arena memory = {0};
    null_laws laws = {.memory = &memory};
    test_details alone, shared;
    assert_int_equal(test_walks(1, 0, 999, &laws, &(interruption){.happened = true}, &shared),
                     SCCE_INTERRUPTED);
    for (size_t k = 0; k < 6; k++) {
        assert_int_equal(test_walks(k, k % 2, 999, &laws, NULL, &shared), SCCE_OK);
        assert_int_equal(test_walks(7, k % 2, 999, NULL, NULL, &alone), SCCE_OK);
        assert_memory_equal(shared.critical, alone.critical, sizeof alone.critical);
    }
    assert_int_equal(laws.next, 3);
    arena_free(&memory);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_law_is_made_once_for_a_pattern_and_only_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
