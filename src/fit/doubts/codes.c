#include "fit/doubts/codes.h"

#include "fit/doubts/advice.h"

#include <math.h>
#include <string.h>

enum { MOST_CODES = 4, KEPT = MOST_CODES + 5 };

typedef struct {
    double value; /* times the end's sign, so that larger is further out */
    size_t count, first_row;
} extreme;

/* The distinct values at one end of a column, from the outermost. */
typedef struct {
    double sign;
    extreme items[KEPT];
    size_t count;
} column_end;

static void offer(column_end *end, double value, size_t row) {
    size_t at = 0;
    while (at < end->count && end->items[at].value > value)
        at++;
    if (at < end->count && end->items[at].value == value) {
        end->items[at].count++;
        return;
    }
    end->count += end->count < KEPT;
    memmove(end->items + at + 1, end->items + at, (end->count - 1 - at) * sizeof(extreme));
    end->items[at] = (extreme){value, 1, row};
}

static column_end find_end(const double *numbers, size_t rows, double sign) {
    column_end end = {.sign = sign};
    double least = -INFINITY;
    for (size_t row = 0; row < rows; row++)
        if (sign * numbers[row] >= least) {
            offer(&end, sign * numbers[row], row);
            least = end.count == KEPT ? end.items[KEPT - 1].value : least;
        }
    return end;
}

/* The digits of a code such as -9, 9999, -99.9, 998 or -77; 0 for any other number. */
static size_t code_length(double value) {
    char digits[32];
    snprintf(digits, sizeof digits, fabs(value) < 1e7 && value != floor(value) ? "%.7g" : "%.15g",
             fabs(value));
    char *point = strchr(digits, '.');
    if (point)
        memmove(point, point + 1, strlen(point));
    size_t run = strspn(digits, (char[]){*digits, '\0'}), length = strlen(digits);
    if (*digits == '9')
        return run == length || (!point && run + 1 == length && digits[run] >= '6') ? length : 0;
    return run == length && *digits >= '6' && !point && (length > 1 || value < 0) ? length : 0;
}

/* Where the ordinary values stop at this end, were its codes left out. */
static double inner_edge(const column_end *end, double limit) {
    size_t at = 0;
    while (at < MOST_CODES && at + 1 < end->count && end->items[at + 1].value > limit &&
           code_length(end->sign * end->items[at].value) > 1)
        at++;
    return end->items[at].value;
}

/* Whether the `count` outermost values stand apart from the rest. The factors are this project's
 * own: no column of the public panels that the tests read passes them. */
static bool stand_apart(const column_end *end, const column_end *other, size_t count, size_t rows) {
    const extreme *inner = &end->items[count - 1], *next = inner + 1;
    size_t repeats = 0, shortest = SIZE_MAX;
    for (const extreme *at = end->items; at <= inner; at++) {
        size_t length = code_length(end->sign * at->value);
        if (at->count == 1 && !length)
            return false;
        repeats += at->count;
        shortest = smaller(shortest, length);
    }
    double gap = inner->value - next->value, range = next->value + inner_edge(other, -next->value);
    bool varied = end->count >= count + 5;
    if (!(range > 0) || (!shortest && (!varied || (inner->value == 0 && 10 * repeats > rows))))
        return false;

    /* Such as -1 or -999 among amounts that are never negative. */
    if (end->sign < 0 && varied && inner->value == floor(inner->value) && inner->value > 0 &&
        next->value <= 0 &&
        (shortest > 1 || (repeats > 2 && gap > 2 * (next->value - next[1].value) &&
                          (shortest || (inner->value == 1 && next->value < 0)))))
        return true;
    return gap > range * (!shortest ? 5 : repeats == 1 ? 3 : shortest > 2 && varied ? 0.1 : 1);
}

static bool is_named(const expression *formula, double value) {
    for (const node *at = formula->nodes; at < formula->nodes + formula->count; at++)
        if (at->kind == NODE_NUMBER && at->number == fabs(value) && value != 0)
            return true;
    return false;
}

/* Single precision shows as it was typed. */
static void list_number(text *out, double value, const char *separator) {
    text_put(out, out->length ? separator : "");
    text_print(out, fabs(value) < 1e7 && value == (float)value ? "%.7g" : "%.15g", value + 0.0);
}

static void warn_of_extremes(const data_table *data, const data_column *column,
                             const column_end *end, size_t count, const char *cure, remarks *said) {
    text values = {0}, next = {0};
    size_t rows = 0, first = SIZE_MAX;
    for (const extreme *at = end->items; at < end->items + count; at++) {
        list_number(&values, end->sign * at->value, " or ");
        rows += at->count;
        first = smaller(first, at->first_row);
    }
    list_number(&next, end->sign * end->items[count].value, "");
    REMARK(said, REMARK_WARNING,
           "'%s' is %s in %zu row%s (%s%s %zu), and otherwise no %s than %s. If that stands for a "
           "missing value, add %s.",
           column->name, text_string(&values), rows, plural(rows), rows > 1 ? "first on " : "",
           data->row_word, (size_t)data->lines[first], end->sign < 0 ? "less" : "more",
           text_string(&next), cure);
    text_free(&values);
    text_free(&next);
}

static void examine_extremes(const data_table *data, const data_column *column,
                             const expression *formula, remarks *said) {
    const column_end ends[] = {find_end(column->numbers, data->rows, -1),
                               find_end(column->numbers, data->rows, 1)};
    size_t counts[2] = {0, 0};
    text codes = {0};
    for (size_t side = 0; side < 2; side++) {
        const column_end *end = &ends[side];
        for (size_t count = 1; count <= MOST_CODES && count < end->count; count++)
            if (stand_apart(end, &ends[!side], count, data->rows) &&
                !is_named(formula, end->items->value))
                counts[side] = count;
        for (size_t i = 0; i < counts[side]; i++)
            list_number(&codes, end->sign * end->items[i].value, ",");
    }
    const char *cure = advice_flag(&said->memory, "--missing", &codes);
    for (size_t side = 0; side < 2; side++)
        if (counts[side])
            warn_of_extremes(data, column, &ends[side], counts[side], cure, said);
}

static size_t first_row_with(const data_table *data, const data_column *column, double value) {
    for (size_t row = 0; row < data->rows; row++)
        if (column->numbers[row] == value)
            return row;
    return NOT_FOUND;
}

static bool sounds_missing(value_label label) {
    static const char *const starts[] = {"miss",  "refus",  "don't",   "dont", "do not",
                                         "not a", "no ans", "unknown", "n/a",  "inapp"};
    for (size_t i = 0; i < COUNT_OF(starts); i++)
        if (text_starts(label.words, starts[i]))
            return true;
    return label.value < 0 && code_length(label.value);
}

static void examine_labels(const data_table *data, const data_column *column, remarks *said) {
    enum { MOST_SOUGHT = 200 };
    name_list used = {0};
    text codes = {0};
    size_t first = NOT_FOUND;
    for (size_t i = 0; i < smaller(column->value_label_count, MOST_SOUGHT); i++) {
        value_label label = column->value_labels[i];
        size_t row = first_row_with(data, column, label.value);
        const char *pair = text_format(&said->memory, "%.15g \"%s\"", label.value, label.words);
        if (row == NOT_FOUND || !pair)
            continue;
        name_list_add(&used, pair);
        first = smaller(first, row);
        if (sounds_missing(label))
            list_number(&codes, label.value, ",");
    }
    const char *cure = codes.length ? advice_flag(&said->memory, "--missing", &codes) : "--missing";
    if (used.count)
        REMARK(said, REMARK_WARNING,
               "'%s' has value labels (%s; first on %s %zu), and its codes are used as numbers. "
               "Any that stand for a missing value go in %s.",
               column->name, used.words, data->row_word, (size_t)data->lines[first], cure);
}

void codes_examine(const data_table *data, const data_column *column, const expression *formula,
                   remarks *said) {
    examine_labels(data, column, said);
    examine_extremes(data, column, formula, said);
}
