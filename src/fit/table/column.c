#include "fit/table/column.h"

#include "fit/table/progress.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_MIXED_LEVELS = 20 };

data_column *column_create(data_table *data, size_t position, column_kind kind, problem *why) {
    data_column *column = ARENA_NEW(&data->memory, data_column, 1);
    column_progress *progress = ARENA_NEW(&data->memory, column_progress, 1);
    data_column **list =
        arena_grow(&data->memory, data->columns, data->column_count, sizeof(data_column *));
    if (!column || !progress || !list) {
        (void)NO_MEMORY(why);
        return NULL;
    }
    *column = (data_column){
        .name = data->names[position], .kind = kind, .position = position, .progress = progress};
    data->columns = list;
    return list[data->column_count++] = column;
}

void column_free(data_column *column) {
    free(column->numbers);
    free(column->codes);
    free(column->progress->forms);
    text_free(&column->progress->excused);
    free(column->progress->spelling_codes);
    hash_map_free(&column->progress->spellings);
    hash_map_free(&column->progress->labels);
}

void columns_clear(data_table *data) {
    for (size_t i = 0; i < data->column_count; i++) {
        data_column *column = data->columns[i];
        column_free(column);
        *column->progress = (column_progress){0};
        *column = (data_column){.name = column->name,
                                .kind = column->kind,
                                .position = column->position,
                                .takes_text = column->takes_text,
                                .needs_numbers = column->needs_numbers,
                                .progress = column->progress};
    }
    data->rows = data->row_capacity = 0;
}

/* A table's arrays have one capacity, so each grows from a copy of it. */
static bool grow_like(const data_table *data, void *items, size_t rows, size_t size) {
    size_t capacity = data->row_capacity;
    return memory_reserve(items, &capacity, rows, size);
}

bool columns_reserve(data_table *data, size_t rows) {
    for (size_t i = 0; i < data->column_count; i++) {
        data_column *column = data->columns[i];
        bool grown = column->kind == COLUMN_TEXT
                         ? grow_like(data, &column->codes, rows, sizeof *column->codes)
                         : grow_like(data, &column->numbers, rows, sizeof *column->numbers) &&
                               grow_like(data, &column->progress->forms, rows, 1);
        if (!grown)
            return false;
    }
    return memory_reserve(&data->lines, &data->row_capacity, rows, sizeof *data->lines);
}

bool columns_add_row(data_table *data, size_t line, problem *why) {
    if (data->row_limit && data->rows == data->row_limit)
        return BAD_INPUT(why, "it has more than %zu rows", data->rows);
    if (data->rows == data->row_capacity && !columns_reserve(data, data->rows + 1))
        return NO_MEMORY(why);
    data->lines[data->rows] = (uint32_t)line;
    for (size_t i = 0; i < data->column_count; i++)
        if (data->columns[i]->kind == COLUMN_NUMBERS)
            data->columns[i]->progress->forms[data->rows] = NUMBER_NONE;
    data->rows++;
    return true;
}

static size_t code_of_label(arena *memory, data_column *column, const char *label) {
    size_t code = hash_map_add(&column->progress->labels, hash_cell(label));
    if (code != column->label_count)
        return code;
    column->labels = arena_grow(memory, column->labels, code, sizeof *column->labels);
    if (!column->labels)
        return NOT_FOUND;
    column->labels[column->label_count++] = arena_string(memory, label);
    return memory->failed ? NOT_FOUND : code;
}

/* In a sorted panel each key is the last one or the next, which spares a look into a large map. */
static size_t number_spelling(column_progress *progress, hash key) {
    size_t last = progress->last_spelling;
    for (size_t guess = last; guess < smaller(last + 2, progress->spellings.count); guess++)
        if (hash_equal(progress->spelling_codes[guess].key, key))
            return guess;
    return hash_map_add(&progress->spellings, key);
}

static bool store_text(data_table *data, data_column *column, hash key, char *cell, problem *why) {
    column_progress *progress = column->progress;
    size_t known = progress->spellings.count;
    size_t spelling = progress->last_spelling = number_spelling(progress, key);
    if (spelling == NOT_FOUND)
        return NO_MEMORY(why);
    if (spelling == known) {
        size_t code = code_of_label(&data->memory, column, cell_tidy_lines(cell));
        if (code == NOT_FOUND ||
            !memory_reserve(&progress->spelling_codes, &progress->spelling_capacity, known + 1,
                            sizeof(struct spelling)))
            return NO_MEMORY(why);
        progress->spelling_codes[spelling] = (struct spelling){key, (uint32_t)code};
    }
    column->codes[data->rows - 1] = progress->spelling_codes[spelling].code;
    return true;
}

/* Categories such as 1, 2 and 3+ are few. More are amounts with a stray text among them. */
static bool may_be_text(const data_column *column) {
    return column->takes_text && !column->needs_numbers &&
           (!column->progress->has_numbers ||
            (column->levels && column->label_count <= MOST_MIXED_LEVELS));
}

static bool refuse_text(const data_table *data, const data_column *column, size_t row,
                        const char *cell, problem *why) {
    problem_set(why, EXIT_BAD_INPUT,
                "%s %zu: column '%.80s' has '%.80s', which is not a finite number; %s",
                data->row_word, (size_t)data->lines[row], column->name, cell,
                strpbrk(cell, "0123456789") && *cell != '#'
                    ? "save its value alone, without marks, flags or units"
                    : "write a missing value as an empty cell or NA, or name it with --missing");
    if (may_be_text(column))
        problem_append(why, ". If its values are categories, factor() gives their dummies");
    return false;
}

static bool is_declared_missing(const data_table *data, const char *cell) {
    for (const char *const *word = data->missing_words; word && *word; word++)
        if (text_same(cell, *word))
            return true;
    return false;
}

static bool excuse_text(column_progress *progress, size_t row, const char *cell, problem *why) {
    progress->forms[row] = EXCUSED;
    text_put(&progress->excused, cell);
    progress->excused.length += !progress->excused.failed; /* keeps the terminator */
    return !progress->excused.failed || NO_MEMORY(why);
}

static void keep_example(example *first, size_t line, const char *cell) {
    if (first->line)
        return;
    first->line = line;
    snprintf(first->cell, sizeof first->cell, "%s", cell);
}

static number_form read_flagged(data_column *column, size_t line, char *cell, double *number) {
    const char *flags = cell_flags(cell);
    if (!flags)
        return cell_number(cell, number);
    size_t length = (size_t)(flags - cell);
    cell[length] = '\0';
    number_form form = cell_number(cell, number);
    cell[length] = ' ';
    if (form != NUMBER_NONE)
        keep_example(&column->progress->flagged, line, cell);
    return form;
}

static bool store_number(data_table *data, data_column *column, char *cell, problem *why) {
    size_t row = data->rows - 1, line = data->lines[row];
    double *number = &column->numbers[row];
    number_form form = cell_number(cell, number);
    if (form == NUMBER_NONE) {
        cell = cell_tidy(cell);
        *number = NAN;
        if (is_declared_missing(data, cell) || cell_truth(cell, number) || cell_is_missing(cell))
            return true;
        form = read_flagged(column, line, cell, number);
    }
    if (form == NUMBER_NONE) {
        *number = NAN;
        return data->excuses_text || may_be_text(column)
                   ? excuse_text(column->progress, row, cell, why)
                   : refuse_text(data, column, row, cell, why);
    }
    column->progress->forms[row] = (unsigned char)form;
    keep_example(&column->progress->first[form], line, cell);
    return true;
}

static bool keep_as_text(data_table *data, data_column *column, const char *cell, problem *why) {
    char *copy = strdup(cell);
    bool stored = copy && memory_reserve(&column->codes, &column->progress->code_capacity,
                                         data->rows, sizeof *column->codes)
                      ? store_text(data, column, hash_cell(copy), copy, why)
                      : NO_MEMORY(why);
    free(copy);
    return stored;
}

bool column_store(data_table *data, data_column *column, char *cell, problem *why) {
    if (column->kind == COLUMN_TEXT)
        return store_text(data, column, hash_cell(cell), cell, why);
    bool is_open = may_be_text(column);
    if ((is_open && !keep_as_text(data, column, cell, why)) ||
        !store_number(data, column, cell, why))
        return false;
    if (is_open)
        column->progress->has_numbers |= !isnan(column->numbers[data->rows - 1]);
    return true;
}

static hash number_key(double number) {
    return hash_number((hash){1, 0}, number);
}

size_t column_code_of(const data_column *column, double number) {
    size_t spelling = hash_map_find(&column->progress->spellings, number_key(number));
    return spelling == NOT_FOUND ? NOT_FOUND : column->progress->spelling_codes[spelling].code;
}

bool column_store_spelled(data_table *data, data_column *column, double number, char *spelling,
                          problem *why) {
    return store_text(data, column, number_key(number), spelling, why);
}

void column_add_value_label(arena *memory, data_column *column, value_label label) {
    if (column->kind == COLUMN_NUMBERS) {
        value_label *labels =
            arena_grow(memory, column->value_labels, column->value_label_count, sizeof label);
        if (labels) {
            column->value_labels = labels;
            labels[column->value_label_count++] = label;
        }
        return;
    }
    size_t code = column_code_of(column, label.value);
    if (code != NOT_FOUND && !column->titles) {
        column->titles = ARENA_NEW(memory, const char *, column->label_count);
        if (column->titles)
            memcpy(column->titles, column->labels, column->label_count * sizeof(char *));
    }
    if (code != NOT_FOUND && column->titles)
        column->titles[code] = label.words;
}

bool column_refuse_excused(const data_table *data, const data_column *column, const bool *among,
                           problem *why) {
    const text *excused = &column->progress->excused;
    for (size_t row = 0, at = 0; at < excused->length; row++) {
        if (column->progress->forms[row] != EXCUSED)
            continue;
        if (!among || among[row])
            return refuse_text(data, column, row, excused->bytes + at, why);
        at += strlen(excused->bytes + at) + 1;
    }
    return true;
}

/* Whether most of its texts are names, and not amounts such as 12% or $5, or errors such as #REF!.
 */
static bool has_words(const data_column *column) {
    size_t words = 0, others = 0;
    for (size_t code = 0; code < column->label_count; code++) {
        const char *label = column->labels[code];
        int initial = *label | ('a' - 'A');
        bool is_word =
            (initial >= 'a' && initial <= 'z') || (*label != '#' && !strpbrk(label, "0123456789"));
        *(is_word ? &words : &others) += !cell_is_missing(label);
    }
    return words > others;
}

bool column_settle_kind(const data_table *data, data_column *column, problem *why) {
    column_progress *progress = column->progress;

    /* The texts among numbers may all be in rows that are yet to be left out. */
    bool is_text =
        progress->excused.length && may_be_text(column) &&
        (column->levels ? !progress->has_numbers || !data->excuses_text : has_words(column));
    if (!is_text)
        return data->excuses_text || column_refuse_excused(data, column, NULL, why);
    column->kind = COLUMN_TEXT;
    text_clear(&progress->excused);
    memset(progress->first, 0, sizeof progress->first);
    return true;
}
