/* Delimited text: finding the header and the separator, then reading the rows. */
#include "files/formats.h"
#include "files/records.h"
#include "fit/table/cell.h"
#include "fit/table/column.h"
#include "fit/table/finish.h"

#include <string.h>

enum { LINES_SAMPLED = 1000, MOST_BYTES_AHEAD = 2 * MOST_LINE_MB << 20 };
enum { MOST_REPEATED_LINES = 4000000, MOST_LINES_PER_BYTE = 4 };

typedef struct {
    char separator;
    record_place place;
    size_t matches, words;
} header_guess;

typedef struct {
    records reader;
    header_guess header;
    record_place first_row;
    size_t header_width, width; /* the fields in the header, and in a row */
    size_t row_names;           /* 1 if each row starts with a field that the header lacks */
} delimited;

/* A word, or a year as a wide layout has them. */
static bool could_be_name(const char *cell) {
    double number;
    if (cell_is_missing(cell) || cell_flags(cell))
        return false;
    return cell_number(cell, &number) == NUMBER_NONE ||
           (strlen(cell) == 4 && number >= 1800 && number <= 2100);
}

/* Counts the expected names in the current record, and its fields that could be names. */
static void rate_header(records *reader, const char *const *expected, header_guess *guess) {
    if (reader->filled < 2 && expected[0] && expected[1])
        return;
    for (size_t i = 0; i < reader->filled; i++)
        guess->words += could_be_name(cell_tidy(records_field(reader, i)));
    for (; *expected; expected++)
        for (size_t i = 0; i < reader->filled; i++)
            if (text_same(*expected, records_field(reader, i))) {
                guess->matches++;
                break;
            }
}

/* A title splits at its spaces too, so a header with spaces must be the first line, have every
 * name, and give way to any other that does. */
static bool better(const header_guess *guess, const header_guess *best, size_t wanted) {
    if (guess->separator == ' ')
        return !guess->place.offset && guess->matches == wanted && best->matches < wanted;
    if (best->separator == ' ')
        return guess->matches == wanted;
    return guess->matches > best->matches ||
           (guess->matches == best->matches && guess->words > best->words);
}

static bool find_header(delimited *file, const char *const *expected, problem *why) {
    records *reader = &file->reader;
    size_t wanted = 0;
    while (expected[wanted])
        wanted++;
    header_guess *best = &file->header;
    record_place place = {0};
    while (place.lines_before <= MOST_TITLE_LINES && place.offset < MOST_BYTES_AHEAD) {
        for (const char *separator = ",;\t| "; *separator; separator++) {
            header_guess guess = {.separator = *separator, .place = place};
            records_start(reader, *separator, place);
            if (records_next(reader, why))
                rate_header(reader, expected, &guess);
            else if (!reader->bad_quotes)
                return false;
            if (better(&guess, best, wanted))
                *best = guess;
        }
        const char *start = text_string(&reader->pending) + place.offset;
        const char *end = memchr(start, '\n', reader->pending.length - place.offset);
        if (!end || (best->separator && best->separator != ' ' && best->matches == wanted))
            break;
        place = (record_place){place.offset + (size_t)(end - start) + 1, place.lines_before + 1};
    }
    if (best->separator)
        return true;
    const char *content = text_string(&reader->pending);
    if (reader->drained && !content[strspn(content, " \t\n")])
        return BAD_INPUT(why, "it is empty");
    return BAD_INPUT(why,
                     "none of its first %d lines has column names separated by commas, "
                     "semicolons or tabs",
                     MOST_TITLE_LINES);
}

/* Rows may all differ from the header in their empty fields at the end, or, as R's write.table
 * saves them, all start with a distinct row name. */
static bool find_width(data_table *data, delimited *file, problem *why) {
    records *reader = &file->reader;
    size_t last_line = reader->line + LINES_SAMPLED, width = 0, widest = 0, rows = 0;
    bool uniform = true, read = true;
    hash_map first_fields = {0};
    while (read && !reader->at_end && reader->line < last_line &&
           reader->next.offset < MOST_BYTES_AHEAD) {
        read = records_next(reader, why);
        if (!read || reader->filled < 2)
            continue;
        uniform &= !rows++ || reader->count == width;
        width = reader->count;
        widest = larger(widest, reader->filled);
        hash_map_add(&first_fields, hash_text((hash){0}, records_field(reader, 0)));
    }
    bool distinct = first_fields.count == rows;
    hash_map_free(&first_fields);
    if (!read && !reader->bad_quotes)
        return false;
    file->row_names = uniform && distinct && width == file->header_width + 1 && widest == width;
    bool padded = uniform && width >= data->name_count && widest <= file->header_width;
    file->width = file->row_names || padded ? width : file->header_width;
    return !file->row_names ||
           source_add_note(data,
                           "Each row has one field more than the header, so its first was taken "
                           "as a row name.",
                           why);
}

static bool open_delimited(data_table *data, const char *const *expected, problem *why) {
    delimited *file = ARENA_NEW(&data->memory, delimited, 1);
    if (!file)
        return NO_MEMORY(why);
    data->source->state = file;
    records *reader = &file->reader;
    *reader = (records){.decoded = data->source->decoded, .looking_ahead = true};
    if (!find_header(file, expected, why))
        return false;
    records_start(reader, file->header.separator, file->header.place);
    if (!records_next(reader, why))
        return false;
    for (size_t i = 0; i < reader->filled; i++)
        if (!source_add_name(data, records_field(reader, i), why))
            return false;
    file->first_row = reader->next;
    file->header_width = reader->count;
    if (!find_width(data, file, why))
        return false;
    records_start(reader, file->header.separator, file->first_row);
    reader->looking_ahead = false;
    return true;
}

static bool wrong_width(const delimited *file, size_t line, size_t fields, problem *why) {
    problem_set(why, EXIT_BAD_INPUT, "line %zu has %zu field%s, but the header on line %zu has %zu",
                line, fields, plural(fields), file->header.place.lines_before + 1,
                file->header_width);
    if (file->width != file->header_width)
        problem_append(why, " and the rows before have %zu", file->width);
    if (fields > file->width && file->header.separator == ',')
        problem_append(why, "; a name or a number with a comma in it must be in quotes");
    return false;
}

static bool store_row(data_table *data, const delimited *file, problem *why) {
    const records *reader = &file->reader;
    if (reader->count != file->width || reader->filled > file->header_width + file->row_names)
        return wrong_width(file, reader->line, reader->count, why);
    if (!columns_add_row(data, reader->line, why))
        return false;
    for (size_t i = 0; i < data->column_count; i++) {
        data_column *column = data->columns[i];
        if (!column_store(data, column, records_field(reader, column->position + file->row_names),
                          why))
            return false;
    }
    return true;
}

/* Gzip needs about a byte for a row that has its own unit and time, so only repetition packs
 * tighter. A few megabytes of that would fill the memory. */
static bool check_packing(const data_table *data, const records *reader, problem *why) {
    uint64_t packed = data->source->packed_bytes;
    return !packed || reader->line <= MOST_REPEATED_LINES ||
           reader->line <= MOST_LINES_PER_BYTE * packed ||
           BAD_INPUT(why,
                     "it unpacks to over %d lines, at more than the limit of %d for each byte, so "
                     "its rows must repeat; unpack it with gunzip to read it all the same",
                     MOST_REPEATED_LINES, MOST_LINES_PER_BYTE);
}

static bool read_delimited(data_table *data, problem *why) {
    delimited *file = data->source->state;
    records *reader = &file->reader;
    size_t footer = 0; /* the first of a run of lines with one field, which only the end may have */
    if (reader->at_end)
        records_replay(reader, file->first_row);
    while (records_next(reader, why) && check_packing(data, reader, why)) {
        if (reader->at_end) {
            const char *note = text_format(
                &data->memory, "The text below the table, from line %zu, was skipped.", footer);
            decimal_mark likely = file->header.separator == ',' ? DECIMAL_POINT : DECIMAL_UNKNOWN;
            return (!footer || source_add_note(data, note, why)) &&
                   columns_finish(data, likely, why);
        }
        if (!reader->filled)
            continue;
        if (reader->count == 1 && file->width > 1)
            footer = footer ? footer : reader->line;
        else if (footer)
            return wrong_width(file, footer, 1, why);
        else if (!store_row(data, file, why))
            return false;
    }
    return false;
}

static void close_delimited(void *state) {
    records_free(&((delimited *)state)->reader);
}

const data_format delimited_format = {open_delimited, read_delimited, close_delimited};
