#include "fit/analysis/shortage.h"

/* An estimate needs two units, so the second longest decides. */
static size_t second_longest(const sample *rows, period_range kept) {
    size_t longest = 0, second = 0, length = 0;
    for (size_t row = 0; row < rows->rows; row++) {
        length += periods_include(&kept, rows->period[row]);
        if (row + 1 == rows->rows || rows->unit[row + 1] != rows->unit[row]) {
            second = larger(second, smaller(longest, length));
            longest = larger(longest, length);
            length = 0;
        }
    }
    return second;
}

static size_t usable_periods(const fit_analysis *analysis, const option_values *options) {
    const sample *rows = &analysis->rows;
    panel_size size = analysis_size(analysis);
    if (!options->of[OPTION_JACKKNIFE])
        return second_longest(rows, estimator_periods(options, &size, WHOLE_SAMPLE));
    return smaller(second_longest(rows, estimator_periods(options, &size, FIRST_HALF)),
                   second_longest(rows, estimator_periods(options, &size, SECOND_HALF)));
}

static size_t periods_needed(const fit_analysis *analysis, const estimator *method,
                             const option_values *options) {
    panel_size size = analysis_size(analysis);
    return estimator_columns(method, options, &size) +
           (method->pooling == SCCE_MEAN_GROUP ? size.variables - 1 : 1);
}

bool shortage_exists(const fit_analysis *analysis, const estimator *method,
                     const option_values *options) {
    panel_size size = analysis_size(analysis);
    if (option_used(options, OPTION_FACTORS))
        return !estimator_has_room(method, options, &size,
                                   estimator_columns(method, options, &size));
    return periods_needed(analysis, method, options) > usable_periods(analysis, options);
}

/* Lowers an option until the model fits. */
static bool find_largest(const fit_analysis *analysis, const estimator *method,
                         option_values *options, option_id id, double least) {
    while (options->of[id] > least) {
        options->of[id]--;
        if (!shortage_exists(analysis, method, options))
            return true;
    }
    return false;
}

static void suggest_fewer_lags(const fit_analysis *analysis, const fit_result *result, text *out) {
    option_values options = result->options;
    if (find_largest(analysis, result->method, &options, OPTION_AVERAGE_LAGS, 0))
        text_print(out, "; the most lags that fit are --average-lags %zu",
                   option_whole(&options, OPTION_AVERAGE_LAGS));
    else
        text_put(out, "; not even --average-lags 0 would fit");
}

static void suggest_smaller_basis(const fit_analysis *analysis, const fit_result *result,
                                  text *out) {
    option_values options = result->options;
    bool has_knots = option_used(&options, OPTION_KNOTS);
    option_id id = has_knots ? OPTION_KNOTS : OPTION_DEGREE;
    if (find_largest(analysis, result->method, &options, id, has_knots ? 0 : 2)) {
        size_t size = option_whole(&options, id);
        text_print(out, "; %s %zu would fit (--%s %zu)", has_knots ? "J =" : "degree", size,
                   option_table[id].name, size);
        return;
    }
    text_put(out, has_knots ? "; no J would fit" : "; no degree above 1 would fit");
    uint32_t averaged = ~analysis->rows.unaveraged;
    option_assign(&options, OPTION_SIEVE, averaged & (averaged - 1));
    if (!shortage_exists(analysis, result->method, &options))
        text_put(out, " unless --sieve names fewer averages");
}

static void explain_factors(const fit_analysis *analysis, const fit_result *result, text *out) {
    option_values options = result->options;
    text_print(out, "that many factors leave no degrees of freedom at N = %zu, T = %zu",
               analysis->rows.units, analysis->rows.periods);
    if (find_largest(analysis, result->method, &options, OPTION_FACTORS, 0))
        text_print(out, "; the most that fit are --factors %zu",
                   option_whole(&options, OPTION_FACTORS));
}

void shortage_explain(const fit_analysis *analysis, const fit_result *result, text *out) {
    const option_values *options = &result->options;
    panel_size size = analysis_size(analysis);
    size_t periods = usable_periods(analysis, options);
    size_t lags = option_whole(options, OPTION_AVERAGE_LAGS);
    if (!shortage_exists(analysis, result->method, options)) {
        text_print(out, "the basis leaves fewer degrees of freedom than the %zu slopes need",
                   size.variables - 1);
        return;
    }
    if (option_used(options, OPTION_FACTORS)) {
        explain_factors(analysis, result, out);
        return;
    }
    if (lags)
        text_print(out, "after %zu lag%s of the averages, ", lags, plural(lags));
    text_put(out, options->of[OPTION_JACKKNIFE] ? "in a half of the jackknife, " : "");
    if (periods == estimator_fewest_periods(options, &size))
        text_print(out, "T = %zu is too small", periods);
    else
        text_print(out, "no two units have more than %zu periods, which is too small", periods);
    size_t columns = estimator_columns(result->method, options, &size);
    text_print(out, " for its basis of %zu column%s, which needs %zu", columns, plural(columns),
               periods_needed(analysis, result->method, options));
    if (lags)
        suggest_fewer_lags(analysis, result, out);
    if (result_has_sieve(result))
        suggest_smaller_basis(analysis, result, out);
}
