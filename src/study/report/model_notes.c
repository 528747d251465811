#include "study/report/model_notes.h"

#include "study/summary/survey.h"

static void add_note(model_notes *notes, arena *memory, const char *words, const char *who) {
    size_t k = 0;
    while (k < notes->count && strcmp(notes->items[k].words, words) != 0)
        k++;
    if (k == notes->count) {
        struct model_note *grown = arena_grow(memory, notes->items, k, sizeof *grown);
        if (!grown)
            return;
        notes->items = grown;
        grown[notes->count++] = (struct model_note){.words = words};
    }
    survey_add_name(&notes->items[k].of, who, memory);
}

static option_set options_in_variant(const cell *at, arena *memory) {
    variant_list variant = variants_of(at, memory);
    option_set found = 0;
    for (size_t k = 0; k < variant.count; k++)
        for (option_id id = 0; id < OPTION_COUNT; id++)
            if (!strcmp(variant.settings[k].key, option_table[id].name) ||
                !strcmp(variant.settings[k].key, option_symbol(id)))
                found |= OPTION_BIT(id);
    return found;
}

/* The default tables have the averages in a note of their own, and leave the rest to the config. */
static void add_for_journal(model_notes *notes, arena *memory, const report_options *options,
                            const cell *at, const option_values *fixed, const char *who) {
    model_extras extras = model_extras_of(&at->declared.options);
    const char *lags =
        model_extras_of(fixed).lags
            ? NAMING_FORMAT(memory, ", with %s lags", naming_rule(extras.lag_rule, memory))
            : "";
    if (extras.averaged)
        add_note(notes, memory,
                 NAMING_FORMAT(memory, "The averages are those of %s%s", extras.averaged, lags),
                 who);
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        variant_setting given = {option_table[id].name, fixed->words[id], 0};
        if (given.value && !(PANEL_OPTIONS & OPTION_BIT(id)) && given.value != extras.averaged &&
            given.value != extras.lag_rule &&
            (fixed->changed & OPTION_BIT(id) || value_is_rule(option_table[id].syntax.type)))
            add_note(notes, memory,
                     NAMING_FORMAT(memory,
                                   option_table[id].syntax.type == IS_SWITCH ? "Estimates are %s"
                                                                             : "Estimates have %s",
                                   naming_setting(options, at, given, memory)),
                     who);
    }
}

void model_notes_add(model_notes *notes, table *sheet, const report_options *options,
                     const cell *at, const char *who) {
    arena *memory = &sheet->memory;
    model_extras extras = model_extras_of(&at->declared.options);
    if (!declaration_estimates(&at->declared))
        return;
    survey_add_name(&notes->everyone, who, memory);
    if (!options->as_journal && !extras.common && !extras.trend && !extras.jackknife)
        return;
    option_values fixed = options_only(&at->declared.options, ~options_in_variant(at, memory));
    extras = model_extras_of(&fixed);
    if (extras.common)
        add_note(notes, memory,
                 NAMING_FORMAT(memory, "The observed common factor%s %s",
                               strchr(extras.common, ',') ? "s are" : " is", extras.common),
                 who);
    if (extras.trend)
        add_note(notes, memory, "Each unit has a linear trend", who);
    if (extras.jackknife)
        add_note(notes, memory, "The half-panel jackknife is applied", who);
    if (options->as_journal)
        add_for_journal(notes, memory, options, at, &fixed, who);
}

void model_notes_write(const model_notes *notes, table *sheet) {
    for (size_t k = 0; k < notes->count; k++) {
        const name_array *of = &notes->items[k].of;
        text who = {0};
        for (size_t i = 0; of->count < notes->everyone.count && i < of->count; i++)
            text_list(&who, of->names[i]);
        TABLE_NOTE(sheet, who.length ? "%s (%s)." : "%s%s.", notes->items[k].words,
                   text_string(&who));
        text_free(&who);
    }
}
