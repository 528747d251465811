#include "fit/analysis/screening.h"

#include "estimate/builtin/variable_tests.h"
#include "fit/analysis/test_notes.h"
#include "fit/sample/reading.h"

const char *const screen_names[] = {"cd", "cips", "factors_er", "factors_gr"};

typedef struct {
    screening *result;
    const option_grid *grid;
    null_laws laws;
    arena memory;
    size_t *unit;
    int64_t *time;
    double *values;
} screener;

/* Leaves the panel NULL if the variable has no values. */
static scce_status create_panel(screener *work, size_t v, scce_panel **panel) {
    const sample *rows = &work->result->rows;
    size_t kept = 0;
    for (size_t row = 0, last = 0; row < rows->rows; row++) {
        if (isnan(rows->values[v][row]))
            continue;
        work->unit[kept] = kept ? work->unit[kept - 1] + (rows->unit[row] != last) : 0;
        work->time[kept] = rows->times[rows->period[row]];
        work->values[kept++] = rows->values[v][row];
        last = rows->unit[row];
    }
    return kept ? panel_from_rows(panel, kept, work->unit, work->time, 1,
                                  (const double *const[]){work->values})
                : SCCE_OK;
}

static bool go_on(const screening *result, scce_status status, problem *why) {
    return result->watch.happened ? FAILURE(why, "interrupted")
                                  : status != SCCE_NO_MEMORY || NO_MEMORY(why);
}

static bool run_test(screener *work, const estimator_input *input, size_t v, screen which,
                     problem *why) {
    screening *result = work->result;
    screened_variable *out = &result->variables[v];
    const measure *kind = panel_test_named(screen_names[which]);
    grid_scale scale = {.units = out->units, .periods = out->periods};
    option_values options;
    if (!grid_values(work->grid, &(grid_point){0}, kind->options, &scale, &options, why))
        return LOCATED(why, "%s: ", request_flag(&work->memory, option_table[scale.culprit].name));
    result->trend |= model_extras_of(&options).trend;
    scce_status status = variable_test(input, kind, &options, &result->watch, &out->found[which],
                                       &out->details[which]);
    test_notes_add(&result->said, kind, result->rows.names[v],
                   status ? scce_status_text(status) : NULL, &out->details[which]);
    return go_on(result, status, why);
}

static bool count_factors(screening *result, const estimator_input *input, size_t v, problem *why) {
    screened_variable *out = &result->variables[v];
    factor_counts counts;
    scce_status status = variable_count_factors(input, result->trend, &result->watch, &counts);
    if (status) {
        REMARK(&result->said, REMARK_WARNING, "No number of factors for %s: %s.",
               result->rows.names[v],
               status == SCCE_TOO_FEW_PERIODS ? "too few periods"
               : status == SCCE_EXACT_FIT     ? "it follows each unit's trend exactly"
                                              : scce_status_text(status));
    } else {
        out->found[SCREEN_ER].statistic = (double)counts.by_eigenvalues;
        out->found[SCREEN_GR].statistic = (double)counts.by_growth;
        out->most_factors = counts.most;
    }
    return go_on(result, status, why);
}

/* NULL if the variable has something to test. */
static const char *lack_of(const sample *rows, size_t v, const scce_panel *panel) {
    if (!panel)
        return "it has no values";
    if (panel->units < 2)
        return "only one unit has it";
    bool varies = false, differs = false;
    const double *values = rows->values[v], *last = NULL;
    arena memory = {0};
    const double **firsts = ARENA_NEW(&memory, const double *, rows->periods);
    for (const double *at = values; firsts && at < values + rows->rows; at++) {
        if (isnan(*at))
            continue;
        const double **first = &firsts[rows->period[at - values]];
        *first = *first ? *first : at;
        differs |= fabs(*at - **first) > rows->noise[v];
        varies |= last && rows->unit[last - values] == rows->unit[at - values] &&
                  fabs(*at - *last) > rows->noise[v];
        last = at;
    }
    arena_free(&memory);
    return !firsts                         ? NULL
           : !varies                       ? "it never changes within a unit"
           : panel->rows == panel->periods ? "no two units have it in the same period"
           : !differs                      ? "it is the same for all units"
                                           : NULL;
}

static bool screen_variable(screener *work, size_t v, problem *why) {
    screening *result = work->result;
    screened_variable *out = &result->variables[v];
    const char *name = result->rows.names[v];
    for (screen which = 0; which < SCREEN_COUNT; which++)
        out->found[which] = (scce_test_result){NAN, NAN};
    scce_panel *panel = NULL;
    scce_status status = create_panel(work, v, &panel);
    if (status)
        return go_on(result, status, why) &&
               BAD_INPUT(why, "%s: %s: %s", result->rows.path, name, scce_status_text(status));
    if (panel) {
        out->units = panel->units;
        out->periods = panel->periods;
        out->rows = panel->rows;
    }
    const estimator_input input = {.panel = panel, .laws = &work->laws};
    const char *lack = lack_of(&result->rows, v, panel);
    if (lack)
        REMARK(&result->said, REMARK_FAILURE, "No tests of %s: %s.", name, lack);
    bool done = lack || (run_test(work, &input, v, SCREEN_CD, why) &&
                         run_test(work, &input, v, SCREEN_CIPS, why) &&
                         count_factors(result, &input, v, why));
    scce_panel_free(panel);
    return done;
}

bool screening_run(screening *result, data_table *data, const fit_request *request, problem *why) {
    data_selection wanted = request->data;
    wanted.compares_units = true;
    result->watch = request->watch;
    bool done = sample_read(&result->rows, data, &wanted, &result->said, why);
    data_free(data);
    if (!done)
        return false;
    screener work = {.result = result, .grid = &request->grid, .laws.memory = &work.memory};
    work.unit = ARENA_NEW(&work.memory, size_t, result->rows.rows);
    work.time = ARENA_NEW(&work.memory, int64_t, result->rows.rows);
    work.values = ARENA_NEW(&work.memory, double, result->rows.rows);
    done = !work.memory.failed || NO_MEMORY(why);
    for (size_t v = 0; done && v < result->rows.variables; v++)
        done = screen_variable(&work, v, why);
    arena_free(&work.memory);
    return done && (!result->said.memory.failed || NO_MEMORY(why));
}

void screening_free(screening *result) {
    arena_free(&result->rows.memory);
    arena_free(&result->said.memory);
}
