#include "study/summary/replications.h"

#include <math.h>
#include <string.h>

#define LOCATION_PREFIX "row_"

static void add_index(frame *sheet, const char *name, const stored_values *values,
                      bool of_summary) {
    frame_column *column = frame_add_column(sheet, name, false);
    for (size_t row = 0; column && row < sheet->row_count; row++) {
        size_t number =
            of_summary ? row / values->count : values->first + row % values->count * values->step;
        column->numbers[row] = (double)number;
        column->whole = true;
    }
}

static void repeat_column(frame *sheet, const frame_column *from, size_t times) {
    frame_column *column = frame_add_column(sheet, from->name, from->words != NULL);
    for (size_t row = 0; column && row < sheet->row_count; row++)
        if (from->words)
            column->words[row] = from->words[row / times];
        else
            column->numbers[row] = from->numbers[row / times];
    if (column)
        column->whole = from->whole;
}

static bool add_values(frame *sheet, const char *name, const double *places, size_t offset,
                       const stored_values *values, problem *why) {
    frame_column *column = name ? frame_add_column(sheet, name, false) : NULL;
    for (size_t row = 0; column && row < sheet->row_count; row++) {
        double place = places[row / values->count];
        if (!(place + (double)offset < (double)values->row_count))
            return BAD_INPUT(why, "the summary points outside the replications");
        column->numbers[row] =
            place < 0 ? NAN : values->rows[(size_t)place + offset][row % values->count];
    }
    return column || NO_MEMORY(why);
}

/* An interval has three rows, a test two, and anything else one. */
static bool add_location(frame *sheet, const frame *summary, const frame_column *places,
                         const stored_values *values, problem *why) {
    static const char *const forms[][3][2] = {
        {{"", ""}}, {{"", ""}, {"", "_p"}}, {{"se_", ""}, {"ci_low_", ""}, {"ci_high_", ""}}};
    arena *memory = &sheet->memory;
    const char *name = places->name + strlen(LOCATION_PREFIX);

    /* By the Monte Carlo errors' columns, since a user's finding may be named like own_mcse. */
    size_t rows = frame_find(summary, text_format(memory, "coverage_%s_mcse", name)) ? 3
                  : frame_find(summary, text_format(memory, "reject_%s_mcse", name)) ? 2
                                                                                     : 1;
    for (size_t k = 0; k < rows; k++) {
        const char *const *form = forms[rows - 1][k];
        if (!add_values(sheet, text_format(memory, "%s%s%s", form[0], name, form[1]),
                        places->numbers, k, values, why))
            return false;
    }
    return true;
}

bool replications_build(frame *sheet, const frame *summary, const stored_values *values,
                        problem *why) {
    static const char *const keys[] = {"experiment", "N",    "T",   "variant",
                                       "estimator",  "term", "beta"};
    *sheet = (frame){.row_count = summary->row_count * values->count};
    add_index(sheet, "row", values, true);
    for (size_t k = 0; k < COUNT_OF(keys); k++) {
        const frame_column *key = frame_find(summary, keys[k]);
        if (key && (key->words || key->numbers))
            repeat_column(sheet, key, values->count);
    }
    add_index(sheet, "replication", values, false);
    for (const frame_column *at = summary->columns; at < summary->columns + summary->column_count;
         at++)
        if (at->numbers && text_starts(at->name, LOCATION_PREFIX) &&
            !add_location(sheet, summary, at, values, why))
            return false;
    return !sheet->memory.failed || NO_MEMORY(why);
}
