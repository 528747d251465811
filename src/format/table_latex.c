#include "format/table_latex.h"

#include "format/escape.h"
#include "format/latex_fit.h"
#include "format/maths.h"

#include <math.h>
#include <string.h>

/* Heights are in half lines. PAGE is what fits under a caption in the article class at 12 points.
 * A journal's table may take the whole of a page with margins of an inch. */
enum { PAGE = 68, JOURNAL_PAGE_POINTS = 550, LINE = 2, GAP = 1, NOTE_CHARACTERS = 75 };
enum { BETWEEN_PARTS = 2 * LINE + GAP, SPARE_FOR_NOTES = 2 * LINE };

/* LaTeX can hold back only so many floats. */
enum { MOST_WAITING_FLOATS = 16 };

/* The longest run of characters that may stay unbroken, in a cell that wraps and in a paragraph. */
enum { RUN_IN_CELL = 8, RUN_IN_PARAGRAPH = 32, SPELT_OUT = 6 };

typedef struct {
    const table *whole;
    latex_fit fit;
    size_t page, used; /* of the open float */
    bool is_open, is_continued;
    text *out;
} writer;

static void put_escaped(text *out, const char *words, size_t length) {
    text piece = {0};
    text_add(&piece, words, length);
    escape_latex(out, text_string(&piece));
    out->failed |= piece.failed;
    text_free(&piece);
}

/* Lets TeX break a long run of characters, and rather after a sign than within a word. */
static void put_breakable(text *out, const char *words, size_t longest_run) {
    const char *start = words;
    for (size_t run = 0; *words;) {
        const char *close = *words == *MATHS_OPEN ? strchr(words, *MATHS_CLOSE) : NULL;
        words = close ? close : words;
        uint32_t code = text_next(&words);
        run = code == ' ' ? 0 : run + (code < 0x400 ? 1 : SPELT_OUT);
        bool after_sign = code < 0x80 && strchr("=*_,(", (int)code) && 2 * run >= longest_run;
        if ((run < longest_run && !after_sign) || !*words || *words == ' ')
            continue;
        put_escaped(out, start, (size_t)(words - start));
        text_put(out, after_sign ? "\\allowbreak{}" : "\\penalty500{}");
        start = words;
        run = 0;
    }
    escape_latex(out, start);
}

static void write_words(const writer *state, const table_row *row, const table_cell *cell,
                        double limit, char alignment, bool is_heading) {
    text *out = state->out;
    size_t kept = strlen(cell->words) - cell->hanging;
    if (latex_width(cell->words, state->fit.size) > limit) {
        text_print(out, "\\parbox[%c]{%.0fpt}{%s\\strut ", is_heading ? 'b' : 't', floor(limit),
                   alignment == 'l'   ? "\\raggedright"
                   : alignment == 'c' ? "\\centering"
                                      : "\\raggedleft");
        put_breakable(out, cell->words, row->starts_block ? RUN_IN_PARAGRAPH : RUN_IN_CELL);
        text_put(out, "\\strut}");
    } else if (state->whole->as_journal && !strcmp(cell->words, "-")) {
        text_put(out, "--");
    } else {
        put_escaped(out, cell->words, kept);
        if (cell->hanging)
            text_print(out, state->whole->is_of_fits ? "\\rlap{$^{%s}$}" : "\\rlap{%s}",
                       cell->words + kept);
    }
}

static void write_row(const writer *state, const table *part, const double *widths, size_t r) {
    const table_row *row = &part->rows[r];
    text *out = state->out;
    bool is_heading = r < part->heading_rows;
    bool has_groups = r + 1 + part->is_of_fits < part->heading_rows;
    for (size_t c = 0, column = 0; c < row->count; column += row->cells[c++].span) {
        const table_cell *cell = &row->cells[c];
        bool is_left = column < part->left_columns;
        bool spans = cell->span > 1 || (part->as_journal && has_groups && !is_left);
        char alignment = "lcr"[is_left ? 0 : spans || part->is_of_fits ? 1 : 2];
        text_put(out, c ? " & " : "");
        if (spans)
            text_print(out, "\\multicolumn{%zu}{%s%c}{", cell->span,
                       part->as_journal && !column ? "@{}" : "", alignment);
        text_put(out, row->starts_block ? "\\rlap{\\itshape " : "");
        write_words(state, row, cell, latex_limit(&state->fit, part, widths, r, column, cell->span),
                    alignment, is_heading);
        text_repeat(out, "}", (size_t)spans + row->starts_block);
    }
    text_put(out, " \\\\\n");
    for (size_t c = 0, column = 0; c < row->count; column += row->cells[c++].span)
        if (has_groups && (c || !part->is_of_fits) &&
            (row->cells[c].span > 1 || part->as_journal) && *row->cells[c].words)
            text_print(out, "\\cmidrule(lr){%zu-%zu}\n", column + 1, column + row->cells[c].span);
}

/* From the title's letters and digits, so that it outlasts a rerun; numbered if already used. */
static void write_label(const char *title, text *out) {
    text label = {0};
    text_put(&label, "\\label{tab:");
    for (bool apart = false; *title; title++) {
        char letter = (char)(*title | 0x20);
        bool plain = text_is_digit(*title) || (letter >= 'a' && letter <= 'z');
        if (plain)
            text_print(&label, "%s%c", apart ? "-" : "", letter);
        apart = !plain && (apart || text_string(&label)[label.length - 1] != ':');
    }
    size_t stem = label.length;
    text_put(&label, "}");
    for (size_t copy = 2; !label.failed && strstr(text_string(out), label.bytes); copy++) {
        label.length = stem;
        text_print(&label, ":%zu}", copy);
    }
    text_print(out, "%s\n", text_string(&label));
    out->failed |= label.failed;
    text_free(&label);
}

static size_t waiting_floats(const text *out) {
    size_t count = 0;
    const char *first = text_string(out);
    for (const char *at = first + out->length; at > first && strncmp(at, "\\clearpage", 10) != 0;
         at--)
        count += !strncmp(at, "\\end{table}", 11);
    return count;
}

static void open_float(writer *state) {
    const table *sheet = state->whole;
    text *out = state->out;
    bool continued = state->is_continued;
    text_print(out, "%s\\begin{table}[!htbp]\n\\centering\n",
               continued || waiting_floats(out) >= MOST_WAITING_FLOATS ? "\\clearpage\n" : "");
    if (sheet->title) {
        text_put(out, continued ? "\\addtocounter{table}{-1}\\caption[]{" : "\\caption{");
        put_breakable(out, sheet->title, RUN_IN_PARAGRAPH);
        text_put(out, continued ? " (continued)}\n" : "}\n");
    }
    if (sheet->title && !continued)
        write_label(sheet->title, out);
    if (sheet->as_journal && state->fit.width < LATEX_PAGE_WIDTH)
        text_print(out, "\\medskip\n\\begin{minipage}{%.0fpt}\n", state->fit.width);
    else if (sheet->as_journal)
        text_put(out, "\\medskip\n\\begin{minipage}{\\linewidth}\n");
    state->is_open = state->is_continued = true;
    state->used = 0;
}

static void close_float(writer *state) {
    if (state->is_open)
        text_print(state->out, "%s\\end{table}\n",
                   state->whole->as_journal ? "\\end{minipage}\n" : "");
    state->is_open = false;
}

static size_t height(const writer *state, const table *part, const double *widths, size_t first,
                     size_t end) {
    size_t total = 0;
    for (size_t r = first; r < end; r++)
        total +=
            LINE * latex_lines(&state->fit, part, widths, r) + (part->rows[r].gap_before ? GAP : 0);
    return total;
}

/* A block stays on one page if any can hold it, and its name never ends a page. */
static bool has_room(const writer *state, const table *part, const double *widths, size_t row) {
    size_t end = row + 1;
    while (part->rows[row].starts_block && end < part->row_count && !part->rows[end].starts_block)
        end++;
    size_t needed = height(state, part, widths, row, end);
    if (needed + height(state, part, widths, 0, part->heading_rows) > state->page)
        needed = height(state, part, widths, row, smaller(end, row + 2));
    return state->used + needed <= state->page + (part->rows[row].gap_before ? GAP : 0);
}

/* Writes rows from `*row` while they fit, and at least one. */
static void write_rows(writer *state, const table *part, const double *widths, size_t *row) {
    text *out = state->out;
    const char *star = part->as_journal ? "*" : "";
    text_print(out, "%s\\%s", state->used ? "\\par\\medskip\n" : "", state->fit.size->command);
    if (state->fit.padding != LATEX_USUAL_PADDING)
        text_print(out, "\\setlength{\\tabcolsep}{%gpt}", state->fit.padding);
    text_print(out, "\n\\begin{tabular%s}{%s", star,
               part->as_journal ? "\\linewidth}{@{\\extracolsep{\\fill}}" : "");
    for (size_t column = 0, columns = table_columns(part); column < columns; column++)
        text_put(out, column < part->left_columns ? "l" : part->is_of_fits ? "c" : "r");
    if (part->is_of_fits) /* for the last column's stars */
        text_print(out, "@{\\hspace{%gpt}}", 2 * state->fit.padding);
    text_put(out, "}\n\\toprule\n");
    for (size_t r = 0; r < part->heading_rows; r++)
        write_row(state, part, widths, r);
    state->used +=
        (state->used ? BETWEEN_PARTS : 0) + height(state, part, widths, 0, part->heading_rows);
    for (size_t first = *row;
         *row < part->row_count && (*row == first || has_room(state, part, widths, *row)); ++*row) {
        text_put(out, *row == first                 ? "\\midrule\n"
                      : part->rows[*row].gap_before ? "\\addlinespace\n"
                                                    : "");
        write_row(state, part, widths, *row);
        state->used += height(state, part, widths, *row, *row + 1);
    }
    text_print(out, "\\bottomrule\n\\end{tabular%s}\n", star);
}

static void write_part(writer *state, const table *part, const double *widths) {
    size_t row = part->heading_rows;
    if (state->used + BETWEEN_PARTS + height(state, part, widths, 0, part->row_count) > state->page)
        close_float(state);
    do {
        if (!state->is_open)
            open_float(state);
        write_rows(state, part, widths, &row);
        if (row < part->row_count)
            close_float(state);
    } while (row < part->row_count);
}

static size_t note_height(const writer *state, const char *note) {
    return state->whole->as_journal
               ? (size_t)ceil(LINE * latex_width(note, latex_note_size) / state->fit.width)
               : LINE * (strlen(note) / NOTE_CHARACTERS + 1);
}

/* A journal's notes run on in one paragraph. */
static void write_notes(writer *state) {
    const table *sheet = state->whole;
    for (size_t note = 0; note < sheet->note_count; note++) {
        size_t needed = note_height(state, sheet->notes[note]);
        bool is_full = state->used && state->used + needed > state->page + SPARE_FOR_NOTES;
        if (is_full) {
            close_float(state);
            open_float(state);
        }
        if (!note || is_full)
            text_put(state->out, sheet->as_journal
                                     ? "\\par\\smallskip\\footnotesize\n\\emph{Notes:} "
                                     : "\\par\\smallskip\\raggedright\\footnotesize\n");
        else if (!sheet->as_journal)
            text_put(state->out, "\\par ");
        put_breakable(state->out, sheet->notes[note], RUN_IN_PARAGRAPH);
        text_put(state->out, "\n");
        state->used += needed;
    }
}

/* Less what a caption of more than two lines takes. */
static size_t page_height(const table *sheet, const latex_fit *fit) {
    double page = sheet->as_journal ? LINE * JOURNAL_PAGE_POINTS / fit->size->line : PAGE;
    double caption =
        sheet->title ? latex_width(sheet->title, latex_caption_size) / LATEX_PAGE_WIDTH : 0;
    return (size_t)fmax(page - (LINE + GAP) * fmax(floor(caption) - 1, 0), 4 * LINE);
}

static writer writer_for(table *sheet, bool is_compact, table_parts *parts, text *out) {
    writer made = {.whole = sheet, .fit = latex_fit_table(sheet, is_compact, parts), .out = out};
    made.page = page_height(sheet, &made.fit);
    return made;
}

static bool fits_one_page(const writer *state, const table_parts *parts, arena *memory) {
    size_t total = 0;
    for (size_t k = 0; k < parts->count; k++) {
        const table *part = &parts->items[k];
        const double *widths = latex_columns(&state->fit, part, memory);
        total += (k ? BETWEEN_PARTS : 0) +
                 (widths ? height(state, part, widths, 0, part->row_count) : 0);
    }
    for (size_t note = 0; note < state->whole->note_count; note++)
        total += note_height(state, state->whole->notes[note]);
    return total <= state->page;
}

void table_write_latex(table *sheet, text *out) {
    table_parts parts;
    writer state = writer_for(sheet, false, &parts, out);
    if (sheet->as_journal && !fits_one_page(&state, &parts, &sheet->memory))
        state = writer_for(sheet, true, &parts, out);
    text_put(out, "% Needs \\usepackage{booktabs}\n");
    for (size_t k = 0; k < parts.count; k++) {
        const double *widths = latex_columns(&state.fit, &parts.items[k], &sheet->memory);
        if (widths)
            write_part(&state, &parts.items[k], widths);
    }
    write_notes(&state);
    close_float(&state);
}
