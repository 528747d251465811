#include "fit/sample/row_values.h"

#include "fit/sample/bad_value.h"

#include <math.h>

/* A formula of a few steps leaves some tens of roundings, as a share of its largest value. */
static const double formula_noise = 1e-14;

/* The later a cause, the sooner a row's loss is put down to it. */
typedef enum { COMPLETE, LAG_IN_GAP, LAG_BEFORE_START, VALUE_MISSING } row_state;

typedef struct {
    size_t rows[VALUE_MISSING];
    enum { UNSEEN, ONLY_LOST, KEPT } * periods;
} lag_losses;

static row_state fill_inputs(const table_rows *work, const variable *bound, size_t position,
                             const data_column **lacking) {
    row_state worst = COMPLETE;
    for (size_t i = 0; i < bound->input_count; i++) {
        variable_input input = bound->inputs[i];
        bool before_start = false;
        size_t row = input.lag ? rows_earlier(work, position, input.lag, &before_start)
                               : work->order[position];
        bound->values[i] = row == NOT_FOUND ? NAN : input_value(&input, row);
        row_state state = !input.lag ? VALUE_MISSING : before_start ? LAG_BEFORE_START : LAG_IN_GAP;
        if (isnan(bound->values[i]) && state > worst) {
            worst = state;
            *lacking = input.column;
        }
    }
    return worst && bound->has_branches && !isnan(variable_value(bound)) ? COMPLETE : worst;
}

/* `holes` gets a bit for each variable that the row lacks. */
static row_state fill_row(const table_rows *work, const variable *variables, const sample *chosen,
                          size_t position, const data_column **lacking, uint64_t *holes) {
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
    for (size_t v = 0; v < sample_series(chosen); v++) {
        bool is_hole = holes >> v & 1;
        double value = is_hole ? NAN : variable_value(&variables[v]);
        chosen->values[v][chosen->rows] = value;
        if (!(fabs(value) < LARGEST_VARIABLE) && !is_hole) {
            size_t source =
                rows_earlier(work, position, bad_value_explain(&variables[v], why), &(bool){false});
            (void)rows_blame(work, source == NOT_FOUND ? row : source, why);
            bad_value_advise(&variables[v], why);
            return false;
        }
        if (formula_noise * fabs(value) > chosen->noise[v])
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
        const data_column *lacking = NULL;
        uint64_t holes = 0;
        row_state worst = fill_row(work, variables, chosen, position, &lacking, &holes);
        if (worst == VALUE_MISSING) {
            count_missing(work, lacking, row);
            continue;
        }
        lost->rows[worst]++;
        lost->periods[period] = worst && lost->periods[period] != KEPT ? ONLY_LOST : KEPT;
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
    size_t starts = lost->rows[LAG_BEFORE_START], gaps = lost->rows[LAG_IN_GAP];
    name_list periods = {0};
    for (size_t period = 0; period < work->periods.count; period++)
        if (lost->periods[period] == ONLY_LOST)
            name_list_add(&periods, work->periods.labels[period]);
    text words = {0};
    text_print(&words, "Lagging dropped %zu row%s at the units' starts", starts, plural(starts));
    if (gaps)
        text_print(&words, " and %zu after a gap or a missing value", gaps);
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

bool rows_evaluate(table_rows *work, const variable *variables, sample *chosen, problem *why) {
    const data_table *data = work->data;
    lag_losses lost = {.periods =
                           arena_array(&work->memory, work->periods.count, sizeof *lost.periods)};
    size_t *first_rows = ARENA_NEW(&work->memory, size_t, work->periods.count);
    chosen->unit = ARENA_NEW(&chosen->memory, size_t, work->ordered);
    chosen->period = ARENA_NEW(&chosen->memory, size_t, work->ordered);
    chosen->table_rows = ARENA_NEW(&chosen->memory, uint32_t, work->ordered);
    for (size_t v = 0; v < sample_series(chosen); v++)
        chosen->values[v] = ARENA_NEW(&chosen->memory, double, work->ordered);
    if (chosen->memory.failed || work->memory.failed)
        return NO_MEMORY(why);
    if (!add_rows(work, variables, chosen, &lost, why))
        return false;
    size_t worst = report_missing(work);
    bool lagged = lost.rows[LAG_BEFORE_START] || lost.rows[LAG_IN_GAP];
    if (!chosen->rows && lagged)
        return BAD_INPUT(
            why,
            "%s: the lags leave no rows: no unit has the earlier periods, and the step "
            "of '%.80s' is %s",
            data->path, chosen->time_name, work->periods.step);
    if (lagged)
        report_lags(work, &lost);
    for (size_t v = sample_averaged(chosen); v < sample_series(chosen); v++)
        if (!check_common(work, chosen, v, first_rows, why))
            return false;
    return chosen->rows ||
           BAD_INPUT(why, "%s: no row is complete; '%.80s' is missing in %zu of the %zu rows",
                     data->path, data->names[worst], work->missing[worst].rows, data->rows);
}
