#include "estimate/estimators/shortage.h"

/* An estimate needs two units, so the second longest decides. */
static size_t second_longest(const estimate *subject, const option_values *options,
                             sample_part part) {
    const scce_panel *panel = subject->work->input.panel;
    panel_size size = estimate_size(subject);
    period_range kept = model_periods(options, &size, part);
    size_t longest = 0, second = 0;
    for (const unit_pattern *at = panel->patterns; at < panel->patterns + panel->pattern_count;
         at++) {
        size_t length = 0;
        for (size_t row = 0; row < at->rows; row++)
            length += periods_include(&kept, at->periods[row]);
        second = larger(second, at->units > 1 ? length : smaller(longest, length));
        longest = larger(longest, length);
    }
    return second;
}

static size_t usable_periods(const estimate *subject, const option_values *options) {
    if (!options->of[OPTION_JACKKNIFE])
        return second_longest(subject, options, WHOLE_SAMPLE);
    return smaller(second_longest(subject, options, FIRST_HALF),
                   second_longest(subject, options, SECOND_HALF));
}

static size_t periods_needed(const estimate *subject, const option_values *options) {
    panel_size size = estimate_size(subject);
    return estimator_columns(subject->method, options, &size) +
           (subject->method->pooling == SCCE_MEAN_GROUP ? size.variables - 1 : 1);
}

bool shortage_exists(const estimate *subject, const option_values *options) {
    return periods_needed(subject, options) > usable_periods(subject, options);
}

/* Lowers an option until the model fits. */
static bool find_largest(const estimate *subject, option_values *options, option_id id,
                         double least) {
    while (options->of[id] > least) {
        options->of[id]--;
        if (!shortage_exists(subject, options))
            return true;
    }
    return false;
}

static void suggest_fewer_lags(const estimate *subject, text *out) {
    option_values options = subject->options;
    if (find_largest(subject, &options, OPTION_AVERAGE_LAGS, 0))
        text_print(out, "; the most lags that fit are --average-lags %zu",
                   option_whole(&options, OPTION_AVERAGE_LAGS));
    else
        text_put(out, "; not even --average-lags 0 would fit");
}

static void suggest_smaller_basis(const estimate *subject, text *out) {
    option_values options = subject->options;
    bool has_knots = option_used(&options, OPTION_KNOTS);
    option_id id = has_knots ? OPTION_KNOTS : OPTION_DEGREE;
    if (find_largest(subject, &options, id, has_knots ? 0 : 2)) {
        size_t size = option_whole(&options, id);
        text_print(out, "; %s %zu would fit (--%s %zu)", has_knots ? "J =" : "degree", size,
                   option_table[id].name, size);
        return;
    }
    text_put(out, has_knots ? "; no J would fit" : "; no degree above 1 would fit");
    uint32_t averaged = ~(uint32_t)option_whole(&options, OPTION_AVERAGES_OF);
    option_assign(&options, OPTION_SIEVE, averaged & (averaged - 1));
    if (!shortage_exists(subject, &options))
        text_put(out, " unless --sieve names fewer averages");
}

void shortage_explain(const estimate *subject, bool has_sieve, text *out) {
    const option_values *options = &subject->options;
    panel_size size = estimate_size(subject);
    size_t periods = usable_periods(subject, options);
    size_t lags = option_whole(options, OPTION_AVERAGE_LAGS);
    if (!shortage_exists(subject, options)) {
        text_print(out, "the basis leaves fewer degrees of freedom than the %zu slopes need",
                   size.variables - 1);
        return;
    }
    if (lags)
        text_print(out, "after %zu lag%s of the averages, ", lags, plural(lags));
    text_put(out, options->of[OPTION_JACKKNIFE] ? "in a half of the jackknife, " : "");
    if (periods == model_fewest_periods(options, &size))
        text_print(out, "T = %zu is too small", periods);
    else
        text_print(out, "no two units have more than %zu periods, which is too small", periods);
    size_t columns = estimator_columns(subject->method, options, &size);
    text_print(out, " for its basis of %zu column%s, which needs %zu", columns, plural(columns),
               periods_needed(subject, options));
    if (lags)
        suggest_fewer_lags(subject, out);
    if (has_sieve)
        suggest_smaller_basis(subject, out);
}
