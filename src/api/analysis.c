/* analysis.h: analyses. */
#include "fit/analysis/analysis.h"

#include "api/handles.h"
#include "fit/report/frames.h"
#include "fit/report/report.h"
#include "fit/report/screening_report.h"
#include "fit/table/data_frame.h"

#include <stdlib.h>

struct scce_analysis {
    bool is_screening;
    fit_analysis found;
    screening screened;
    scce_table diagnostics;
    problem why;
    scce_table tables[FRAME_COUNT]; /* each has a name once it is built */
    text reports[REPORT_FORMATS];
};

static bool run(scce_analysis *analysis, const scce_table *data, const fit_request *request) {
    fit_analysis *found = &analysis->found;
    problem *why = &analysis->why;
    const char *name = arena_string(&found->memory, data->name);
    data_table opened = {0};
    bool screens = analysis->is_screening;
    bool done = (name || NO_MEMORY(why)) &&
                (screens ? request_check_screening(request, why)
                         : request_check(request, &found->said, why)) &&
                data_open_frame(&opened, &data->sheet, name, why) &&
                (screens ? screening_run(&analysis->screened, &opened, request, why)
                         : analysis_run(found, &opened, request, why));
    data_free(&opened);
    return done;
}

static scce_status create(scce_analysis **analysis, const scce_table *data, const scce_spec *spec,
                          bool is_screening) {
    if (!analysis)
        return SCCE_BAD_ARGUMENT;
    scce_analysis *made = *analysis = calloc(1, sizeof *made);
    if (!made)
        return SCCE_NO_MEMORY;
    made->is_screening = is_screening;
    locale_switch entered = locale_enter();
    bool done = data && spec ? run(made, data, &spec->request)
                             : BAD_INPUT(&made->why, "the table or the specification is NULL");
    locale_leave(entered);
    if (!done)
        return made->found.watch.happened || made->screened.watch.happened
                   ? SCCE_INTERRUPTED
                   : status_of_problem(&made->why);
    made->why = (problem){0};
    return SCCE_OK;
}

scce_status scce_analyse(scce_analysis **analysis, const scce_table *data, const scce_spec *spec) {
    return create(analysis, data, spec, false);
}

scce_status scce_diagnose(scce_analysis **analysis, const scce_table *data, const scce_spec *spec) {
    return create(analysis, data, spec, true);
}

void scce_analysis_free(scce_analysis *analysis) {
    if (!analysis)
        return;
    for (size_t i = 0; i < FRAME_COUNT; i++)
        arena_free(&analysis->tables[i].sheet.memory);
    for (size_t i = 0; i < REPORT_FORMATS; i++)
        text_free(&analysis->reports[i]);
    arena_free(&analysis->diagnostics.sheet.memory);
    screening_free(&analysis->screened);
    analysis_free(&analysis->found);
    free(analysis);
}

const char *scce_analysis_error(const scce_analysis *analysis) {
    return analysis ? analysis->why.message : scce_status_text(SCCE_NO_MEMORY);
}

const char *scce_analysis_table_name(size_t index) {
    return index < FRAME_COUNT ? fit_frame_names[index] : NULL;
}

static const scce_table *screening_table(scce_analysis *analysis, const char *name) {
    const char *const names[] = {"diagnostics", fit_frame_names[FRAME_MESSAGES], NULL};
    int which = text_choice(name, names);
    if (which < 0 || (analysis->why.status && !which))
        return NULL;
    scce_table *wanted = which ? &analysis->tables[FRAME_MESSAGES] : &analysis->diagnostics;
    if (wanted->name)
        return wanted;
    wanted->sheet = (frame){0};
    if (which)
        frame_of_remarks(&wanted->sheet, &analysis->screened.said);
    else
        screening_build_frame(&analysis->screened, &wanted->sheet);
    if (wanted->sheet.memory.failed) {
        arena_free(&wanted->sheet.memory);
        return NULL;
    }
    wanted->name = names[which];
    return wanted;
}

const scce_table *scce_analysis_table(scce_analysis *analysis, const char *name) {
    if (analysis && name && analysis->is_screening)
        return screening_table(analysis, name);
    int which = analysis && name ? text_choice(name, fit_frame_names) : -1;
    if (which < 0 || (analysis->why.status && which != FRAME_MESSAGES))
        return NULL;
    scce_table *wanted = &analysis->tables[which];
    if (!wanted->name && !fit_build_frame(&analysis->found, (fit_frame)which, &wanted->sheet)) {
        arena_free(&wanted->sheet.memory);
        return NULL;
    }
    wanted->name = fit_frame_names[which];
    return wanted;
}

const char *scce_analysis_report(scce_analysis *analysis, const char *format) {
    int which = analysis && format ? text_choice(format, report_format_names) : -1;
    if (which < 0 || analysis->why.status)
        return NULL;
    text *report = &analysis->reports[which];
    locale_switch entered = locale_enter();
    if (!report->length && analysis->is_screening)
        screening_report(&analysis->screened, (report_format)which, report);
    else if (!report->length)
        fit_report(&analysis->found, (report_format)which, report);
    locale_leave(entered);
    if (report->failed)
        text_free(report);
    return report->bytes;
}
