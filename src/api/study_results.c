/* study.h: a study's tables, reports and panels. */
#include "api/study_handle.h"
#include "study/plan/review.h"
#include "study/run/export.h"
#include "study/summary/long_table.h"
#include "study/summary/replications.h"

#include <stdlib.h>

static bool choose(scce_study *handle, const report_request *asked, report_options *options) {
    if (!report_choose(handle->plan, handle->plan->origin.path, asked, options, &handle->why))
        return false;
    options->further.store = report_needs_values(options) ? &handle->values : NULL;
    return !options->further.store || study_handle_keep_values(handle, &handle->why);
}

static bool set_shown(scce_study *handle, report_request *shown, const char *name,
                      const char *value) {
    static const char *const names[] = {"estimator", "term",      "relative_to",
                                        "mcse",      "quantiles", NULL};
    static const char *const switches[] = {"false", "true", NULL};
    const char **texts[] = {&shown->estimator, &shown->term, &shown->relative_to};
    bool *flags[] = {&shown->with_errors, &shown->with_quantiles};
    int which, on = 0;
    if (!text_choose(name, names, &which, &handle->why))
        return false;
    if ((size_t)which < COUNT_OF(texts)) {
        *texts[which] = value ? arena_string(&handle->said.memory, value) : NULL;
        return !value || *texts[which] || NO_MEMORY(&handle->why);
    }
    if (value && !text_choose(value, switches, &on, &handle->why))
        return false;
    *flags[(size_t)which - COUNT_OF(texts)] = on;
    return true;
}

scce_status scce_study_show(scce_study *handle, const char *name, const char *value) {
    if (!handle || !handle->plan || !name)
        return SCCE_BAD_ARGUMENT;
    report_request shown = handle->shown;
    report_options options;
    if (!set_shown(handle, &shown, name, value) || !choose(handle, &shown, &options))
        return status_of_problem(&handle->why);
    handle->shown = shown;
    return SCCE_OK;
}

const char *scce_study_report(scce_study *handle, const char *format) {
    if (!handle || !handle->plan)
        return NULL;
    report_request asked = handle->shown;
    report_options options;
    asked.format = format;
    text_free(&handle->report);
    locale_switch entered = locale_enter();
    bool done = choose(handle, &asked, &options) &&
                report_write(&handle->ledger, &options, &handle->report, &handle->why) &&
                (!handle->report.failed || NO_MEMORY(&handle->why));
    locale_leave(entered);
    return done ? text_string(&handle->report) : NULL;
}

static void drop_hidden(frame *sheet) {
    size_t kept = 0;
    for (size_t c = 0; c < sheet->column_count; c++)
        if (!sheet->columns[c].hidden)
            sheet->columns[kept++] = sheet->columns[c];
    sheet->column_count = kept;
}

static bool build_summary(scce_study *handle, frame *sheet) {
    report_options options;
    bool built = choose(handle, &handle->shown, &options) &&
                 long_table_build(sheet, &handle->ledger, &options.further, &handle->why);
    drop_hidden(sheet);
    return built;
}

/* The texts that it takes from the summary are the study's. */
static bool build_replications(scce_study *handle, frame *sheet) {
    const study *plan = handle->plan;
    problem *why = &handle->why;
    if (!plan->keeps_values)
        return BAD_INPUT(why, "%s has keep = summaries, and so no single replications",
                         plan->origin.path);
    frame summary = {0};
    bool built = study_handle_keep_values(handle, why) &&
                 long_table_build(&summary, &handle->ledger, &(further_summaries){0}, why) &&
                 replications_build(sheet, &summary,
                                    &(stored_values){(const double *const *)handle->values.rows,
                                                     plan->row_count, plan->share, 1, 1},
                                    why);
    arena_free(&summary.memory);
    return built;
}

static bool build_messages(scce_study *handle, frame *sheet) {
    remarks *said = &handle->said;
    if (!study_review(handle->plan, said, &handle->why))
        return false;
    if (!handle->ledger.missing)
        summary_cautions(&handle->ledger, said);
    frame_of_remarks(sheet, said);
    return !sheet->memory.failed || NO_MEMORY(&handle->why);
}

/* Takes over the frame. */
static scce_table *table_of(frame *sheet, const char *name, bool built, problem *why) {
    scce_table *made = built ? malloc(sizeof *made) : NULL;
    if (made)
        *made = (scce_table){name, *sheet};
    else
        arena_free(&sheet->memory);
    if (built && !made)
        problem_set(why, EXIT_FAILED, "out of memory");
    return made;
}

scce_table *scce_study_table(scce_study *handle, const char *name) {
    static const char *const names[] = {"summary", "replications", "messages", NULL};
    static bool (*const builders[])(scce_study *, frame *) = {build_summary, build_replications,
                                                              build_messages};
    int which;
    if (!handle || !handle->plan || !text_choose(name ? name : "", names, &which, &handle->why))
        return NULL;
    frame sheet = {0};
    locale_switch entered = locale_enter();
    bool built = builders[which](handle, &sheet);
    locale_leave(entered);
    return table_of(&sheet, names[which], built, &handle->why);
}

scce_table *scce_replications_table(const scce_table *summary, const double *values, size_t rows,
                                    size_t count, uint64_t first, uint64_t step) {
    const double **starts =
        summary && values ? (const double **)calloc(rows + 1, sizeof *starts) : NULL;
    if (!starts)
        return NULL;
    for (size_t row = 0; row < rows; row++)
        starts[row] = values + row * count;
    frame sheet;
    problem why;
    bool built = replications_build(&sheet, &summary->sheet,
                                    &(stored_values){starts, rows, count, first, step}, &why);
    free((void *)starts);
    return table_of(&sheet, "replications", built, &why);
}

scce_table *scce_study_draw(scce_study *handle, const scce_panel_request *request) {
    if (!handle || !handle->plan || !request)
        return NULL;
    export_request asked = {
        .where = {request->experiment, request->variant, request->units, request->periods},
        .replication = request->replication,
        .variables = request->variables};
    frame sheet;
    locale_switch entered = locale_enter();
    bool built = export_panel(handle->plan, &asked, &sheet, &handle->said, &handle->why);
    locale_leave(entered);
    return table_of(&sheet, "panel", built, &handle->why);
}
