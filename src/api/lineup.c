/* analysis.h: fits side by side. */
#include "api/handles.h"
#include "fit/report/lineup_table.h"

#include <stdlib.h>

struct scce_lineup {
    lineup fits;
    problem why;
    text report;
};

scce_lineup *scce_lineup_create(void) {
    return calloc(1, sizeof(scce_lineup));
}

void scce_lineup_free(scce_lineup *columns) {
    if (!columns)
        return;
    arena_free(&columns->fits.memory);
    text_free(&columns->report);
    free(columns);
}

static bool start_call(scce_lineup *columns, bool has_arguments) {
    columns->why = (problem){0};
    arena_retry(&columns->fits.memory);
    return has_arguments || BAD_INPUT(&columns->why, "an argument is NULL");
}

scce_status scce_lineup_add(scce_lineup *columns, const scce_table *entries, const char *label) {
    if (!columns)
        return SCCE_BAD_ARGUMENT;
    bool done = start_call(columns, entries != NULL) &&
                lineup_add(&columns->fits, &entries->sheet, label, &columns->why);
    return done ? SCCE_OK : status_of_problem(&columns->why);
}

scce_status scce_lineup_set(scce_lineup *columns, const char *name, const char *value) {
    static const char renames[] = "rename.";
    if (!columns || !start_call(columns, name && value))
        return SCCE_BAD_ARGUMENT;
    problem *why = &columns->why;
    locale_switch entered = locale_enter();
    bool done = !strncmp(name, renames, strlen(renames))
                    ? lineup_rename(&columns->fits, name + strlen(renames), value, why) ||
                          LOCATED(why, "rename: ")
                    : lineup_set(&columns->fits, name, value, why) || LOCATED(why, "%.80s: ", name);
    locale_leave(entered);
    return done ? SCCE_OK : status_of_problem(why);
}

const char *scce_lineup_report(scce_lineup *columns, const char *format) {
    static const char *const styles[] = {
        [TABLE_TEXT] = "text", [TABLE_MARKDOWN] = "markdown", [TABLE_LATEX] = "latex", NULL};
    int style;
    if (!columns || !start_call(columns, format != NULL) ||
        !text_choose(format, styles, &style, &columns->why) ||
        !(columns->fits.count || BAD_INPUT(&columns->why, "the table has no fit")))
        return NULL;
    text_free(&columns->report);
    locale_switch entered = locale_enter();
    lineup_write(&columns->fits, (table_style)style, &columns->report);
    locale_leave(entered);
    return !columns->report.failed || NO_MEMORY(&columns->why) ? columns->report.bytes : NULL;
}

const char *scce_lineup_error(const scce_lineup *columns) {
    return columns ? columns->why.message : scce_status_text(SCCE_NO_MEMORY);
}
