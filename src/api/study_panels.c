/* study.h: a study's panels. */
#include "api/study_handle.h"
#include "study/run/export.h"

static export_request export_of(const scce_panel_request *request) {
    return (export_request){
        .where = {request->experiment, request->variant, request->units, request->periods},
        .replication = request->replication,
        .variables = request->variables,
        .keeps_gaps = request->keeps_gaps};
}

scce_table *scce_study_draw(scce_study *handle, const scce_panel_request *request) {
    if (!handle || !handle->plan || !request)
        return NULL;
    export_request asked = export_of(request);
    frame sheet;
    locale_switch entered = locale_enter();
    bool built = export_panel(handle->plan, &asked, &sheet, &handle->said, &handle->why);
    locale_leave(entered);
    if (!built)
        flags_to_names(handle->why.message);
    return table_of_frame(&sheet, "panel", built, &handle->why);
}

int scce_study_scope(scce_study *handle, const scce_panel_request *request, const char *name) {
    if (!handle || !handle->plan || !request || !name)
        return -1;
    export_request asked = export_of(request);
    const cell *at = study_find_cell(handle->plan, &asked.where, &handle->said, &handle->why);
    size_t variable;
    if (!at || !design_find_variable(&at->scenario->dgp, name, &variable, &handle->why))
        return -1;
    scope varies = at->scenario->dgp.variables[variable].varies;
    return (varies & SCOPE_UNIT ? 1 : 0) + (varies & SCOPE_TIME ? 2 : 0);
}
