#include "format/latex_fit.h"

#include "format/maths.h"

#include <math.h>
#include <string.h>

/* The font of 8 points has wider letters than the others. */
static const latex_size normal = {"normalsize", 12, 14.5}, small = {"small", 10.95, 13.6},
                        footnote = {"footnotesize", 10, 12}, script = {"scriptsize", 8.55, 9.5};
const latex_size *const latex_caption_size = &normal, *const latex_note_size = &footnote;

/* From the best to the last resort. A journal's table is cut before its type gets tiny. */
enum { FIT_COUNT = 5, MANY_COLUMNS = 9 };
static const latex_fit usual_fits[FIT_COUNT] = {{&small, LATEX_USUAL_PADDING, false, 0},
                                                {&small, 4, false, 0},
                                                {&footnote, 3, false, 0},
                                                {&script, 3, false, 0},
                                                {&script, 3, true, 0}};
static const latex_fit journal_fits[FIT_COUNT] = {{&small, LATEX_USUAL_PADDING, false, 0},
                                                  {&small, 4, false, 0},
                                                  {&footnote, 4, false, 0},
                                                  {&footnote, 3, false, 0},
                                                  {&footnote, 3, true, 0}};
enum { FIRST_COMPACT = 2, LAST_UNWRAPPED, WRAPPED };

static const double widest_wrapped = 88, narrowest_heading = 58, narrowest_journal = 290;

/* In hundredths of an em, rounded up, from the space to the tilde. */
static const unsigned char ascii_widths[] = {
    34, 28, 50, 84, 50, 84, 78, 28,  39, 39, 50, 78, 28, 34, 28, 50, 50, 50, 50, 50, 50, 50, 50, 50,
    50, 50, 28, 28, 78, 78, 78, 48,  78, 75, 71, 73, 77, 69, 66, 79, 75, 37, 52, 78, 63, 92, 75, 78,
    69, 78, 74, 56, 73, 75, 75, 103, 75, 75, 62, 28, 50, 28, 50, 42, 28, 50, 56, 45, 56, 45, 31, 50,
    56, 28, 31, 53, 28, 84, 56, 50,  56, 53, 40, 40, 39, 56, 53, 73, 53, 53, 45, 50, 28, 50, 78};

/* What the fonts lack is spelt out, as in (U+4E2D). */
static double character_width(uint32_t code, uint32_t before, char after) {
    enum { MINUS = 78, SYMBOL = 102, SPELT_OUT = 620, END_OF_SENTENCE = 12 };
    if (code >= 0x7f)
        return maths_command(code) || (code >= 0xc0 && code < 0x100 && (code & 0xdf) != 0xd0 &&
                                       (code & 0xdf) != 0xde)
                   ? SYMBOL
                   : SPELT_OUT;
    if (code == '-' && text_is_digit(after))
        return MINUS;
    bool ends_sentence = code == ' ' && before && before < 0x7f && strchr(".:?!", (int)before);
    return ascii_widths[code < ' ' ? 0 : code - ' '] + (ends_sentence ? END_OF_SENTENCE : 0);
}

/* Its letters are wider than those of text, and its signs have space around them. */
static double formula_width(const char *first, const char *close) {
    enum { LETTER = 15, SIGN = 56 };
    text marked = {0}, plain = {0};
    text_add(&marked, first, (size_t)(close + 1 - first));
    maths_plain(&plain, text_string(&marked));
    double total = 0;
    for (const char *at = text_string(&plain); *at;) {
        uint32_t code = text_next(&at);
        bool is_sign =
            code < 0x7f ? strchr("+-=<>*:~\\", (int)code) != NULL : code < 0x300 || code > 0x3ff;
        if (code < 0x300 || code >= 0x370)
            total += character_width(code, 0, '0') + (is_sign                     ? SIGN
                                                      : text_is_digit((char)code) ? 0
                                                                                  : LETTER);
    }
    text_free(&marked);
    text_free(&plain);
    return total;
}

double latex_width(const char *words, const latex_size *size) {
    double total = 0;
    for (uint32_t before = 0; *words;) {
        const char *close = *words == *MATHS_OPEN ? strchr(words, *MATHS_CLOSE) : NULL;
        if (close) {
            total += formula_width(words, close);
            words = close + 1;
            continue;
        }
        uint32_t code = text_next(&words);
        total += character_width(code, before, *words);
        before = code;
    }
    return total * size->em / 100;
}

static double spanned(const latex_fit *fit, const double *widths, size_t span) {
    double total = 2 * fit->padding * (double)(span - 1);
    for (size_t i = 0; i < span; i++)
        total += widths[i];
    return total;
}

double latex_limit(const latex_fit *fit, const table *part, const double *widths, size_t row,
                   size_t column, size_t span) {
    if (part->rows[row].starts_block)
        return fit->width - 2 * fit->padding;

    /* TeX would give all that a heading lacks to its last column, and space them unevenly. */
    if (!fit->wraps && part->as_journal && span > 1)
        return fmax(spanned(fit, widths + column, span) + 2 * LATEX_USUAL_PADDING,
                    narrowest_heading);
    if (!fit->wraps)
        return INFINITY;
    return row >= part->heading_rows && span == 1
               ? widest_wrapped
               : fmax(spanned(fit, widths + column, span), narrowest_heading);
}

/* What hangs stands in the padding, but for a fit's stars, which are too many for that. */
static double cell_width(const latex_fit *fit, const table *part, const table_cell *cell) {
    return latex_width(cell->words, fit->size) -
           !part->is_of_fits *
               latex_width(cell->words + strlen(cell->words) - cell->hanging, fit->size);
}

/* As in TeX, a cell that is wider than the columns under it widens the last of them. */
static void widen(const latex_fit *fit, const table *part, size_t r, bool spanning,
                  double *widths) {
    const table_row *row = &part->rows[r];
    for (size_t c = 0, column = 0; c < row->count && !row->starts_block;
         column += row->cells[c++].span) {
        size_t span = row->cells[c].span;
        if ((span > 1) != spanning)
            continue;
        double needed = fmin(cell_width(fit, part, &row->cells[c]),
                             latex_limit(fit, part, widths, r, column, span));
        widths[column + span - 1] += fmax(needed - spanned(fit, widths + column, span), 0);
    }
}

double *latex_columns(const latex_fit *fit, const table *part, arena *memory) {
    double *widths = ARENA_NEW(memory, double, table_columns(part));
    for (size_t r = part->row_count; widths && r-- > 0;)
        widen(fit, part, r, false, widths);
    return widths;
}

size_t latex_lines(const latex_fit *fit, const table *part, const double *widths, size_t r) {
    const double ragged = 1.4;
    const table_row *row = &part->rows[r];
    size_t lines = 1;
    for (size_t c = 0, column = 0; c < row->count; column += row->cells[c++].span) {
        double share = latex_width(row->cells[c].words, fit->size) /
                       latex_limit(fit, part, widths, r, column, row->cells[c].span);
        lines = larger(lines, share > 1 ? (size_t)ceil(ragged * share) : 1);
    }
    return lines;
}

static double table_width(const latex_fit *fit, const table *part) {
    arena memory = {0};
    double *widths = latex_columns(fit, part, &memory);
    for (size_t r = 0; widths && r < part->row_count; r++)
        widen(fit, part, r, true, widths);
    double total = widths ? spanned(fit, widths, table_columns(part)) + 2 * fit->padding : 0;
    *part->failed |= memory.failed;
    arena_free(&memory);
    return total;
}

static const latex_fit *fits_for(const table *sheet) {
    return sheet->as_journal ? journal_fits : usual_fits;
}

static bool fits_unwrapped(const table *part) {
    return table_width(&fits_for(part)[LAST_UNWRAPPED], part) <= LATEX_PAGE_WIDTH;
}

static bool fits_wrapped(const table *part) {
    return table_width(&fits_for(part)[WRAPPED], part) <= LATEX_PAGE_WIDTH;
}

static double widest_part(const latex_fit *fit, const table_parts *parts) {
    double widest = 0;
    for (size_t k = 0; k < parts->count; k++)
        widest = fmax(widest, table_width(fit, &parts->items[k]));
    return widest;
}

/* The usual tables have formulas over their groups of columns, which are better cut than wrapped.
 */
static table_parts cut_to_fit(table *sheet) {
    if (!sheet->as_journal && sheet->heading_rows > 1) {
        table_parts halves = table_cut(sheet, fits_unwrapped);
        if (halves.count <= 2 &&
            widest_part(&usual_fits[LAST_UNWRAPPED], &halves) <= LATEX_PAGE_WIDTH)
            return halves;
    }
    return table_cut(sheet, fits_wrapped);
}

latex_fit latex_fit_table(table *sheet, bool is_compact, table_parts *parts) {
    const double airy = 1.25;
    const latex_fit *fits = fits_for(sheet);
    *parts = cut_to_fit(sheet);
    size_t k = !sheet->as_journal && parts->count == 1 && table_columns(sheet) >= MANY_COLUMNS
                   ? LAST_UNWRAPPED
               : is_compact ? FIRST_COMPACT
                            : 0;
    while (k < WRAPPED && widest_part(&fits[k], parts) > LATEX_PAGE_WIDTH)
        k++;
    latex_fit chosen = fits[k];
    chosen.width =
        fmin(fmax(airy * widest_part(&chosen, parts), narrowest_journal), LATEX_PAGE_WIDTH);
    return chosen;
}
