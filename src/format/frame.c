#include "format/frame.h"

#include "format/escape.h"

#include <math.h>
#include <string.h>

frame_column *frame_add_name(frame *sheet, const char *name) {
    arena *memory = &sheet->memory;
    if (memory->failed)
        return NULL;
    frame_column added = {.name = arena_string(memory, name)};
    frame_column *columns = arena_grow(memory, sheet->columns, sheet->column_count, sizeof added);
    if (memory->failed)
        return NULL;
    sheet->columns = columns;
    columns[sheet->column_count] = added;
    return &columns[sheet->column_count++];
}

frame_column *frame_add_column(frame *sheet, const char *name, bool is_text) {
    void *values =
        arena_array(&sheet->memory, sheet->row_count, is_text ? sizeof(char *) : sizeof(double));
    frame_column *added = frame_add_name(sheet, name);
    if (added && is_text)
        added->words = values;
    else if (added)
        added->numbers = values;
    return added;
}

const frame_column *frame_find(const frame *sheet, const char *name) {
    for (size_t c = 0; name && c < sheet->column_count; c++)
        if (!strcmp(sheet->columns[c].name, name))
            return &sheet->columns[c];
    return NULL;
}

/* A row that is unlike the first is a fault of ours, which must not write out of bounds. */
static frame_column *next_column(frame *sheet, const char *name, bool is_text) {
    if (!sheet->next_row)
        frame_add_column(sheet, name, is_text);
    if (sheet->memory.failed)
        return NULL;
    size_t at = sheet->next_column++;
    sheet->memory.failed = sheet->next_row >= sheet->row_count || at >= sheet->column_count ||
                           is_text != (sheet->columns[at].words != NULL) ||
                           (*name && strcmp(name, sheet->columns[at].name) != 0);
    return sheet->memory.failed ? NULL : &sheet->columns[at];
}

void frame_text(frame *sheet, const char *name, const char *words) {
    frame_column *column = next_column(sheet, name, true);
    if (column)
        column->words[sheet->next_row] = words;
}

void frame_number(frame *sheet, const char *name, double number) {
    frame_column *column = next_column(sheet, name, false);
    if (column)
        column->numbers[sheet->next_row] = isfinite(number) ? number : NAN;
}

void frame_count(frame *sheet, const char *name, double count) {
    frame_number(sheet, name, count);
    if (!sheet->memory.failed)
        sheet->columns[sheet->next_column - 1].whole = true;
}

void frame_flag(frame *sheet, const char *name, bool flag) {
    frame_count(sheet, name, flag);
    if (!sheet->memory.failed)
        sheet->columns[sheet->next_column - 1].is_flag = true;
}

void frame_hide_last(frame *sheet) {
    if (!sheet->memory.failed)
        sheet->columns[sheet->next_column - 1].hidden = true;
}

void frame_trail_last(frame *sheet) {
    if (!sheet->memory.failed)
        sheet->columns[sheet->next_column - 1].trails = true;
}

void frame_end_row(frame *sheet) {
    sheet->memory.failed |= sheet->next_column != sheet->column_count;
    sheet->next_row++;
    sheet->next_column = 0;
}

/* Made empty if it is new. NULL without memory. */
static frame_column *column_like(frame *sheet, const frame_column *model) {
    const frame_column *known = frame_find(sheet, model->name);
    if (known)
        return &sheet->columns[known - sheet->columns];
    frame_column *made = frame_add_column(sheet, model->name, model->words != NULL);
    if (!made)
        return NULL;
    for (size_t row = 0; made->numbers && row < sheet->row_count; row++)
        made->numbers[row] = NAN;
    made->hidden = model->hidden;
    made->trails = model->trails;
    return made;
}

void frame_stack(frame *sheet, const frame *parts, size_t count, const char *numbering) {
    for (size_t k = 0; k < count; k++)
        sheet->row_count += parts[k].row_count;
    for (size_t k = 0, first = 0; k < count; first += parts[k++].row_count)
        for (size_t c = 0; c < parts[k].column_count; c++) {
            const frame_column *from = &parts[k].columns[c];
            frame_column *to = column_like(sheet, from);
            if (!to)
                return;
            to->hidden &= from->hidden;
            if (from->words && to->words)
                memcpy(to->words + first, from->words, parts[k].row_count * sizeof *to->words);
            else if (from->numbers && to->numbers)
                memcpy(to->numbers + first, from->numbers, parts[k].row_count * sizeof(double));
        }
    frame_column *numbers = frame_add_column(sheet, numbering, false);
    if (!numbers)
        return;
    numbers->whole = numbers->trails = true;
    for (size_t k = 0, row = 0; k < count; k++)
        for (size_t end = row + parts[k].row_count; row < end; row++)
            numbers->numbers[row] = (double)(k + 1);
}

static void put_fields(const frame *sheet, bool trailing, bool is_heading, size_t row, text *out) {
    for (const frame_column *at = sheet->columns; at < sheet->columns + sheet->column_count; at++) {
        if (at->hidden || at->trails != trailing)
            continue;
        text_put(out, at > sheet->columns ? "," : "");
        if (is_heading)
            escape_csv(out, at->name);
        else if (at->words)
            escape_csv(out, at->words[row] ? at->words[row] : "");
        else
            escape_csv_number(out, at->numbers[row]);
    }
}

static void put_line(const frame *sheet, bool is_heading, size_t row, text *out) {
    put_fields(sheet, false, is_heading, row, out);
    put_fields(sheet, true, is_heading, row, out);
    text_put(out, "\n");
}

void frame_csv_heading(const frame *sheet, text *out) {
    put_line(sheet, true, 0, out);
}

void frame_csv_row(const frame *sheet, size_t row, text *out) {
    put_line(sheet, false, row, out);
}

void frame_csv(const frame *sheet, text *out) {
    out->failed |= sheet->memory.failed;
    if (!out->failed)
        frame_csv_heading(sheet, out);
    for (size_t row = 0; !out->failed && row < sheet->row_count; row++)
        frame_csv_row(sheet, row, out);
}

void frame_of_remarks(frame *sheet, const remarks *said) {
    static const char *const kinds[] = {[REMARK_DATA] = "data",
                                        [REMARK_METHOD] = "method",
                                        [REMARK_WARNING] = "warning",
                                        [REMARK_FAILURE] = "failure",
                                        [REMARK_IDLE] = "warning"};
    sheet->row_count = said->count;
    frame_add_column(sheet, "kind", true);
    if (!frame_add_column(sheet, "message", true))
        return;
    for (size_t i = 0; i < said->count; i++) {
        sheet->columns[0].words[i] = kinds[said->items[i].kind];
        sheet->columns[1].words[i] = said->items[i].words;
    }
}
