#include "fit/analysis/models.h"

#include "fit/analysis/basis_notes.h"
#include "fit/sample/variable.h"

#include <math.h>

static size_t find_variable(arena *memory, const char *const *names, size_t count,
                            const char *name) {
    const char *typed = text_without_spaces(memory, name);
    for (int exact = 1; exact >= 0; exact--)
        for (size_t v = 0; v < count; v++) {
            const char *known = text_without_spaces(memory, names[v]);
            if (typed && known && (exact ? !strcmp(typed, known) : text_same(typed, known)))
                return v;
        }
    return NOT_FOUND;
}

/* A bit for the variable, or for each dummy of the factor. */
static uint32_t find_variables(arena *memory, const sample *rows, const char *name) {
    size_t own = find_variable(memory, rows->names, sample_averaged(rows), name);
    if (own != NOT_FOUND)
        return UINT32_C(1) << own;
    uint32_t found = 0;
    own = find_variable(memory, rows->items, sample_averaged(rows), name);
    for (size_t v = own; v < sample_averaged(rows) && rows->items[v] == rows->items[own]; v++)
        found |= UINT32_C(1) << v;
    return found;
}

static const char *averaged_names(fit_analysis *analysis) {
    return model_list_names(&analysis->memory, analysis->rows.names,
                            sample_averaged(&analysis->rows), ~analysis->rows.unaveraged);
}

static bool choose_sieve(fit_analysis *analysis, const char *list, problem *why) {
    const sample *rows = &analysis->rows;
    size_t count;
    const char **names =
        variable_split(&analysis->memory, list, rows->names, sample_averaged(rows), &count);
    if (!names)
        return NO_MEMORY(why);
    analysis->linear_only =
        (uint32_t)((UINT64_C(1) << sample_averaged(rows)) - 1) & ~rows->unaveraged;
    for (size_t i = 0; i < count; i++) {
        uint32_t named = find_variables(&analysis->memory, rows, names[i]);
        if (!named || named & rows->unaveraged)
            return BAD_INPUT(why, "--sieve: '%.200s' is not one of the variables%s: %.700s",
                             names[i], rows->unaveraged ? " that are averaged" : "",
                             averaged_names(analysis));
        analysis->linear_only &= ~named;
    }
    return true;
}

static bool find_values(fit_analysis *analysis, const option_grid *grid, const grid_point *point,
                        option_set wanted, option_values *out, problem *why) {
    grid_scale scale = {.units = analysis->rows.units, .periods = analysis->rows.periods};
    if (!grid_values(grid, point, wanted, &scale, out, why))
        return LOCATED(why,
                       "%s: ", request_flag(&analysis->memory, option_table[scale.culprit].name));
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if (out->words[id])
            out->words[id] = arena_string(&analysis->memory, out->words[id]);
    return !analysis->memory.failed || NO_MEMORY(why);
}

/* The options whose values are about the sample's variables. */
static void settle_options(fit_analysis *analysis, const estimator *method,
                           option_values *options) {
    const sample *rows = &analysis->rows;
    panel_model shape = {.size = analysis_size(analysis),
                         .lags = rows->lags,
                         .names = rows->names,
                         .factor_names = rows->names + sample_averaged(rows)};
    model_roles roles = {rows->unaveraged, analysis->linear_only,
                         (UINT32_C(1) << rows->common) - 1};
    model_settle(&shape, roles, method->options, options, &analysis->memory);
}

static bool add_model(fit_analysis *analysis, const estimator *method, const option_grid *grid,
                      const grid_point *point, bool in_sweep_only, problem *why) {
    const measure *se = analysis->se;
    fit_result added = {.method = method,
                        .label = method->label,
                        .in_sweep_only = in_sweep_only,
                        .se = analysis->se_was_named && measure_applies(se, method)
                                  ? se
                                  : estimator_usual_interval(method)};
    option_values options;
    if (!find_values(analysis, grid, point, method->options, &options, why))
        return false;
    settle_options(analysis, method, &options);
    added.account = estimation_blank_account(method, &options);
    panel_size size = analysis_size(analysis);
    added.periods = model_periods(&options, &size, WHOLE_SAMPLE).count;
    for (size_t j = 0; j < SCCE_MAX_REGRESSORS; j++)
        added.long_run[j] = added.long_run_at_means[j] = added.adjustment =
            (effect){NAN, NAN, NAN, NAN, NAN};
    for (size_t k = 0; k < GOODNESS_COUNT; k++)
        added.goodness[k] = NAN;
    added.wald = (scce_test_result){NAN, NAN};
    for (option_id id = 0; id < OPTION_COUNT && added.label; id++)
        if (option_is_automatic(&options, id))
            added.label = text_format(&analysis->memory, "%s with %s = %s", added.label,
                                      option_symbol(id), options.words[id]);
        else if (option_shows_number(id) && option_shows_words(id) && option_used(&options, id))
            added.label = text_format(&analysis->memory, "%s with %s = %zu", added.label,
                                      option_symbol(id), option_whole(&options, id));
    intervals_clear(&added.intervals);
    for (size_t m = 0; m < MOST_MEASURES; m++)
        added.tests[m] = (scce_test_result){NAN, NAN};
    fit_result *results =
        arena_grow(&analysis->memory, analysis->results, analysis->result_count, sizeof added);
    if (analysis->memory.failed)
        return NO_MEMORY(why);
    analysis->results = results;
    results[analysis->result_count++] = added;
    return true;
}

bool models_list(fit_analysis *analysis, const fit_request *request, problem *why) {
    role_lists typed = model_role_lists(&request->grid, ~(option_set)0);
    grid_point point = {0};
    analysis->se = request->se;
    analysis->se_was_named = request->se_was_named;
    analysis->tests = request->tests;
    analysis->seed = request->seed.items->whole;
    if (!find_values(analysis, &request->grid, &point, request->se->options, &analysis->inference,
                     why) ||
        !find_values(analysis, &request->grid, &point, request_test_options(request),
                     &analysis->test_options, why) ||
        (typed.curved && !choose_sieve(analysis, typed.curved, why)))
        return false;
    for (size_t i = 0; i < request->estimators.count; i++) {
        const estimator *method = request_estimator(request, i);
        size_t first = analysis->result_count;
        do
            if (!add_model(analysis, method, &request->grid, &point, analysis->result_count > first,
                           why))
                return false;
        while (grid_next(&request->grid, &point, method->options));
    }
    basis_notes_add(analysis, typed.has_lags);
    return true;
}
