/* analysis.h: specifications. */
#include "api/handles.h"
#include "fit/table/cell.h"

#include <stdlib.h>

scce_spec *scce_spec_create(void) {
    scce_spec *spec = calloc(1, sizeof *spec);
    locale_switch entered = locale_enter();
    bool made = spec && request_init(&spec->request, &spec->why);
    locale_leave(entered);
    if (!made) {
        scce_spec_free(spec);
        return NULL;
    }
    spec->request.keep_residuals = spec->request.keep_unit_slopes = true;
    return spec;
}

void scce_spec_free(scce_spec *spec) {
    if (spec)
        arena_free(&spec->request.memory);
    free(spec);
}

const char *scce_spec_name(size_t index) {
    return request_name(index);
}

scce_status scce_spec_set(scce_spec *spec, const char *name, const char *value) {
    if (!spec)
        return SCCE_BAD_ARGUMENT;
    spec->why = (problem){0};
    locale_switch entered = locale_enter();
    bool done = name && value ? request_set(&spec->request, name, value, &spec->why)
                              : BAD_INPUT(&spec->why, "a name or a value is NULL");
    locale_leave(entered);
    return done ? SCCE_OK : status_of_problem(&spec->why);
}

const char *scce_spec_error(const scce_spec *spec) {
    return spec ? spec->why.message : "";
}

static bool mentions(const char *list, const char *name) {
    for (; list && *list; list++)
        if (text_starts(list, name))
            return true;
    return false;
}

int scce_spec_may_use(const scce_spec *spec, const char *column) {
    if (!spec || !column)
        return 0;
    arena memory = {0};
    const char *name = cell_tidy_copy(&memory, column);
    data_selection wanted = request_selection(&spec->request);
    const char *lists[] = {wanted.unit,   wanted.time,     wanted.y,      wanted.x,
                           wanted.where,  wanted.averaged, wanted.common, wanted.variables,
                           wanted.sample, wanted.cluster};
    bool found = !name;
    for (size_t i = 0; !found && *name && i < COUNT_OF(lists); i++)
        found = mentions(lists[i], name);
    arena_free(&memory);
    return found;
}

void scce_spec_watch(scce_spec *spec, int (*should_stop)(void *context), void *context) {
    if (spec)
        spec->request.watch = (interruption){.asked = should_stop, .context = context};
}
