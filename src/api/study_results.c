/* study.h: a study's tables and reports. */
#include "api/study_handle.h"
#include "study/plan/review.h"
#include "study/report/selection.h"
#include "study/summary/long_table.h"
#include "study/summary/replications.h"

#include <ctype.h>
#include <stdlib.h>

void flags_to_names(char *message) {
    char *to = message;
    bool in_flag = false;
    for (const char *at = message; *at; at++) {
        bool starts = (to == message || strchr(" (", to[-1])) && text_starts(at, "--") &&
                      islower((unsigned char)at[2]);
        at += starts ? 2 : 0;
        in_flag = starts || (in_flag && (*at == '-' || islower((unsigned char)*at)));
        *to++ = (char)(in_flag && *at == '-' ? '_' : *at);
    }
    *to = '\0';
}

/* Lack of memory has nothing to do with the flag that met it. */
static bool respell(problem *why) {
    flags_to_names(why->message);
    return why->status == EXIT_BAD_INPUT ? false : NO_MEMORY(why);
}

static bool choose(scce_study *handle, const report_request *asked, report_options *options) {
    if (!report_choose(handle->plan, handle->plan->origin.path, asked, options, &handle->why))
        return respell(&handle->why);
    options->further.store = report_needs_values(options) ? &handle->values : NULL;
    return !options->further.store || study_handle_show_values(handle, &handle->why);
}

scce_status scce_study_show(scce_study *handle, const char *name, const char *value) {
    if (!handle || !handle->plan || !name)
        return SCCE_BAD_ARGUMENT;
    report_request shown = handle->shown;
    report_options options;
    const char *kept = value ? arena_string(&handle->said.memory, value) : NULL;
    locale_switch entered = locale_enter();
    bool done = (kept || !value || NO_MEMORY(&handle->why)) &&
                report_set(&shown, name, kept, &handle->why) && choose(handle, &shown, &options);
    locale_leave(entered);
    if (!done)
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
    if (!done)
        respell(&handle->why);
    return done ? text_string(&handle->report) : NULL;
}

static void drop_hidden(frame *sheet) {
    size_t kept = 0;
    for (size_t c = 0; c < sheet->column_count; c++)
        if (!sheet->columns[c].hidden)
            sheet->columns[kept++] = sheet->columns[c];
    sheet->column_count = kept;
}

static void move_row(frame *sheet, size_t from, size_t to) {
    for (frame_column *at = sheet->columns; at < sheet->columns + sheet->column_count; at++)
        if (at->words)
            at->words[to] = at->words[from];
        else
            at->numbers[to] = at->numbers[from];
}

static void keep_shown_rows(const study *plan, const report_options *options, frame *sheet) {
    size_t row = 0, kept = 0;
    for (const cell *at = plan->cells; at < plan->cells + plan->cell_count; at++)
        for (size_t j = 0; j < at->declared.terms.count; j++, row++)
            if (report_shows(options, at) && (!options->term || report_term(options, at) == j))
                move_row(sheet, row, kept++);
    sheet->row_count = kept;
}

static bool build_summary(scce_study *handle, frame *sheet) {
    const report_request *asked = &handle->shown;
    problem *why = &handle->why;
    report_options options;
    if (asked->layout || asked->statistics || asked->scale || asked->digits)
        return BAD_INPUT(why, "layout, statistics, scale and digits are only for printed tables");
    if (!choose(handle, asked, &options) ||
        !long_table_build(sheet, &handle->ledger, &options.further, why) ||
        !report_select(&options, &sheet->memory, why))
        return false;
    drop_hidden(sheet);
    keep_shown_rows(handle->plan, &options, sheet);
    return true;
}

static bool build_stored(scce_study *handle, frame *sheet) {
    return long_table_build(sheet, &handle->ledger, &(further_summaries){0}, &handle->why);
}

static bool has_value(const frame *sheet, const frame_column *column) {
    for (size_t row = 0; row < sheet->row_count; row++)
        if (column->words ? column->words[row] != NULL : !isnan(column->numbers[row]))
            return true;
    return false;
}

static bool is_in_a_variant(const study *plan, const char *name) {
    size_t length = strlen(name);
    for (const cell *one = plan->cells; one < plan->cells + plan->cell_count; one++)
        for (const char *at = one->label; (at = strstr(at, name)); at++)
            if ((at == one->label || at[-1] == ' ') && at[length] == '=')
                return true;
    return false;
}

/* The summary has a cell's parameters between its T and its estimator, and other options later. */
static bool build_parameters(scce_study *handle, frame *sheet) {
    if (!build_stored(handle, sheet))
        return false;
    const frame_column *first = frame_find(sheet, "T") + 1, *end = frame_find(sheet, "estimator"),
                       *later = frame_find(sheet, "variant");
    for (frame_column *at = sheet->columns; at < sheet->columns + sheet->column_count; at++)
        at->hidden = at >= first && at < end
                         ? !has_value(sheet, at)
                         : at <= later || !is_in_a_variant(handle->plan, at->name);
    drop_hidden(sheet);
    return true;
}

static bool build_functions(scce_study *handle, frame *sheet) {
    const study_catalog *catalog = &handle->plan->catalog;
    sheet->row_count = catalog->function_count;
    frame_column *names = frame_add_column(sheet, "estimator", true);
    for (size_t f = 0; names && f < catalog->function_count; f++)
        names->words[f] = catalog->functions[f].method.name;
    return names || NO_MEMORY(&handle->why);
}

/* The texts that it takes from the summary are the study's. */
static bool build_replications(scce_study *handle, frame *sheet) {
    const study *plan = handle->plan;
    problem *why = &handle->why;
    if (!plan->keeps_values)
        return BAD_INPUT(why, "%s has keep = summaries, and so no single replications",
                         plan->origin.path);
    frame summary = {0};
    bool built = study_handle_show_values(handle, why) && build_stored(handle, &summary) &&
                 replications_build(sheet, &summary,
                                    &(stored_values){(const double *const *)handle->values.rows,
                                                     plan->row_count, plan->share,
                                                     plan->origin.shard, plan->origin.shards},
                                    why);
    arena_free(&summary.memory);
    return built;
}

static bool build_messages(scce_study *handle, frame *sheet) {
    remarks *said = &handle->said;
    if (handle->may_run && !study_review(handle->plan, said, &handle->why))
        return false;
    if (!handle->ledger.missing)
        summary_cautions(&handle->ledger, said);
    frame_of_remarks(sheet, said);
    const frame_column *messages = handle->may_run ? NULL : frame_find(sheet, "message");
    for (size_t row = 0; messages && row < sheet->row_count; row++) {
        char *words = arena_string(&sheet->memory, messages->words[row]);
        if (words)
            flags_to_names(words);
        messages->words[row] = words;
    }
    return !sheet->memory.failed || NO_MEMORY(&handle->why);
}

scce_table *table_of_frame(frame *sheet, const char *name, bool built, problem *why) {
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
    static const char *const names[] = {"summary",   "stored",   "parameters", "replications",
                                        "functions", "messages", NULL};
    static bool (*const builders[])(scce_study *, frame *) = {build_summary,    build_stored,
                                                              build_parameters, build_replications,
                                                              build_functions,  build_messages};
    int which;
    if (!handle || !handle->plan || !text_choose(name ? name : "", names, &which, &handle->why))
        return NULL;
    frame sheet = {0};
    locale_switch entered = locale_enter();
    bool built = builders[which](handle, &sheet);
    locale_leave(entered);
    return table_of_frame(&sheet, names[which], built, &handle->why);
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
    return table_of_frame(&sheet, "replications", built, &why);
}

int scce_table_is_whole(const scce_table *made, size_t column) {
    return column < scce_table_columns(made) && made->sheet.columns[column].whole;
}
