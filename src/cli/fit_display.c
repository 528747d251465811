#include "cli/fit_display.h"

#include "cli/fit_files.h"
#include "cli/panel_request.h"
#include "cli/program.h"
#include "fit/report/frames.h"
#include "fit/report/lineup_table.h"
#include "fit/report/tables.h"

/* From DIGITS on, they need the journal's layout. */
enum { FORMAT, LAYOUT, STARS, DIGITS, BELOW, TITLE, RENAME, LABEL };

const flag fit_display_flags[FIT_DISPLAY_COUNT] = {
    [FORMAT] = {"--format", "NAME", "text (default), csv, json or latex"},
    [LAYOUT] = {"--layout", "NAME", "default; or journal, which --and and the last five imply"},
    [STARS] = {"--stars", NULL, "mark p-values under 0.1, 0.05 and 0.01"},
    [DIGITS] = {"--digits", "K", "the decimals of the estimates"},
    [BELOW] = {"--below", "LIST", "what stands under an estimate: se (default), ci, p"},
    [TITLE] = {"--title", "TEXT", "of the table"},
    [RENAME] = {"--rename", "PAIRS", "what to call variables, as in 'x1=Income; x2=Interest rate'"},
    [LABEL] = {"--label", "TEXT", "the heading over this specification's columns"},
};

static const char *value_of(const arguments *given, size_t which) {
    return given->values[panel_request_flags(FOR_FITS, NULL, NULL) + FIT_FILE_COUNT + which];
}

static bool gather_flags(fit_display *display, problem *why) {
    const char **values = display->shared.values;
    display->shared.flags = fit_display_flags;
    for (const arguments *own = display->first; own; own = own->next)
        for (size_t i = 0; i < FIT_DISPLAY_COUNT; i++) {
            const char *value = value_of(own, i);
            if (value && values[i] && i != LABEL && strcmp(value, values[i]) != 0)
                return BAD_INPUT(why, "%s is given twice, but holds for the whole table",
                                 fit_display_flags[i].name);
            values[i] = value ? value : values[i];
        }
    return true;
}

bool fit_display_read(fit_display *display, const arguments *first, problem *why) {
    static const char *const layouts[] = {"default", "journal", NULL};
    const char **values = display->shared.values;
    int format = REPORT_TEXT, is_journal = first->next != NULL;
    display->first = first;
    if (!gather_flags(display, why))
        return false;
    for (size_t i = DIGITS; i < FIT_DISPLAY_COUNT; i++)
        is_journal |= values[i] != NULL;
    if (!argument_choice(&display->shared, FORMAT, report_format_names, &format, why) ||
        !argument_choice(&display->shared, LAYOUT, layouts, &is_journal, why))
        return false;
    bool is_table = format == REPORT_TEXT || format == REPORT_LATEX;
    display->format = (report_format)format;
    display->as_journal = is_table && is_journal;
    for (size_t i = LAYOUT; i < FIT_DISPLAY_COUNT; i++) {
        const char *name = fit_display_flags[i].name;
        if (!values[i])
            continue;
        if (i >= STARS && i <= TITLE &&
            !lineup_set(&display->columns, name + 2, i == STARS ? "true" : values[i], why))
            return LOCATED(why, "%s: ", name);
        if (!is_table || (i >= DIGITS && !is_journal))
            program_say("warning: %s has no effect with --%s %s", name,
                        is_table ? "layout" : "format", values[is_table ? LAYOUT : FORMAT]);
    }
    return true;
}

static bool has_variable(const fit_analysis *analyses, size_t count, const char *name) {
    for (size_t k = 0; k < count; k++)
        for (size_t v = 0; v < analyses[k].rows.variables; v++)
            if (!strcmp(analyses[k].rows.names[v], name))
                return true;
    return false;
}

/* Both sides may have a = of their own. The sign is the last one that follows a variable. */
static char *find_sign(const fit_analysis *analyses, size_t count, char *pair, arena *memory) {
    char *sign = strchr(pair, '=');
    for (char *at = sign; at; at = strchr(at + 1, '=')) {
        char *name = text_format(memory, "%.*s", (int)(at - pair), pair);
        sign = name && has_variable(analyses, count, text_trim(name)) ? at : sign;
    }
    return sign;
}

static bool rename_all(lineup *columns, const fit_analysis *analyses, size_t count,
                       const char *pairs, problem *why) {
    while (*pairs) {
        size_t length = strcspn(pairs, ";");
        char *pair = text_format(&columns->memory, "%.*s", (int)length, pairs);
        pairs += length + (pairs[length] == ';');
        if (!pair)
            return NO_MEMORY(why);
        char *sign = find_sign(analyses, count, pair, &columns->memory);
        if (!sign && *text_trim(pair))
            return BAD_INPUT(why, "'%.200s' is not of the form VARIABLE=TEXT", text_trim(pair));
        if (!sign)
            continue;
        *sign = '\0';
        if (!lineup_rename(columns, text_trim(pair), text_trim(sign + 1), why))
            return false;
    }
    return true;
}

static bool fill_columns(fit_display *display, const fit_analysis *analyses, problem *why) {
    size_t count = 0;
    for (const arguments *own = display->first; own; own = own->next) {
        frame entries;
        bool added =
            (fit_build_frame(&analyses[count++], FRAME_ENTRIES, &entries) || NO_MEMORY(why)) &&
            lineup_add(&display->columns, &entries, value_of(own, LABEL), why);
        arena_free(&entries.memory);
        if (!added)
            return false;
    }
    const char *pairs = display->shared.values[RENAME];
    return !pairs || rename_all(&display->columns, analyses, count, pairs, why) ||
           LOCATED(why, "--rename: ");
}

bool fit_display_write(fit_display *display, const fit_analysis *analyses, text *out,
                       problem *why) {
    table_style style = display->format == REPORT_LATEX ? TABLE_LATEX : TABLE_TEXT;
    size_t count = 0;
    for (const arguments *own = display->first; own; own = own->next)
        count++;
    if (display->as_journal && !fill_columns(display, analyses, why))
        return false;
    if (display->as_journal)
        lineup_write(&display->columns, style, out);
    else if (display->format == REPORT_CSV || display->format == REPORT_JSON)
        fit_report_several(analyses, count, display->format, out);
    else
        for (size_t k = 0; k < count; k++)
            fit_write_tables(&analyses[k], style, display->columns.stars, out);
    return true;
}
