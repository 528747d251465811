#include "study/child/answer.h"

#include "study/child/protocol.h"

static const own_function *function_of(const declaration *declared) {
    return (const own_function *)declared->method;
}

size_t answer_length(const declaration *declared) {
    return FIELD_COUNT * declared->terms.count + function_of(declared)->tests.count +
           declared->finding_count;
}

static double or_nan(double value) {
    return value == ABSENT ? NAN : value;
}

/* `fields` are one term's, `terms` apart. Ends alone imply the error that the normal law would. */
static bool read_interval(const double *fields, size_t terms, double level,
                          critical_memory *critical, effect *out) {
    double se = fields[FIELD_SE * terms], df = fields[FIELD_DF * terms];
    *out = (effect){fields[FIELD_ESTIMATE], or_nan(se), fields[FIELD_LOW * terms],
                    fields[FIELD_HIGH * terms], 0};
    if (out->low != ABSENT || out->high != ABSENT) {
        out->low = or_nan(out->low);
        out->high = or_nan(out->high);
        if (se == ABSENT)
            out->se = (out->high - out->low) / (2 * critical_value(critical, level, 0));
        return out->se >= 0 && out->low <= out->high;
    }
    if (df != ABSENT && !(df >= 1))
        return false;
    double reach = out->se * critical_value(critical, level, df == ABSENT || df > 1e15 ? 0 : df);
    out->low = out->estimate - reach;
    out->high = out->estimate + reach;
    return out->se >= 0;
}

static scce_status read_intervals(const double *values, size_t terms, double level,
                                  critical_memory *critical, measure_outcome *out) {
    for (size_t j = 0; j < terms; j++) {
        effect found;
        if (!read_interval(values + j, terms, level, critical, &found))
            return SCCE_NOT_FINITE;
        out->se[j] = found.se;
        out->low[j] = found.low;
        out->high[j] = found.high;
    }
    return SCCE_OK;
}

/* The p-value stands for the statistic too. */
static scce_status read_test(const own_function *function, const measure *kind,
                             const double *p_values, measure_outcome *out) {
    size_t k = 0;
    while (strcmp(function->tests.names[k], kind->name) != 0)
        k++;
    out->test = (scce_test_result){p_values[k], p_values[k]};
    return p_values[k] >= 0 && p_values[k] <= 1 ? SCCE_OK : SCCE_NOT_FINITE;
}

void answer_read(const declaration *declared, const double *values, critical_memory *critical,
                 outcome *found) {
    const own_function *function = function_of(declared);
    size_t terms = declared->terms.count;
    const double *p_values = values + FIELD_COUNT * terms;
    found->status = SCCE_OK;
    for (size_t j = 0; j < terms; j++)
        found->estimates[j] = or_nan(values[j]);
    for (size_t k = 0; k < declared->finding_count; k++)
        found->findings[k] = or_nan(p_values[function->tests.count + k]);
    for (size_t m = 0; m < declared->measure_count; m++) {
        const declared_measure *asked = &declared->measures[m];
        measure_outcome *out = &found->measures[m];
        if (asked->kind->is_test)
            out->status = read_test(function, asked->kind, p_values, out);
        else if (asked->kind == &own_measure)
            out->status =
                read_intervals(values, terms, asked->options.of[OPTION_LEVEL], critical, out);
    }
}
