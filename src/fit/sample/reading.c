#include "fit/sample/reading.h"

#include "fit/doubts/aggregates.h"
#include "fit/doubts/codes.h"
#include "fit/doubts/habits.h"
#include "fit/doubts/layout.h"
#include "fit/sample/clusters.h"
#include "fit/sample/dummies.h"
#include "fit/sample/factors.h"
#include "fit/sample/filters.h"
#include "fit/sample/hidden_lags.h"
#include "fit/sample/model.h"
#include "fit/sample/relations.h"
#include "fit/sample/restriction.h"
#include "fit/sample/row_choice.h"

static bool select_keys(table_rows *work, const data_selection *wanted, problem *why) {
    work->unit_column = data_select(work->data, wanted->unit, COLUMN_TEXT, why);
    if (!work->unit_column)
        return LOCATED(why, "--unit: ");
    work->time_column = data_select(work->data, wanted->time, COLUMN_TEXT, why);
    if (!work->time_column)
        return LOCATED(why, "--time: ");
    return work->unit_column != work->time_column ||
           BAD_INPUT(why, "--unit and --time are both '%.80s'", wanted->unit);
}

static bool prepare_variables(table_rows *work, const sample *chosen, const variable *variables,
                              const data_selection *wanted, problem *why) {
    for (size_t v = 0; v < sample_series(chosen); v++) {
        const variable *each = &variables[v];
        if (!variable_prepare(each, wanted, &work->memory, work->said, why))
            return LOCATED(why, "%s: ", chosen->path);
        if (v && !wanted->variables)
            habits_examine_regressor(work->data, each->name,
                                     v < chosen->variables         ? "--x"
                                     : v < sample_averaged(chosen) ? "--averages-of"
                                                                   : "--common",
                                     work->said);
        for (size_t i = 0; i < each->input_count; i++)
            if (each->inputs[i].column->kind == COLUMN_NUMBERS)
                codes_examine(work->data, each->inputs[i].column, &each->formula, work->said);
    }
    return true;
}

static bool order_rows(table_rows *work, const data_selection *wanted, problem *why) {
    const data_table *data = work->data;
    if (!work->condition)
        aggregates_examine(data, work->unit_column, NULL, work->said);
    if (!unit_index_create(&work->units, &work->memory, data, work->unit_column, work->time_column,
                           work->said, why) ||
        !time_index_create(&work->periods, &work->memory, data, work->time_column, wanted,
                           work->said, why))
        return false;
    if (rows_sort(work, why))
        return true;
    if (wanted->each <= DAILY && why->status == EXIT_BAD_INPUT)
        problem_append(why,
                       "; --frequency %s takes one row of a unit for each %s, and averages none",
                       frequency_names[wanted->each], frequency_unit(wanted->each));
    else if (why->status == EXIT_BAD_INPUT)
        layout_explain_repeats(data, work->unit_column, work->time_column, wanted->where, why);
    return false;
}

static bool expand_factors(table_rows *work, sample *chosen, variable *variables,
                           const data_selection *wanted, problem *why) {
    size_t nodes[MOST_CROSSED], factors = 0;
    for (size_t v = 1; v < sample_series(chosen); v++) {
        if (!factors_prepare(&variables[v], work, why))
            return false;
        factors += factors_list(&variables[v], nodes);
    }
    if (!factors)
        return true;
    bool *used = ARENA_NEW(&work->memory, bool, work->data->rows);
    return used ? rows_find_used(work, chosen, variables, wanted, used, why) &&
                      dummies_expand(chosen, variables, work, used, wanted, why)
                : NO_MEMORY(why);
}

static bool read_table(table_rows *work, sample *chosen, variable *variables, variable *condition,
                       const data_selection *wanted, problem *why) {
    data_table *data = work->data;
    if (!select_keys(work, wanted, why) || !model_bind(chosen, variables, data, wanted, why)) {
        layout_explain_unknown(data, wanted->unit, wanted->time, why);
        return false;
    }
    if (wanted->cluster &&
        !(work->cluster_column = data_select(data, wanted->cluster, COLUMN_TEXT, why)))
        return LOCATED(why, "--cluster: ");
    work->condition = wanted->sample ? condition : NULL;
    if ((wanted->sample && !filters_bind(condition, work, "--sample", wanted->sample, why)) ||
        !filters_read(work, wanted, variables_reach(variables, sample_series(chosen)), why))
        return false;
    chosen->path = data->path;
    chosen->rows_read = data->rows + work->rows_left_out;
    chosen->unit_name = arena_string(&chosen->memory, work->unit_column->name);
    chosen->time_name = arena_string(&chosen->memory, work->time_column->name);
    return prepare_variables(work, chosen, variables, wanted, why) &&
           order_rows(work, wanted, why) &&
           (!wanted->cluster || rows_levels(work, work->cluster_column, &work->clusters, why)) &&
           (!wanted->sample || restriction_judge(work, wanted, why));
}

static bool build(table_rows *work, sample *chosen, const data_selection *wanted, problem *why) {
    const data_table *data = work->data;
    variable variables[MOST_FIT_VARIABLES], condition;
    if (!read_table(work, chosen, variables, &condition, wanted, why) ||
        !expand_factors(work, chosen, variables, wanted, why) ||
        !rows_choose(work, chosen, variables, wanted, why) ||
        (wanted->cluster && !clusters_find(work, chosen, why)) ||
        (!wanted->variables && !relations_find(chosen, variables, work, why)))
        return false;
    if (!wanted->averaged)
        chosen->unaveraged = dynamics_lagged(&chosen->lags);
    for (size_t row = 0; data->origins && row < chosen->rows; row++)
        chosen->table_rows[row] = data->origins[chosen->table_rows[row]];
    chosen->has_days = work->periods.grain == DAILY;
    if (!wanted->variables)
        hidden_lags_examine(chosen, variables, wanted->compares_units, work->said);
    return true;
}

bool sample_read(sample *chosen, data_table *data, const data_selection *wanted, remarks *said,
                 problem *why) {
    table_rows work = {.data = data, .said = said};
    bool built = build(&work, chosen, wanted, why);
    arena_free(&work.memory);
    return built;
}
