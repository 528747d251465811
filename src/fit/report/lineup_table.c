#include "fit/report/lineup_table.h"

#include "fit/report/figures.h"

#include <math.h>

enum { USUAL_DECIMALS = 3, WIDEST_TEXT = 120 };

typedef struct {
    const lineup *fits;
    table_style style;
    table sheet;
} layout;

/* What tells an entry from the others of its part. */
static const char *key_of(const entry *item) {
    return item->part == PART_NOTE ? item->words : item->label;
}

static const entry *find(const lineup_column *column, entry_part part, const char *key) {
    for (const entry *at = column->entries; at < column->entries + column->count; at++)
        if (at->part == part && (!key || !strcmp(key_of(at), key)))
            return at;
    return NULL;
}

static size_t count_columns(const lineup *fits, entry_part part, const char *key) {
    size_t count = 0;
    for (size_t c = 0; c < fits->count; c++)
        count += find(&fits->columns[c], part, key) != NULL;
    return count;
}

/* The keys of a part in all columns. Regressors come as they first appear; another key goes before
 * the next one of its column that is known, so that each column keeps its order. */
static const char **list_keys(layout *view, entry_part part, size_t *count) {
    const char **keys = NULL;
    *count = 0;
    for (size_t c = 0; c < view->fits->count; c++) {
        const lineup_column *column = &view->fits->columns[c];
        size_t end = *count, place = end;
        for (size_t i = column->count; i-- > 0;) {
            const entry *item = &column->entries[i];
            size_t known = 0;
            if (item->part != part)
                continue;
            while (known < *count && strcmp(keys[known], key_of(item)) != 0)
                known++;
            if (known < *count) {
                place = part <= PART_AT_MEANS ? end : known;
                continue;
            }
            keys = arena_grow(&view->sheet.memory, keys, *count, sizeof *keys);
            if (!keys) {
                *count = 0;
                return NULL;
            }
            memmove(keys + place + 1, keys + place, ((*count)++ - place) * sizeof *keys);
            keys[place] = key_of(item);
        }
    }
    return keys;
}

/* In text, the last digits of a column stand above each other; its stars and brackets hang. */
static void add_cell(layout *view, const char *words, const char *stars) {
    table *sheet = &view->sheet;
    words = words ? words : "";
    bool closes = *words && strchr("([", *words);
    int room = view->style != TABLE_TEXT ? 0 : (view->fits->stars ? MOST_STARS : 1) - closes;
    TABLE_PRINT(sheet, "%s%-*s", words, room, stars);
    if (view->style == TABLE_LATEX)
        table_hang_last(sheet, strlen(stars));
}

static void start_row(layout *view, bool gap_before, const char *label) {
    table_start_row(&view->sheet, gap_before && view->sheet.row_count > view->sheet.heading_rows);
    table_add(&view->sheet, 1, label);
}

static const char *figure(layout *view, double value, double se) {
    return view->fits->has_digits ? figure_fixed(&view->sheet, value, view->fits->digits)
                                  : figure_beside(&view->sheet, value, se, USUAL_DECIMALS);
}

static const char *main_words(layout *view, const entry *item) {
    double value = item->found.estimate;
    if (item->words)
        return item->words;
    if (item->part == PART_SIZE || item->part == PART_TEST)
        return figure_fixed(&view->sheet, value, item->part == PART_TEST ? 2 : 0);
    if (item->part == PART_SHARE)
        return figure_fixed(&view->sheet, value,
                            view->fits->has_digits ? view->fits->digits : USUAL_DECIMALS);
    return figure(view, value, item->part == PART_SPREAD ? value / 10 : item->found.se);
}

static const char *words_below(layout *view, const entry *item, below_part part) {
    arena *memory = &view->sheet.memory;
    effect found = item->found;
    if (isnan(part == BELOW_P ? item->p_value : found.se))
        return "";
    if (part == BELOW_P)
        return text_format(memory, "[%s]", figure_p(&view->sheet, item->p_value));
    if (part == BELOW_SE)
        return text_format(memory, "(%s)", figure(view, found.se, found.se));
    return text_format(memory, "[%s, %s]", figure(view, found.low, found.se),
                       figure(view, found.high, found.se));
}

static unsigned below_of(const lineup *fits, entry_part part) {
    if (part > PART_ADJUSTMENT)
        return part == PART_TEST ? 1U << BELOW_P : 0;
    return fits->below ? fits->below : 1U << BELOW_SE;
}

static void add_rows(layout *view, entry_part part, const char *key, bool gap_before) {
    const lineup *fits = view->fits;
    bool has_stars = fits->stars && part <= PART_ADJUSTMENT;
    start_row(view, gap_before, key);
    for (size_t c = 0; c < fits->count; c++) {
        const entry *item = find(&fits->columns[c], part, key);
        add_cell(view, item ? main_words(view, item) : "",
                 item && has_stars ? figure_stars(item->p_value) : "");
    }
    for (below_part below = 0; below < BELOW_COUNT; below++) {
        if (!(below_of(fits, part) >> below & 1))
            continue;
        start_row(view, false, "");
        for (size_t c = 0; c < fits->count; c++) {
            const entry *item = find(&fits->columns[c], part, key);
            add_cell(view, item ? words_below(view, item, below) : "", "");
        }
    }
}

static void add_part(layout *view, entry_part part) {
    size_t count;
    const char **keys = list_keys(view, part, &count);
    if (count && (part == PART_LONG_RUN || part == PART_AT_MEANS))
        table_start_block(&view->sheet,
                          part == PART_LONG_RUN ? "Long run" : "Long run, at the mean slopes");
    bool stands_apart = part == PART_ADJUSTMENT || part == PART_SETTING || part == PART_TEST;
    for (size_t k = 0; k < count; k++)
        add_rows(view, part, keys[k], !k && stands_apart);
}

static const char *outcome_of(const lineup_column *column) {
    const entry *item = find(column, PART_OUTCOME, NULL);
    return item ? item->words : "";
}

static const char *label_of(const lineup_column *column) {
    return column->label ? column->label : "";
}

/* The first column from `first` on whose words differ from its own. */
static size_t run_end(const lineup *fits, size_t first,
                      const char *(*words_of)(const lineup_column *)) {
    size_t end = first + 1;
    while (end < fits->count &&
           !strcmp(words_of(&fits->columns[end]), words_of(&fits->columns[first])))
        end++;
    return end;
}

static void add_groups(layout *view, const char *name,
                       const char *(*words_of)(const lineup_column *)) {
    start_row(view, false, name);
    for (size_t c = 0, end; c < view->fits->count; c = end) {
        end = run_end(view->fits, c, words_of);
        if (end > c + 1)
            table_add(&view->sheet, end - c, words_of(&view->fits->columns[c]));
        else
            add_cell(view, words_of(&view->fits->columns[c]), "");
    }
}

static bool shares_outcome(const lineup *fits) {
    return run_end(fits, 0, outcome_of) == fits->count;
}

static void add_headings(layout *view) {
    const lineup *fits = view->fits;
    if (fits->columns->label || run_end(fits, 0, label_of) < fits->count)
        add_groups(view, "", label_of);
    if (!shares_outcome(fits))
        add_groups(view, "Outcome", outcome_of);
    start_row(view, false, "");
    for (size_t c = 0; c < fits->count; c++)
        add_cell(view, text_format(&view->sheet.memory, "(%zu)", c + 1), "");
    start_row(view, false, "");
    for (size_t c = 0; c < fits->count; c++)
        add_cell(view, fits->columns[c].entries->words, "");
    view->sheet.heading_rows = view->sheet.row_count;
}

static void note_intervals(layout *view) {
    const lineup *fits = view->fits;
    double level = fits->columns->entries->found.estimate;
    text levels = {0};
    bool differ = false;
    for (size_t c = 0; c < fits->count; c++) {
        double own = fits->columns[c].entries->found.estimate;
        differ |= own != level;
        text_print(&levels, "%s%.10g%%", c ? ", " : "", 100 * own);
    }
    if (differ)
        TABLE_NOTE(&view->sheet, "Intervals are in brackets, by column at %s.",
                   text_string(&levels));
    else
        TABLE_NOTE(&view->sheet, "%.10g%% intervals are in brackets.", 100 * level);
    view->sheet.memory.failed |= levels.failed;
    text_free(&levels);
}

/* After the numbers of its columns, unless all have it. */
static void add_note(layout *view, const char *words) {
    const lineup *fits = view->fits;
    bool is_shared = count_columns(fits, PART_NOTE, words) == fits->count;
    text note = {0};
    for (size_t c = 0; !is_shared && c < fits->count; c++)
        if (find(&fits->columns[c], PART_NOTE, words))
            text_print(&note, "%s(%zu)", note.length ? ", " : "", c + 1);
    TABLE_NOTE(&view->sheet, "%s%s%s", text_string(&note), is_shared ? "" : ": ", words);
    view->sheet.memory.failed |= note.failed;
    text_free(&note);
}

static void add_notes(layout *view) {
    const lineup *fits = view->fits;
    table *sheet = &view->sheet;
    unsigned below = below_of(fits, PART_SLOPE);
    if (fits->title && shares_outcome(fits))
        TABLE_NOTE(sheet, "The outcome is %s.", outcome_of(fits->columns));
    if (below >> BELOW_SE & 1)
        table_note(sheet, "Standard errors are in parentheses.");
    if (below >> BELOW_CI & 1)
        note_intervals(view);
    if (below >> BELOW_P & 1)
        table_note(sheet, "P-values are in brackets.");
    else if (count_columns(fits, PART_TEST, NULL))
        table_note(sheet, "The tests' p-values are in brackets.");
    if (fits->stars)
        table_note(sheet, figure_stars_note);
    if (count_columns(fits, PART_AT_MEANS, NULL))
        table_note(sheet, "A mean group's long run is the mean of the units' ratios; that at the "
                          "mean slopes is the ratio of the means.");
    size_t count;
    const char **notes = list_keys(view, PART_NOTE, &count);
    for (size_t k = 0; k < count; k++)
        add_note(view, notes[k]);
}

void lineup_write(const lineup *fits, table_style style, text *out) {
    layout view = {fits,
                   style,
                   {.title = fits->title,
                    .left_columns = 1,
                    .widest_text = WIDEST_TEXT,
                    .as_journal = true,
                    .is_of_fits = true}};
    if (!fits->title)
        view.sheet.title =
            shares_outcome(fits)
                ? text_format(&view.sheet.memory, "Estimates for %s", outcome_of(fits->columns))
                : "Estimates";
    add_headings(&view);
    for (entry_part part = PART_SLOPE; part < PART_NOTE; part++)
        add_part(&view, part);
    add_notes(&view);
    table_write(&view.sheet, style, out);
}
