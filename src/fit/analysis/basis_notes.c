#include "fit/analysis/basis_notes.h"

static void describe_loss(const sample *rows, const period_range *kept, text *out) {
    name_list periods = {0};
    size_t lost_rows = 0;
    for (size_t period = 0; period < rows->periods; period++)
        if (!periods_include(kept, period))
            name_list_add(&periods, rows->period_labels[period]);
    for (size_t row = 0; row < rows->rows; row++)
        lost_rows += !periods_include(kept, rows->period[row]);
    text_print(out, " That loses %zu period%s (%s) and %zu row%s, and leaves T = %zu.",
               periods.count, plural(periods.count), periods.words, lost_rows, plural(lost_rows),
               kept->count);
}

static void note_averages(fit_analysis *analysis, const option_values *options) {
    panel_size size = analysis_size(analysis);
    period_range kept = model_periods(options, &size, WHOLE_SAMPLE);
    text words = {0};
    text_print(&words, "The averages are those of %s, with ", model_extras_of(options).averaged);
    if (kept.lags && kept.count == size.periods) {
        text_print(&words, "%zu lag%s of each, from the same units' rows before the --sample.",
                   kept.lags, plural(kept.lags));
    } else if (kept.lags) {
        text_print(&words, "%zu lag%s of each.", kept.lags, plural(kept.lags));
        describe_loss(&analysis->rows, &kept, &words);
    } else {
        text_put(&words, "no lags.");
    }
    remarks_add(&analysis->said, REMARK_DATA, text_string(&words));
    text_free(&words);
}

static void note_halves(fit_analysis *analysis, const fit_result *result) {
    panel_size size = analysis_size(analysis);
    period_range second = model_periods(&result->account.options, &size, SECOND_HALF);
    if (second.count)
        REMARK(&analysis->said, REMARK_METHOD,
               "The slopes%s are corrected by the jackknife, on halves of %zu and %zu periods that "
               "meet after %s.",
               analysis_averagers(analysis) == analysis->result_count ? ""
               : result->method->uses_averages                        ? " of CCE"
                                                                      : " without averages",
               result->periods - second.count, second.count,
               analysis->rows.period_labels[second.first - 1]);
}

static void note_dynamics(fit_analysis *analysis, const fit_result *result, bool lags_given) {
    const sample *rows = &analysis->rows;
    bool lags_outcome = dynamics_lags_outcome(&rows->lags);
    if (!lags_outcome && !rows->uses_past)
        return;
    bool lacks_lags = !lags_outcome && !lags_given && result->method->uses_averages;
    if (lacks_lags && rows->steady.level)
        remarks_add(
            &analysis->said, REMARK_WARNING,
            "In error-correction form the averages have no lags by default. A dynamic model "
            "needs them: set --average-lags.");
    else if (lacks_lags)
        REMARK(&analysis->said, REMARK_WARNING,
               "'%s' uses the outcome's past but is not a lag of it, so the averages have no lags "
               "by default. A dynamic model needs them: set --average-lags.",
               sample_first_name(rows, rows->uses_past));
    if (!model_extras_of(&result->account.options).jackknife)
        remarks_add(&analysis->said, REMARK_METHOD,
                    "The outcome's past among the regressors gives a bias of order 1/T, which "
                    "--jackknife reduces.");
    if (estimator_has_sieve(result->method))
        remarks_add(&analysis->said, REMARK_METHOD,
                    "The sieve's theory covers only static models.");
}

void basis_notes_add(fit_analysis *analysis, bool lags_given) {
    for (size_t i = 0; i < analysis->result_count; i++) {
        const fit_result *result = &analysis->results[i];
        const option_values *options = &result->account.options;
        model_extras extras = model_extras_of(options);
        const char *common = extras.common;
        if (extras.averaged)
            note_averages(analysis, options);
        if (common || extras.trend)
            REMARK(&analysis->said, REMARK_METHOD, "Each unit has its own %s%s%s%s.",
                   extras.trend ? "linear trend" : "",
                   common && extras.trend ? " and its own " : "",
                   !common                     ? ""
                   : analysis->rows.common > 1 ? "slopes on "
                                               : "slope on ",
                   common ? common : "");
        if (extras.jackknife)
            note_halves(analysis, result);
        note_dynamics(analysis, result, lags_given);
    }
}
