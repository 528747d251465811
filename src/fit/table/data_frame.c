#include "fit/table/data_frame.h"

#include "fit/table/column.h"
#include "fit/table/finish.h"
#include "fit/table/source.h"

#include <math.h>

typedef struct {
    const frame *sheet;
    text cell;
    size_t cycle; /* the rows after which a key last came round again */
} frame_reader;

/* Of a sorted panel's two keys, one repeats the row before and the other the cycle before. */
static size_t known_code(frame_reader *reader, const data_column *column, const double *keys,
                         size_t row) {
    if (row && keys[row] == keys[row - 1])
        return column->codes[row - 1];
    if (reader->cycle && keys[row] == keys[row - reader->cycle])
        return column->codes[row - reader->cycle];
    reader->cycle = row && keys[row] == keys[0] ? row : reader->cycle;
    return column_code_of(column, keys[row]);
}

static bool store_value(data_table *data, data_column *column, problem *why) {
    frame_reader *reader = data->source->state;
    const frame_column *given = &reader->sheet->columns[column->position];
    size_t row = data->rows - 1;
    if (given->numbers && column->kind == COLUMN_NUMBERS) {
        column->numbers[row] = given->numbers[row];
        return !isinf(given->numbers[row]) ||
               BAD_INPUT(why, "row %zu: column '%.80s' is infinite", row + 1, column->name);
    }
    size_t code = given->numbers ? known_code(reader, column, given->numbers, row) : NOT_FOUND;
    if (code != NOT_FOUND) {
        column->codes[row] = (uint32_t)code;
        return true;
    }
    text_clear(&reader->cell);
    text_put(&reader->cell, given->words && given->words[row] ? given->words[row] : "");
    if (given->numbers && !isnan(given->numbers[row]))
        text_exact(&reader->cell, given->numbers[row]);
    if (reader->cell.failed)
        return NO_MEMORY(why);
    return given->numbers
               ? column_store_spelled(data, column, given->numbers[row], reader->cell.bytes, why)
               : column_store(data, column, reader->cell.bytes, why);
}

static bool read_frame(data_table *data, problem *why) {
    frame_reader *reader = data->source->state;
    reader->cycle = 0;
    for (size_t i = 0; i < data->column_count; i++)
        data->columns[i]->levels = reader->sheet->columns[data->columns[i]->position].levels;
    if (!data->row_limit && !columns_reserve(data, reader->sheet->row_count))
        return NO_MEMORY(why);
    for (size_t row = 0; row < reader->sheet->row_count; row++) {
        if (!columns_add_row(data, row + 1, why))
            return false;
        for (size_t i = 0; i < data->column_count; i++)
            if (!store_value(data, data->columns[i], why))
                return false;
    }
    return columns_finish(data, DECIMAL_POINT, why);
}

static void close_frame(void *state) {
    text_free(&((frame_reader *)state)->cell);
}

bool data_open_frame(data_table *data, const frame *sheet, const char *name, problem *why) {
    static const data_format format = {.read = read_frame, .close = close_frame};
    *data = (data_table){.path = name, .row_word = "row", .decimal = DECIMAL_UNKNOWN};
    frame_reader *reader = ARENA_NEW(&data->memory, frame_reader, 1);
    data->source = ARENA_NEW(&data->memory, data_source, 1);
    if (data->memory.failed)
        return NO_MEMORY(why);
    reader->sheet = sheet;
    *data->source = (data_source){.format = &format, .state = reader};
    for (size_t i = 0; i < sheet->column_count; i++)
        if (!source_add_name(data, sheet->columns[i].name, why))
            return false;
    return sheet->row_count <= MOST_ROWS ||
           BAD_INPUT(why, "%s: it has more than the limit of %d rows", name, MOST_ROWS);
}
