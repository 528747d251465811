#include "fit/sample/row_values.h"

#include "fit/sample/bad_value.h"

#include <math.h>

/* A formula of a few steps leaves some tens of roundings, as a share of its largest value. */
static const double formula_noise = 1e-14;

/* The later a cause, the sooner a row's loss is put down to it. */
typedef enum { COMPLETE, LAG_IN_GAP, LEAD_AFTER_END, LAG_BEFORE_START, VALUE_MISSING } row_state;

typedef struct {
    size_t rows[VALUE_MISSING];
    enum { UNSEEN, ONLY_LOST, KEPT } * periods;
    bool has_leads;
} lag_losses;

static inline row_state fill_inputs(const table_rows *work, const variable *bound, size_t position,
                                    const data_column **lacking) {
    row_state worst = COMPLETE;
    for (size_t i = 0; i < bound->input_count; i++) {
        variable_input input = bound->inputs[i];
        bool beyond_end = false;
        size_t row = input.lag ? rows_shifted(work, position, input.lag, &beyond_end)
                               : work->order[position];
        bound->values[i] = row == NOT_FOUND ? NAN : input_value(&input, row);
        row_state state = !input.lag      ? VALUE_MISSING
                          : !beyond_end   ? LAG_IN_GAP
                          : input.lag > 0 ? LAG_BEFORE_START
                                          : LEAD_AFTER_END;
        if (isnan(bound->values[i]) && state > worst) {
            worst = state;
            *lacking = input.column;
        }
    }
    return worst && bound->has_branches && !isnan(variable_value(bound)) ? COMPLETE : worst;
}

void rows_fill(const table_rows *work, const variable *bound, size_t position) {
    fill_inputs(work, bound, position, &(const data_column *){NULL});
}

/* `holes` gets a bit for each variable that the row lacks. */
static row_state fill_row(const table_rows *work, const variable *variables, const sample *chosen,
                          size_t position, const data_column **lacking, uint64_t *holes) {
    const data_column *clusters = work->cluster_column;
    if (clusters && work->clusters.of_code[clusters->codes[work->order[position]]] == NOT_FOUND) {
        *lacking = clusters;
        return VALUE_MISSING;
    }
    row_state worst = COMPLETE, best = VALUE_MISSING;
    for (size_t v = 0; v < sample_series(chosen) && (chosen->has_holes || worst != VALUE_MISSING);
         v++) {
        row_state state = fill_inputs(work, &variables[v], position, lacking);
        worst = state > worst ? state : worst;
        best = state < best ? state : best;
        *holes |= (uint64_t)(state != COMPLETE) << v;
    }
    return chosen->has_holes ? best : worst;
}

static bool add_row(const table_rows *work, const variable *variables, size_t position,
                    uint64_t holes, sample *chosen, problem *why) {
    size_t row = work->order[position];
    bool is_left_out = work->condition && work->is_left_out[row];
    for (size_t v = 0; v < sample_series(chosen); v++) {
        bool is_hole = holes >> v & 1;
        double value = is_hole ? NAN : variable_value(&variables[v]);
        chosen->values[v][chosen->rows] = value;
        if (!(fabs(value) < LARGEST_VARIABLE) && !is_hole) {
            if (is_left_out)
                return true;
            size_t source =
                rows_shifted(work, position, bad_value_explain(&variables[v], why), &(bool){false});
            (void)rows_blame(work, source == NOT_FOUND ? row : source, why);
            bad_value_advise(&variables[v], why);
            return false;
        }
        if (formula_noise * fabs(value) > chosen->noise[v] && !is_left_out)
            chosen->noise[v] = formula_noise * fabs(value);
    }
    chosen->table_rows[chosen->rows] = (uint32_t)row;
    chosen->unit[chosen->rows] = unit_of(work, row);
    chosen->period[chosen->rows++] = period_of(work, row);
    return true;
}

static bool add_rows(table_rows *work, const variable *variables, sample *chosen, lag_losses *lost,
                     problem *why) {
    for (size_t position = 0; position < work->ordered; position++) {
        size_t row = work->order[position], period = period_of(work, row);
        const data_column *lacking = work->unit_column;
        uint64_t holes = 0;
        row_state worst = fill_row(work, variables, chosen, position, &lacking, &holes);
        bool is_wanted = !work->condition || !work->is_left_out[row];
        if (is_wanted && worst == VALUE_MISSING) {
            count_missing(work, lacking, row);
        } else if (is_wanted) {
            lost->rows[worst]++;
            lost->periods[period] = worst && lost->periods[period] != KEPT ? ONLY_LOST : KEPT;
        }
        if (!worst && !add_row(work, variables, position, holes, chosen, why))
            return false;
    }
    return true;
}

/* Returns the position of the column that is missing most often. */
static size_t report_missing(const table_rows *work) {
    const data_table *data = work->data;
    size_t worst = 0;
    for (size_t position = 0; position < data->name_count; position++) {
        const loss_count *lost = &work->missing[position];
        worst = lost->rows > work->missing[worst].rows ? position : worst;
        if (lost->rows)
            REMARK(work->said, REMARK_DATA, "Dropped %zu row%s where %s is missing (%s%s %zu).",
                   lost->rows, plural(lost->rows), data->names[position],
                   lost->rows > 1 ? "first on " : "", data->row_word,
                   (size_t)data->lines[lost->first_row]);
    }
    return worst;
}

static void report_lags(const table_rows *work, const lag_losses *lost) {
    size_t starts = lost->rows[LAG_BEFORE_START], ends = lost->rows[LEAD_AFTER_END],
           gaps = lost->rows[LAG_IN_GAP];
    name_list periods = {0};
    for (size_t period = 0; period < work->periods.count; period++)
        if (lost->periods[period] == ONLY_LOST)
            name_list_add(&periods, work->periods.labels[period]);
    text words = {0};
    text_put(&words, !lost->has_leads ? "Lagging dropped"
                     : starts         ? "Lags and leads dropped"
                                      : "Leads dropped");
    if (starts + ends)
        text_print(&words, " %zu row%s at the units' %s", starts + ends, plural(starts + ends),
                   ends ? "ends" : "starts");
    if (gaps)
        text_print(&words, "%s %zu%s %s a gap or a missing value", starts + ends ? " and" : "",
                   gaps,
                   starts + ends ? ""
                   : gaps > 1    ? " rows"
                                 : " row",
                   lost->has_leads ? "beside" : "after");
    text_print(&words, ", and lost %zu period%s", periods.count, plural(periods.count));
    if (periods.count)
        text_print(&words, " (%s)", periods.words);
    REMARK(work->said, REMARK_DATA, "%s.", text_string(&words));
    text_free(&words);
}

static bool check_common(const table_rows *work, const sample *chosen, size_t v, size_t *first_rows,
                         problem *why) {
    const double *values = chosen->values[v];
    for (size_t row = chosen->rows; row-- > 0;)
        first_rows[chosen->period[row]] = row;
    for (size_t row = 0; row < chosen->rows; row++) {
        size_t first = first_rows[chosen->period[row]];
        if (fabs(values[row] - values[first]) <= chosen->noise[v])
            continue;
        problem_set(
            why, EXIT_BAD_INPUT,
            "--common: '%.200s' must be the same for all units in a period, but is %.15g on "
            "%s %zu and %.15g here",
            chosen->names[v], values[first], work->data->row_word,
            (size_t)work->data->lines[chosen->table_rows[first]], values[row]);
        return rows_blame(work, chosen->table_rows[row], why);
    }
    return true;
}

bool rows_check_common(table_rows *work, const sample *chosen, problem *why) {
    size_t *first_rows = ARENA_NEW(&work->memory, size_t, work->periods.count);
    if (!first_rows)
        return NO_MEMORY(why);
    for (size_t v = sample_averaged(chosen); v < sample_series(chosen); v++)
        if (!check_common(work, chosen, v, first_rows, why))
            return false;
    return true;
}

bool rows_evaluate(table_rows *work, const variable *variables, sample *chosen, problem *why) {
    const data_table *data = work->data;
    lag_losses lost = {.periods =
                           arena_array(&work->memory, work->periods.count, sizeof *lost.periods),
                       .has_leads = variables_reach(variables, sample_series(chosen)).lead > 0};
    if (!sample_reserve(chosen, work->ordered, &chosen->memory) || work->memory.failed)
        return NO_MEMORY(why);
    if (!add_rows(work, variables, chosen, &lost, why))
        return false;
    size_t worst = report_missing(work);
    bool lagged = lost.rows[LAG_BEFORE_START] || lost.rows[LEAD_AFTER_END] || lost.rows[LAG_IN_GAP];
    if (!chosen->rows && lagged)
        return BAD_INPUT(why,
                         "%s: the %s leave no rows: no unit has the %s periods, and the step "
                         "of '%.80s' is %s",
                         data->path, lost.has_leads ? "leads" : "lags",
                         lost.has_leads ? "other" : "earlier", chosen->time_name,
                         work->periods.step);
    if (lagged)
        report_lags(work, &lost);
    return chosen->rows ||
           BAD_INPUT(why, "%s: no row is complete; '%.80s' is missing in %zu of the %zu rows",
                     data->path, data->names[worst], work->missing[worst].rows, data->rows);
}
