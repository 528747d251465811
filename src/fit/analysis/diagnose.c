#include "fit/analysis/diagnose.h"

#include <math.h>
#include <string.h>

static const char move_to_common[] =
    "move it from --x to --common, which gives each unit its own slope on it";

static const char *advice_on_common(const sample *rows, size_t v) {
    return rows->period_dummies >> v & 1 ? "drop the periods' dummies; --estimators twfe has an "
                                           "effect for each period without them"
                                         : move_to_common;
}

/* Whether variable v is a + b times variable w, which varies. */
static bool is_copy(const sample *rows, size_t v, size_t w) {
    const double *copy = rows->values[v], *original = rows->values[w];
    size_t far = 0;
    for (size_t row = 0; row < rows->rows; row++)
        far = fabs(original[row] - *original) > fabs(original[far] - *original) ? row : far;
    double slope = (copy[far] - *copy) / (original[far] - *original);
    double noise = rows->noise[v] + fabs(slope) * rows->noise[w];
    for (size_t row = 0; row < rows->rows; row++)
        if (!(fabs(copy[row] - *copy - slope * (original[row] - *original)) <= noise))
            return false;
    return slope != 0;
}

/* Dropping is advised only where the other slopes mean the same afterwards. */
static bool check_variable(const sample *rows, size_t v, bool has_intercepts, bool is_averaged,
                           problem *why) {
    const char *name = rows->names[v], *after = rows->differenced ? " after differencing" : "";
    const char *advice = v ? "drop it from --x" : "there is nothing to explain";
    if (has_intercepts && sample_is_constant(rows, v))
        return BAD_INPUT(why,
                         "'%.200s' is constant over time within every unit%s, so the units' "
                         "intercepts absorb it; %s",
                         name, after, advice);
    if (is_averaged && sample_is_common(rows, v))
        return BAD_INPUT(why,
                         "'%.200s' is common to all units in each period%s, so its own average "
                         "absorbs it; %s",
                         name, after, v ? advice_on_common(rows, v) : advice);
    for (size_t w = 0; w < v; w++)
        if (is_copy(rows, v, w))
            return BAD_INPUT(why, "'%.200s' is a copy of %s'%.200s'%s, up to scale and origin; %s",
                             name, w ? "" : "the outcome ", rows->names[w], after,
                             w ? advice : "there is nothing left to explain");
    return true;
}

static bool check_shape(const sample *rows, problem *why) {
    if (rows->units < 2)
        return BAD_INPUT(why,
                         "there is a single unit (%.80s %.80s), and averages across units need at "
                         "least two",
                         rows->unit_name, rows->unit_labels[0]);
    if (rows->periods < 2)
        return BAD_INPUT(why, "there is a single period (%.80s %.80s), so this is not a panel",
                         rows->time_name, rows->period_labels[0]);
    if (rows->units == rows->rows)
        return BAD_INPUT(why, "each unit has a single row; is '%.80s' the right --unit?",
                         rows->unit_name);
    return rows->periods < rows->rows ||
           BAD_INPUT(why, "no two units share a period; is '%.80s' the right --time?",
                     rows->time_name);
}

bool diagnose_sample(const fit_analysis *analysis, problem *why) {
    const sample *rows = &analysis->rows;
    bool all_average = analysis_averagers(analysis) == analysis->result_count;
    bool sound = check_shape(rows, why), has_intercepts = true;
    for (size_t i = 0; sound && i < analysis->result_count; i++) {
        const fit_result *result = &analysis->results[i];
        has_intercepts &= !estimator_keeps_unit_means(result->method, &result->account.options);
    }
    for (size_t v = 0; sound && v < rows->variables; v++)
        sound = check_variable(rows, v, has_intercepts, all_average && !(rows->unaveraged >> v & 1),
                               why);
    for (size_t v = sample_averaged(rows); sound && v < sample_series(rows); v++)
        sound =
            !sample_is_constant(rows, v) ||
            BAD_INPUT(why,
                      "--common: '%.200s' is constant%s, and each unit already has its intercept",
                      rows->names[v], rows->differenced ? " after differencing" : "");
    return sound || LOCATED(why, "%s: ", rows->path);
}

static void explain_regressor(const sample *rows, const estimation *run, const fit_result *result,
                              text *out) {
    size_t v = result->summary.culprit + 1;
    bool has_sieve = result->account.has_sieve;
    if (result->summary.status == SCCE_ABSORBED)
        text_print(out, "'%s' is absorbed by %s", rows->names[v], result->method->removes);
    else {
        name_list earlier = {0};
        for (size_t w = 1; w < v; w++)
            name_list_add(&earlier, rows->names[w]);
        text_print(out, "'%s' is collinear with %s once %s is removed", rows->names[v],
                   earlier.words, result->method->removes);
    }

    /* Without the regressor, the basis would lose its average, and the model would be another. */
    if (estimator_takes_common(result->method) && sample_is_common(rows, v))
        text_print(out, "; %s", advice_on_common(rows, v));
    else if (has_sieve && estimation_is_identified_linearly(run, v))
        text_put(out, "; leave it out of --sieve, so that its average enters only linearly");
    else if (result->method->uses_averages && result->method->pooling == SCCE_POOLED &&
             rows->variables > 2 && !(rows->unaveraged >> v & 1))
        text_put(out, "; for the other slopes of this model, move it from --x to --averages-of, "
                      "and list the other variables there too");
}

static void explain_balance(const sample *rows, text *out) {
    size_t complete = spells_complete(rows);
    text_print(out, "it needs a balanced panel, and %zu of the %zu units %s all %zu periods; %s",
               complete, rows->units, complete == 1 ? "has" : "have", rows->periods,
               complete > 1 ? "--balanced keeps only those"
                            : "choose fewer periods with --where, and add --balanced to keep "
                              "the units that have them all");
}

void diagnose_result(const fit_analysis *analysis, const estimation *run, const fit_result *result,
                     text *out) {
    scce_status status = result->summary.status;
    if (!result_was_tried(result)) {
        explain_balance(&analysis->rows, out);
        return;
    }
    bool own_slopes = result->method->pooling == SCCE_MEAN_GROUP;
    if (estimation_explain(run, out))
        return;
    if (status == SCCE_ABSORBED || status == SCCE_COLLINEAR) {
        text_put(out, own_slopes ? "fewer than two units have slopes of their own: " : "");
        explain_regressor(&analysis->rows, run, result, out);
    } else
        text_put(out, scce_status_text(status));
}
