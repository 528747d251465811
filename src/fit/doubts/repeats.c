#include "fit/doubts/repeats.h"

typedef struct {
    size_t *rows, count;
    hash *keys; /* of each row's unit, its time, and the columns found so far */
} keyed_rows;

static void list_rows(keyed_rows *list, const data_table *data, const data_table *seen,
                      const data_column *unit, const data_column *time) {
    for (size_t row = 0, own = 0; row < seen->rows && own < data->rows; row++)
        if (seen->lines[row] == data->lines[own]) {
            list->keys[list->count] =
                hash_word(hash_word((hash){0}, unit->codes[own]), time->codes[own]);
            list->rows[list->count++] = row;
            own++;
        }
}

static hash key_with(const keyed_rows *list, size_t i, const data_column *column) {
    return column ? hash_word(list->keys[i], column->codes[list->rows[i]]) : list->keys[i];
}

static size_t repeats_with(const keyed_rows *list, const data_column *column) {
    hash_map distinct = {0};
    for (size_t i = 0; i < list->count; i++)
        hash_map_add(&distinct, key_with(list, i, column));
    size_t repeats = list->count - distinct.count;
    hash_map_free(&distinct);
    return repeats;
}

/* Measurements tell rows apart too, but their values seldom come back. */
static bool names_kinds(const data_table *data, const data_table *seen, const data_column *column) {
    for (size_t i = 0; i < data->column_count; i++)
        if (data->columns[i]->position == column->position &&
            data->columns[i]->kind == COLUMN_NUMBERS && column->label_count > 20)
            return false;
    return column->label_count > 1 && 3 * column->label_count <= seen->rows;
}

/* The column that leaves the fewest repeats; of two alike, the one with fewer values. */
static const data_column *best_column(const keyed_rows *list, const data_table *data,
                                      const data_table *seen, size_t *repeats) {
    const data_column *best = NULL;
    for (size_t i = 0; i < seen->column_count; i++) {
        const data_column *column = seen->columns[i];
        size_t left = names_kinds(data, seen, column) ? repeats_with(list, column) : SIZE_MAX;
        if (left < *repeats ||
            (best && left == *repeats && column->label_count < best->label_count)) {
            best = column;
            *repeats = left;
        }
    }
    return best;
}

static void add_causes(repeat_cause *cause, keyed_rows *list, const data_table *data,
                       const data_table *seen) {
    size_t repeats = repeats_with(list, NULL);
    cause->were_seen = repeats > 0;

    /* A stray duplicate differs in some column by chance. */
    if (10 * repeats < list->count)
        return;
    while (repeats && cause->count < MOST_CAUSES) {
        const data_column *column = best_column(list, data, seen, &repeats);
        if (!column)
            break;
        cause->columns[cause->count++] = column;
        for (size_t i = 0; i < list->count; i++)
            list->keys[i] = key_with(list, i, column);
    }
    cause->count = 20 * repeats > list->count ? 0 : cause->count;
}

repeat_cause repeats_find_cause(const data_table *data, const data_table *seen,
                                const data_column *unit, const data_column *time) {
    arena scratch = {0};
    repeat_cause cause = {0};
    keyed_rows list = {.rows = ARENA_NEW(&scratch, size_t, seen->rows),
                       .keys = ARENA_NEW(&scratch, hash, seen->rows)};
    if (!scratch.failed)
        list_rows(&list, data, seen, unit, time);
    if (list.count) {
        cause.row = list.rows[0];
        add_causes(&cause, &list, data, seen);
    }
    arena_free(&scratch);
    return cause;
}
