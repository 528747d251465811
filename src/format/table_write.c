/* A table as text or Markdown, and the choice of style. */
#include "format/escape.h"
#include "format/maths.h"
#include "format/table_latex.h"
#include "format/table_parts.h"

#include <string.h>

enum { GUTTER = 2 };

static size_t room(const size_t *widths, size_t span) {
    size_t total = GUTTER * (span - 1);
    for (size_t i = 0; i < span; i++)
        total += widths[i];
    return total;
}

static size_t width_of(const table *sheet, const table_cell *cell) {
    return text_width(cell->words) - (sheet->as_journal ? cell->hanging : 0);
}

/* Single cells first, so that a spanning one widens its columns only if it must. */
static void measure(const table *sheet, size_t *widths) {
    for (int spanning = 0; spanning < 2; spanning++)
        for (const table_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++)
            for (size_t c = 0, column = 0; c < row->count && !row->starts_block;
                 column += row->cells[c++].span) {
                size_t span = row->cells[c].span, needed = width_of(sheet, &row->cells[c]);
                for (size_t i = 0; (span > 1) == spanning && room(widths + column, span) < needed;)
                    widths[column + i++ % span]++;
            }
}

static void end_line(text *out) {
    while (out->length && out->bytes[out->length - 1] == ' ')
        out->length--;
    text_put(out, "\n");
}

static void write_wrapped(text *out, const char *words) {
    enum { LINE = 100 };
    for (size_t used = 0; *words;) {
        size_t length = strcspn(words, " ");
        length += words[length] == ' ';
        if (used && used + length > LINE) {
            end_line(out);
            text_put(out, "  ");
            used = 2;
        }
        escape_terminal(out, words, length);
        used += length;
        words += length;
    }
    end_line(out);
}

static void write_text_row(const table *sheet, const table_row *row, const size_t *widths,
                           text *out) {
    if (row->starts_block) {
        write_wrapped(out, row->cells->words);
        return;
    }
    for (size_t c = 0, column = 0; c < row->count; column += row->cells[c++].span) {
        const table_cell *cell = &row->cells[c];
        size_t whole = room(widths + column, cell->span), spare = whole - width_of(sheet, cell);
        size_t before = column < sheet->left_columns ? 0 : cell->span > 1 ? spare / 2 : spare;
        text_repeat(out, " ", before);
        escape_terminal(out, cell->words, strlen(cell->words));
        text_repeat(out, " ", whole + GUTTER - before - text_width(cell->words));
    }
    end_line(out);
}

/* NULL without memory. */
static size_t *text_widths(const table *sheet, arena *memory) {
    size_t *widths = ARENA_NEW(memory, size_t, table_columns(sheet));
    if (widths)
        measure(sheet, widths);
    return widths;
}

static bool fits_line(const table *part) {
    arena memory = {0};
    const size_t *widths = part->widest_text ? text_widths(part, &memory) : NULL;
    bool fits = !widths || room(widths, table_columns(part)) <= part->widest_text;
    *part->failed |= memory.failed;
    arena_free(&memory);
    return fits;
}

static void write_text_part(const table *part, arena *memory, text *out) {
    const size_t *widths = text_widths(part, memory);
    for (size_t r = 0; widths && r < part->row_count; r++) {
        if (r == part->heading_rows)
            text_repeat(out, "-", room(widths, table_columns(part)));
        if (r == part->heading_rows || part->rows[r].gap_before)
            text_put(out, "\n");
        write_text_row(part, &part->rows[r], widths, out);
    }
}

static void write_text(table *sheet, text *out) {
    table_parts parts = table_cut(sheet, fits_line);
    if (sheet->title)
        write_wrapped(out, sheet->title);
    for (size_t k = 0; k < parts.count; k++) {
        text_put(out, k ? "\n" : "");
        write_text_part(&parts.items[k], &sheet->memory, out);
    }
    for (size_t i = 0; i < sheet->note_count; i++) {
        text_put(out, i ? "" : "\n");
        write_wrapped(out, sheet->notes[i]);
    }
}

/* Markdown has no spans: a heading repeats over its columns, and other cells fill the first. */
static void write_markdown_row(const table_row *rows, size_t count, size_t columns, bool repeat,
                               text *out) {
    for (size_t wanted = 0; wanted < columns; wanted++) {
        text_put(out, "| ");
        for (const table_row *row = rows; row < rows + count; row++)
            for (size_t c = 0, column = 0; c < row->count; column += row->cells[c++].span) {
                size_t reach = repeat ? row->cells[c].span : 1;
                if (wanted >= column && wanted < column + reach && *row->cells[c].words) {
                    text_put(out, row->starts_block ? "**" : "");
                    escape_markdown(out, row->cells[c].words);
                    text_put(out, row->starts_block ? "** " : " ");
                }
            }
    }
    text_put(out, "|\n");
}

static void write_markdown(const table *sheet, size_t columns, text *out) {
    if (sheet->title) {
        text_put(out, "### ");
        escape_markdown(out, sheet->title);
        text_put(out, "\n\n");
    }
    write_markdown_row(sheet->rows, sheet->heading_rows, columns, true, out);
    for (size_t column = 0; column < columns; column++)
        text_put(out, column < sheet->left_columns ? "|:--" : "|--:");
    text_put(out, "|\n");
    for (size_t r = sheet->heading_rows; r < sheet->row_count; r++)
        write_markdown_row(&sheet->rows[r], 1, columns, false, out);
    for (size_t i = 0; i < sheet->note_count; i++) {
        text_put(out, "\n");
        escape_markdown(out, sheet->notes[i]);
        text_put(out, "\n");
    }
}

static void make_plain(table *sheet, const char **words) {
    if (!*words || !strchr(*words, *MATHS_OPEN))
        return;
    text plain = {0};
    maths_plain(&plain, *words);
    *words = arena_string(&sheet->memory, text_string(&plain));
    sheet->memory.failed |= plain.failed;
    text_free(&plain);
}

static void make_formulas_plain(table *sheet) {
    make_plain(sheet, &sheet->title);
    for (size_t r = 0; r < sheet->row_count; r++)
        for (size_t c = 0; c < sheet->rows[r].count; c++)
            make_plain(sheet, &sheet->rows[r].cells[c].words);
    for (size_t i = 0; i < sheet->note_count; i++)
        make_plain(sheet, &sheet->notes[i]);
}

void table_write(table *sheet, table_style style, text *out) {
    sheet->failed = &sheet->memory.failed;
    if (style != TABLE_LATEX && !sheet->memory.failed)
        make_formulas_plain(sheet);
    size_t columns = sheet->memory.failed ? 0 : table_columns(sheet);
    text_put(out, columns && out->length ? "\n" : "");
    if (columns && style == TABLE_MARKDOWN)
        write_markdown(sheet, columns, out);
    else if (columns)
        (style == TABLE_LATEX ? table_write_latex : write_text)(sheet, out);
    out->failed |= sheet->memory.failed;
    arena_free(&sheet->memory);
}
