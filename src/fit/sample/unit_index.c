#include "fit/sample/key_index.h"
#include "fit/table/cell.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *label;
    size_t code, length; /* the length leaves out the .0 of a whole number */
    double number;       /* 0 unless every id is a number */
} unit_id;

static int by_id(const void *first, const void *second) {
    const unit_id *a = first, *b = second;
    if (a->number != b->number)
        return a->number < b->number ? -1 : 1;
    int order = memcmp(a->label, b->label, smaller(a->length, b->length));
    return order ? order : (a->length > b->length) - (a->length < b->length);
}

/* Among two-letter codes, NA is Namibia or North America. */
static bool has_letter_codes(const data_column *column) {
    bool others = false;
    for (size_t code = 0; code < column->label_count; code++) {
        const char *label = column->labels[code];
        if (cell_is_missing(label))
            continue;
        if (strlen(label) != 2 || text_is_digit(*label))
            return false;
        others = true;
    }
    return others;
}

/* Ids that were lost are scattered, or repeat times. An id such as NA or Nan has each time once,
 * and about as many as the others. */
static bool is_whole_unit(const data_table *data, const data_column *column, size_t code,
                          const data_column *times, arena *memory) {
    const char *label = column->labels[code];
    bool *seen = ARENA_NEW(memory, bool, times->label_count);
    size_t own = 0, named = 0;
    for (size_t other = 0; other < column->label_count; other++)
        named += !cell_is_missing(column->labels[other]) &&
                 !text_to_number(column->labels[other], &(double){0});
    if (!seen || !named || !text_starts(label, "N") || strpbrk(label, "/."))
        return false;
    for (size_t row = 0; row < data->rows; row++) {
        if (column->codes[row] != code)
            continue;
        if (seen[times->codes[row]])
            return false;
        seen[times->codes[row]] = true;
        own++;
    }
    return own > 2 && 2 * own * column->label_count >= data->rows;
}

static void read_numbers(unit_id *ids, size_t count) {
    size_t read = 0;
    while (read < count && text_to_number(ids[read].label, &ids[read].number))
        read++;
    for (unit_id *id = ids; id < ids + count; id++) {
        const char *point = strchr(id->label, '.');
        if (read < count)
            id->number = 0;
        else if (point && !point[1 + strspn(point + 1, "0")])
            id->length = (size_t)(point - id->label);
    }
}

/* What is left of an id without its letter case, spaces and leading zeros. */
static hash likeness(const char *label) {
    hash key = {0, 0};
    for (label += strspn(label, "0"); *label; label++)
        if (!text_is_space(*label))
            key = hash_word(key, (unsigned char)*label | (*label >= 'A' && *label <= 'Z') << 5);
    return key;
}

static const char *on_one_line(arena *memory, const char *label) {
    const char *tidy = cell_tidy_copy(memory, label);
    return tidy ? tidy : "";
}

static void warn_of_lookalikes(const key_index *units, const char *kinds, remarks *said) {
    hash_map seen = {0};
    for (size_t unit = 0; unit < units->count; unit++) {
        size_t first = hash_map_add(&seen, likeness(units->labels[unit]));
        if (first < unit) {
            const char *a = units->labels[first], *b = units->labels[unit];
            REMARK(said, REMARK_WARNING,
                   "'%s' and '%s'%s are taken as two %s; if they are one, spell them alike.",
                   on_one_line(&said->memory, a), on_one_line(&said->memory, b),
                   strpbrk(a, "\t\n") || strpbrk(b, "\t\n")
                       ? ", which differ in a line break or a tab,"
                       : "",
                   kinds);
            break;
        }
    }
    hash_map_free(&seen);
}

static bool start_index(key_index *keys, unit_id **ids, arena *memory, const data_column *column) {
    *keys = (key_index){.of_code = ARENA_NEW(memory, size_t, column->label_count),
                        .labels = ARENA_NEW(memory, const char *, column->label_count)};
    *ids = ARENA_NEW(memory, unit_id, column->label_count);
    for (size_t code = 0; !memory->failed && code < column->label_count; code++)
        keys->of_code[code] = NOT_FOUND;
    return !memory->failed;
}

static void number_keys(key_index *keys, const data_column *column, unit_id *ids, size_t count) {
    qsort(ids, count, sizeof *ids, by_id);
    for (size_t i = 0; i < count; i++) {
        bool fresh = i == 0 || by_id(&ids[i - 1], &ids[i]) != 0;
        size_t key = keys->of_code[ids[i].code] = fresh ? keys->count++ : keys->count - 1;
        const char *label = (column->titles ? column->titles : column->labels)[ids[i].code];
        if (fresh || strcmp(label, keys->labels[key]) < 0)
            keys->labels[key] = label;
    }
}

bool unit_index_create(key_index *units, arena *memory, const data_table *data,
                       const data_column *column, const data_column *times, remarks *said,
                       problem *why) {
    unit_id *ids;
    if (!start_index(units, &ids, memory, column))
        return NO_MEMORY(why);
    size_t count = 0;
    for (size_t code = 0; code < column->label_count; code++) {
        const char *label = column->labels[code];
        bool is_code = !strcmp(label, "NA") && has_letter_codes(column);
        if (is_code)
            remarks_add(said, REMARK_DATA,
                        "NA was taken as a unit, like the other two-letter codes.");
        else if (cell_is_missing(label) && is_whole_unit(data, column, code, times, memory)) {
            REMARK(said, REMARK_DATA, "%s was taken as a unit, since it has a series of its own.",
                   label);
            is_code = true;
        }
        if (is_code || !cell_is_missing(label))
            ids[count++] = (unit_id){.label = label, .code = code, .length = strlen(label)};
    }
    read_numbers(ids, count);
    number_keys(units, column, ids, count);
    warn_of_lookalikes(units, "units", said);
    return true;
}

static bool is_missing_code(const data_table *data, const char *label) {
    double own, code;
    bool is_number = cell_number(label, &own) != NUMBER_NONE;
    for (const char *const *word = data->missing_words; word && *word; word++)
        if (text_same(label, *word) || (is_number && cell_number(*word, &code) && code == own))
            return true;
    return false;
}

/* Those that the order lacks come last. */
static bool follow_levels(const data_column *column, unit_id *ids, size_t count, arena *memory) {
    hash_map order = {0};
    for (const char *const *level = column->levels; *level && !memory->failed; level++)
        memory->failed |=
            hash_map_add(&order, hash_text((hash){0}, on_one_line(memory, *level))) == NOT_FOUND;
    for (unit_id *id = ids; id < ids + count; id++)
        id->number =
            (double)hash_map_find(&order, hash_text((hash){0}, on_one_line(memory, id->label)));
    hash_map_free(&order);
    return !memory->failed;
}

bool level_index_create(key_index *levels, arena *memory, const data_table *data,
                        const data_column *column, remarks *said, problem *why) {
    unit_id *ids;
    if (!start_index(levels, &ids, memory, column))
        return NO_MEMORY(why);
    size_t count = 0;
    for (size_t code = 0; code < column->label_count; code++) {
        const char *label = column->labels[code];
        if (is_missing_code(data, label))
            continue;
        bool is_code = !strcmp(label, "NA") && (column->levels || has_letter_codes(column));
        if (is_code && !column->levels)
            REMARK(said, REMARK_DATA,
                   "NA was taken as a value of '%s', like the other two-letter codes; if it is "
                   "none, add --missing NA.",
                   column->name);
        if (is_code || !cell_is_missing(label))
            ids[count++] = (unit_id){.label = label, .code = code, .length = strlen(label)};
    }
    if (!column->levels)
        read_numbers(ids, count);
    else if (!follow_levels(column, ids, count, memory))
        return NO_MEMORY(why);
    number_keys(levels, column, ids, count);
    const char *kinds = text_format(memory, "values of '%s'", column->name);
    if (kinds)
        warn_of_lookalikes(levels, kinds, said);
    return kinds || NO_MEMORY(why);
}
