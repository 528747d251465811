#include "fit/analysis/trends.h"

#include <math.h>

/* Zeroes what is rounding error, as in demeaned data, and says whether the series varies. */
static bool clear_noise(double *series, size_t length, double noise) {
    bool varies = false;
    for (size_t t = 0; t < length; t++) {
        series[t] = fabs(series[t]) <= noise ? 0 : series[t];
        varies |= fabs(series[t] - series[0]) > noise;
    }
    return varies;
}

static void explain_missing_test(fit_analysis *analysis, size_t v, scce_status status) {
    if (status == SCCE_TOO_FEW_PERIODS || status == SCCE_TOO_LARGE)
        REMARK(&analysis->said, REMARK_METHOD, "No ADF tests: T is too %s.",
               status == SCCE_TOO_LARGE ? "large" : "small");
    else
        REMARK(&analysis->said, REMARK_METHOD, "No ADF test of %s: its average %s.",
               analysis->rows.names[v],
               status == SCCE_EXACT_FIT ? "follows its own past exactly" : "hardly varies");
}

bool trends_examine(fit_analysis *analysis, const estimator_input *input, problem *why) {
    const sample *rows = &analysis->rows;
    name_list trending = {0};
    for (size_t v = 0; v < sample_averaged(rows); v++) {
        bool is_outside = v >= rows->variables;
        fit_average *average = &analysis->averages[v];
        *average =
            (fit_average){ARENA_NEW(&analysis->memory, double, rows->periods), {NAN, NAN}, 0};
        if (!average->series ||
            scce_panel_averages(is_outside ? input->outside : input->panel,
                                is_outside ? v - rows->variables : v, average->series) != SCCE_OK)
            return NO_MEMORY(why);
        bool varies = clear_noise(average->series, rows->periods, rows->noise[v]);
        if (!analysis_averagers(analysis) || rows->unaveraged >> v & 1)
            continue;
        if (sample_gaps(rows)) {
            remarks_add(&analysis->said, REMARK_METHOD, "No ADF tests: the averages have gaps.");
            continue;
        }
        scce_status status =
            varies ? scce_adf_test(average->series, rows->periods, &average->adf, &average->lags)
                   : SCCE_NOT_APPLICABLE;
        if (status == SCCE_NO_MEMORY)
            return NO_MEMORY(why);
        if (status)
            explain_missing_test(analysis, v, status);
        else if (average->adf.p_value > 0.05)
            name_list_add(&trending, rows->names[v]);
    }
    if (trending.count)
        REMARK(&analysis->said, REMARK_METHOD,
               "A unit root is not rejected at 5%% in the average%s of %s%s. The sieve's theory "
               "assumes stationary factors%s.",
               plural(trending.count), trending.words,
               rows->differenced ? ", even in differences" : "",
               rows->differenced ? "" : ", so consider --diff");
    return true;
}
