#include "fit/sample/hidden_lags.h"

#include "fit/doubts/advice.h"

#include <math.h>

enum { LONGEST_HIDDEN_LAG = 12, FEWEST_MATCHES = 8 };

/* A lag may have been rounded when it was saved. This is a share of the series' usual change. */
static const double rounding_share = 2e-3;

typedef struct {
    const sample *rows;
    const variable *variables;
    double tolerances[MOST_VARIABLES];
} comparison;

static size_t row_before(const sample *rows, size_t row, size_t lag) {
    int64_t wanted = rows->times[rows->period[row]] - (int64_t)lag;
    for (size_t back = smaller(lag, row) + 1; back-- > 0;)
        if (rows->unit[row - back] == rows->unit[row] &&
            rows->times[rows->period[row - back]] == wanted)
            return row - back;
    return NOT_FOUND;
}

static double usual_change(const sample *rows, size_t v) {
    double sum = 0;
    for (size_t row = 1; row < rows->rows; row++)
        if (rows->unit[row] == rows->unit[row - 1])
            sum += fabs(rows->values[v][row] - rows->values[v][row - 1]);
    return sum / (double)rows->rows;
}

/* Whether variable v is an earlier value of w. The units must differ in w, or one season's dummy
 * would be a lag of another's. */
static bool is_lag(const comparison *work, size_t v, size_t w, size_t lag) {
    const sample *rows = work->rows;
    const double *later = rows->values[v], *values = rows->values[w];
    size_t telling = 0;
    for (size_t row = 0; row < rows->rows; row++) {
        size_t earlier = row_before(rows, row, lag);
        if (earlier == NOT_FOUND)
            continue;
        if (fabs(later[row] - values[earlier]) > work->tolerances[w])
            return false;
        telling += fabs(later[row] - values[row]) > 10 * work->tolerances[w];
    }
    return telling >= FEWEST_MATCHES && !sample_is_common(rows, w);
}

/* Whether variable v, `lag` periods ago, was the change in w. */
static bool is_change(const comparison *work, size_t v, size_t w, size_t lag) {
    const sample *rows = work->rows;
    const double *changes = rows->values[v], *values = rows->values[w];
    size_t telling = 0;
    for (size_t row = 0; row < rows->rows; row++) {
        if (row_before(rows, row, 1) == NOT_FOUND)
            continue;
        if (fabs(changes[row - lag] - (values[row] - values[row - 1])) > work->tolerances[w])
            return false;
        telling += fabs(changes[row - lag]) > 10 * work->tolerances[w];
    }
    return telling >= FEWEST_MATCHES && !sample_is_common(rows, w);
}

/* Such as L2.y or L.(log(gdp)). */
static const char *spell_lag(arena *memory, const variable *bound, size_t lag) {
    text words = {0};
    text_print(&words, lag > 1 ? "L%zu." : "L.", lag);
    if (bound->formula.count == 1 && !bound->inputs->lag)
        advice_column(&words, bound->name);
    else
        text_print(&words, "(%s)", bound->name);
    const char *kept = arena_string(memory, text_string(&words));
    memory->failed |= words.failed;
    text_free(&words);
    return kept ? kept : "";
}

static bool report_lag(const comparison *work, size_t v, size_t w, bool averages, remarks *said) {
    const sample *rows = work->rows;
    for (size_t lag = 1; lag <= LONGEST_HIDDEN_LAG; lag++) {
        if (!is_lag(work, v, w, lag))
            continue;
        REMARK(said, REMARK_WARNING,
               "'%s' holds a lag of '%s', but is fitted as a variable of its own, so %s. Write %s "
               "in its place.",
               rows->names[v], rows->names[w],
               w || sample_is_dynamic(rows) ? "the long-run effects are wrong"
               : averages ? "the model counts as static: by default the averages have no lags, "
                            "and there are no long-run effects"
                          : "the model counts as static and has no long-run effects",
               spell_lag(&said->memory, &work->variables[w], lag));
        return true;
    }
    return false;
}

static void report_change(const comparison *work, size_t v, size_t w, remarks *said) {
    const sample *rows = work->rows;
    bool of_next = is_change(work, v, w, 1);
    if (of_next || is_change(work, v, w, 0))
        REMARK(said, REMARK_WARNING,
               "'%s' holds the change in '%s'%s, so it has no long-run effect of its own. Write it "
               "as a difference, with D.",
               rows->names[v], rows->names[w], of_next ? " to the next period" : "");
}

static void examine_regressors(const comparison *work, bool averages, remarks *said) {
    const sample *rows = work->rows;
    for (size_t v = 1; v < rows->variables; v++) {
        bool stands_alone = rows->steady.settles_to[v][v] != 0;
        for (size_t w = 1; stands_alone && w < rows->variables; w++)
            if (w != v && rows->steady.settles_to[w][w] != 0 &&
                !report_lag(work, v, w, averages, said))
                report_change(work, v, w, said);
    }
}

void hidden_lags_examine(const sample *chosen, const variable *variables, bool averages,
                         remarks *said) {
    comparison work = {.rows = chosen, .variables = variables};
    bool is_dynamic = sample_is_dynamic(chosen);
    for (size_t v = 0; v < chosen->variables; v++)
        work.tolerances[v] = rounding_share * usual_change(chosen, v) + chosen->noise[v];
    for (size_t v = 1; v < chosen->variables; v++) {
        if (!chosen->lags.roots[v] || chosen->uses_past >> v & 1 ||
            report_lag(&work, v, 0, averages, said))
            continue;
        if (averages && !is_dynamic && is_change(&work, 0, v, 1))
            REMARK(said, REMARK_WARNING,
                   "'%s' holds the lagged level of which '%s' is the change, so the model is "
                   "dynamic. By default its averages have no lags: set --average-lags. For "
                   "long-run effects, write the two with D. and L.",
                   chosen->names[v], chosen->names[0]);
    }
    if (is_dynamic)
        examine_regressors(&work, averages, said);
}
