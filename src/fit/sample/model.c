#include "fit/sample/model.h"

#include "fit/sample/factors.h"

typedef struct {
    sample *chosen;
    variable *variables;
    data_table *data;
    problem *why;
    bool is_model;
} binder;

static const char **split(const binder *work, const char *list, size_t *count) {
    return variable_split(&work->chosen->memory, list, work->data->names, work->data->name_count,
                          count);
}

static bool bind_one(const binder *work, const char *flag, const char *source, variable *bound) {
    bool takes_dummies = work->is_model && bound != work->variables;
    if (!*source)
        return BAD_INPUT(work->why, "%s has an empty name", flag);
    return (variable_bind(bound, &work->chosen->memory, work->data, source, NULL, work->why) &&
            factors_admit(bound, work->data, takes_dummies, work->why)) ||
           LOCATED(work->why, "%s: ", flag);
}

static bool bind_equation(const binder *work, const data_selection *wanted) {
    size_t outcomes, regressors;
    const char **y = split(work, wanted->y, &outcomes), **x = split(work, wanted->x, &regressors);
    if (!y || !x)
        return NO_MEMORY(work->why);
    if (outcomes > 1)
        return BAD_INPUT(work->why, "--y takes one variable, not %zu", outcomes);
    if (regressors > SCCE_MAX_REGRESSORS)
        return BAD_INPUT(work->why, "--x takes at most %d regressors, not %zu", SCCE_MAX_REGRESSORS,
                         regressors);
    work->chosen->variables = regressors + 1;
    for (size_t v = 0; v <= regressors; v++)
        if (!bind_one(work, v ? "--x" : "--y", v ? x[v - 1] : y[0], &work->variables[v]))
            return false;
    return true;
}

static bool bind_list(const binder *work, const data_selection *wanted) {
    size_t count;
    const char **items = split(work, wanted->variables, &count);
    if (!items)
        return NO_MEMORY(work->why);
    if (count > MOST_VARIABLES)
        return BAD_INPUT(work->why, "--variables takes at most %d, not %zu", MOST_VARIABLES, count);
    work->chosen->variables = count;
    work->chosen->has_holes = !wanted->only_complete;
    for (size_t v = 0; v < count; v++)
        if (!bind_one(work, "--variables", items[v], &work->variables[v]))
            return false;
    return true;
}

static size_t find_same(const variable *wanted, const variable *known, size_t count) {
    size_t v = 0;
    while (v < count && !variable_is_same(wanted, &known[v]))
        v++;
    return v;
}

static bool bind_averaged(const binder *work, const char *list) {
    static const char flag[] = "--averages-of";
    sample *chosen = work->chosen;
    size_t count;
    const char **items = split(work, list, &count);
    if (!items)
        return NO_MEMORY(work->why);
    chosen->unaveraged = (UINT32_C(1) << chosen->variables) - 1;
    for (size_t i = 0; i < count; i++) {
        size_t end = sample_averaged(chosen);
        variable *next = &work->variables[end];
        if (!bind_one(work, flag, items[i], next))
            return false;
        size_t v = find_same(next, work->variables, end);
        if (v < end && !(chosen->unaveraged >> v & 1))
            return BAD_INPUT(work->why, "%s: '%.200s' is given twice", flag, items[i]);
        if (v == end && chosen->outside++ == MOST_OUTSIDE)
            return BAD_INPUT(work->why, "%s takes at most %d variables from outside the model",
                             flag, MOST_OUTSIDE);
        chosen->unaveraged &= ~(UINT32_C(1) << v);
    }
    return true;
}

static bool bind_common(const binder *work, const char *list) {
    sample *chosen = work->chosen;
    size_t count;
    const char **items = split(work, list, &count);
    if (!items)
        return NO_MEMORY(work->why);
    if (count > MOST_COMMON)
        return BAD_INPUT(work->why, "--common takes at most %d variables, not %zu", MOST_COMMON,
                         count);
    for (; chosen->common < count; chosen->common++) {
        size_t end = sample_series(chosen);
        variable *next = &work->variables[end];
        if (!bind_one(work, "--common", items[chosen->common], next))
            return false;
        size_t v = find_same(next, work->variables, end);
        if (v < end)
            return BAD_INPUT(work->why, "--common: '%.200s' is already %s", next->name,
                             v == 0                        ? "the outcome"
                             : v < chosen->variables       ? "in --x; keep it in only one of them"
                             : v < sample_averaged(chosen) ? "in --averages-of"
                                                           : "in the list");
    }
    return true;
}

bool model_bind(sample *chosen, variable *variables, data_table *data, const data_selection *wanted,
                problem *why) {
    const binder work = {chosen, variables, data, why, !wanted->variables};
    if (!(wanted->variables ? bind_list : bind_equation)(&work, wanted))
        return false;
    if ((wanted->averaged && !bind_averaged(&work, wanted->averaged)) ||
        (wanted->common && !bind_common(&work, wanted->common)))
        return false;
    for (size_t v = 0; v < sample_series(chosen); v++)
        chosen->items[v] = chosen->names[v] = variables[v].name;
    return true;
}
