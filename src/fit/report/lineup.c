#include "fit/report/lineup.h"

#include "format/maths.h"

enum { MOST_DIGITS = 15 };

/* With its formulas marked, as a study's labels have them. */
static const char *marked_copy(arena *memory, const char *words) {
    text marked = {0};
    maths_mark(&marked, words);
    const char *copy = arena_string(memory, text_string(&marked));
    memory->failed |= marked.failed;
    text_free(&marked);
    return copy;
}

static bool start_column(lineup *fits, const char *label, entry *first) {
    lineup_column *columns = arena_grow(&fits->memory, fits->columns, fits->count, sizeof *columns);
    if (!columns)
        return false;
    fits->columns = columns;
    columns[fits->count++] = (lineup_column){label, first, 0};
    return true;
}

bool lineup_add(lineup *fits, const frame *entries, const char *label, problem *why) {
    arena *memory = &fits->memory;
    entry *copies = ARENA_NEW(memory, entry, entries->row_count);
    bool is_sound = entries->row_count > 0;
    for (size_t row = 0; copies && is_sound && row < entries->row_count; row++) {
        entry *copy = &copies[row];
        is_sound = entries_read(entries, row, copy);
        copy->label = is_sound ? arena_string(memory, copy->label) : NULL;
        copy->words = is_sound && copy->words ? arena_string(memory, copy->words) : NULL;
    }
    if (!is_sound)
        return BAD_INPUT(why, "the table is not the entries of a fit");
    size_t before = fits->count;
    label = label && *label ? marked_copy(memory, label) : NULL;
    for (size_t row = 0; !memory->failed && row < entries->row_count; row++)
        if (copies[row].part != PART_ESTIMATOR || start_column(fits, label, &copies[row]))
            fits->columns[fits->count - 1].count++;
    fits->count = memory->failed ? before : fits->count;
    return !memory->failed || NO_MEMORY(why);
}

static bool set_below(lineup *fits, const char *list, problem *why) {
    static const char *const names[BELOW_COUNT + 1] = {"se", "ci", "p", NULL};
    size_t count;
    char **items = text_split(&fits->memory, list, &count);
    if (!items)
        return NO_MEMORY(why);
    unsigned below = 0;
    for (size_t i = 0; i < count; i++) {
        int part;
        if (!text_choose(items[i], names, &part, why))
            return false;
        below |= 1U << part;
    }
    fits->below = below;
    return true;
}

bool lineup_set(lineup *fits, const char *name, const char *value, problem *why) {
    enum { STARS, DIGITS, BELOW, TITLE };
    static const char *const names[] = {"stars", "digits", "below", "title", NULL};
    static const char *const truths[] = {"false", "true", NULL};
    int which, truth;
    uint64_t digits;
    if (!text_choose(name, names, &which, why))
        return false;
    if (which == BELOW)
        return set_below(fits, value, why);
    if (which == STARS) {
        if (!text_choose(value, truths, &truth, why))
            return false;
        fits->stars = truth;
    } else if (which == DIGITS) {
        if (!text_to_count(value, &digits) || digits > MOST_DIGITS)
            return BAD_INPUT(why, "'%.80s' is not a whole number from 0 to %d", value, MOST_DIGITS);
        fits->has_digits = true;
        fits->digits = (int)digits;
    } else {
        fits->title = marked_copy(&fits->memory, value);
    }
    return !fits->memory.failed || NO_MEMORY(why);
}

/* NULL if the entry names no variable. */
static const char **variable_of(entry *item) {
    return item->part == PART_OUTCOME                                ? &item->words
           : item->part >= PART_SLOPE && item->part <= PART_AT_MEANS ? &item->label
                                                                     : NULL;
}

static bool has_slope(const lineup_column *column, const char *name) {
    for (const entry *at = column->entries; at < column->entries + column->count; at++)
        if (at->part == PART_SLOPE && !strcmp(at->label, name))
            return true;
    return false;
}

bool lineup_rename(lineup *fits, const char *name, const char *label, problem *why) {
    const char *marked = marked_copy(&fits->memory, label);
    if (fits->memory.failed)
        return NO_MEMORY(why);
    for (size_t c = 0; c < fits->count && strcmp(name, marked) != 0; c++)
        if (has_slope(&fits->columns[c], name) && has_slope(&fits->columns[c], marked))
            return BAD_INPUT(why, "column (%zu) would have two rows named '%.200s'", c + 1, label);
    suggestion near = {.typed = name};
    bool found = false;
    for (size_t c = 0; c < fits->count; c++)
        for (size_t i = 0; i < fits->columns[c].count; i++) {
            const char **known = variable_of(&fits->columns[c].entries[i]);
            if (known && !strcmp(*known, name)) {
                *known = marked;
                found = true;
            } else if (known) {
                suggestion_offer(&near, *known);
            }
        }
    if (found)
        return true;
    problem_set(why, EXIT_BAD_INPUT, "the table has no variable '%.200s'", name);
    suggestion_append(&near, why);
    return false;
}
