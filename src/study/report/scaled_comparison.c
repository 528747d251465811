#include "study/report/scaled_comparison.h"

#include <math.h>

static const double published_replications = 10000, widest_z = 3;

/* The standard deviation of rounding to three decimals. */
static const double printing_error = 0.001 / 3.4641;

enum { ESTIMATOR, DESIGN, SIZE, PI, BIAS, VARIANCE, FIELD_COUNT };

static const char *const fields[FIELD_COUNT] = {"estimator", "dgp",         "n",
                                                "pi",        "scaled_bias", "scaled_var"};

typedef struct {
    measured ours;
    double theirs, z;
} pairing;

typedef struct {
    const cell *at;
    pairing bias, variance;
} paired_row;

/* 0 for another name. */
static uint64_t design_number(const cell *at) {
    uint64_t number;
    const char *name = at->experiment->name;
    return text_starts(name, "JW") && text_to_count(name + 2, &number) ? number : 0;
}

bool scaled_is_wanted(const study *plan) {
    for (size_t c = 0; c < plan->cell_count; c++)
        if (design_number(&plan->cells[c]))
            return true;
    return false;
}

/* The estimator must be at its defaults. */
static const cell *find_cell(const study *plan, data_column *const *columns, size_t row) {
    for (const cell *at = plan->cells; at < plan->cells + plan->cell_count; at++)
        if (design_number(at) && (double)design_number(at) == columns[DESIGN]->numbers[row] &&
            at->units == at->periods && (double)at->units == columns[SIZE]->numbers[row] &&
            at->scenario->pi == columns[PI]->numbers[row] && !at->options.changed &&
            text_same(at->method->name, data_text(columns[ESTIMATOR], row)))
            return at;
    return NULL;
}

static pairing pair_up(measured ours, double theirs, double done) {
    double error = hypot(ours.mcse * sqrt(1 + done / published_replications), printing_error);
    return (pairing){ours, theirs, (ours.value - theirs) / error};
}

static paired_row compare_row(const study_ledger *ledger, const cell *at, double bias,
                              double variance) {
    accuracy found = summary_accuracy(ledger, at, 0);
    double scale = pow((double)at->units, 0.25), sd = scale * found.sd.value;
    double done = (double)ledger_tally(ledger, at->outputs[0])[SCCE_OK];
    return (paired_row){
        at, pair_up((measured){scale * found.bias.value, scale * found.bias.mcse}, bias, done),
        pair_up((measured){sd * sd, 2 * sd * scale * found.sd.mcse}, variance, done)};
}

static const char *verdict(const paired_row *row) {
    bool bias = fabs(row->bias.z) > widest_z, variance = fabs(row->variance.z) > widest_z;
    return !row->at->identified                   ? "not identified"
           : isnan(row->bias.z + row->variance.z) ? "no comparison"
           : bias && variance                     ? "both differ"
           : bias                                 ? "bias differs"
           : variance                             ? "variance differs"
                                                  : "agrees";
}

static void write_table(const study_ledger *ledger, const paired_row *rows, size_t count,
                        table_style style, text *out) {
    static const char *const headings[] = {"Design",    "Estimator", "pi",        "n",      "Bias",
                                           "Published", "Variance",  "Published", "Verdict"};
    table sheet = {.title = "Beside Juodis and Weidner's tables: n^(1/4) times the error",
                   .heading_rows = 1,
                   .left_columns = 2};
    size_t biases = 0, variances = 0;
    table_start_row(&sheet, false);
    for (size_t i = 0; i < COUNT_OF(headings); i++)
        table_add(&sheet, 1, headings[i]);
    for (const paired_row *row = rows; row < rows + count; row++) {
        const cell *at = row->at;
        table_start_row(&sheet, row > rows && at->experiment != row[-1].at->experiment);
        table_add(&sheet, 1, at->experiment->name);
        table_add(&sheet, 1, at->method->label);
        TABLE_PRINT(&sheet, "%g", at->scenario->pi);
        TABLE_PRINT(&sheet, "%zu", at->units);
        report_number(&sheet, row->bias.ours, 1, 4, true,
                      at->identified ? report_failures(&sheet, ledger, at, at->outputs[0]) : "");
        report_number(&sheet, (measured){row->bias.theirs, NAN}, 1, 3, false, "");
        report_number(&sheet, row->variance.ours, 1, 4, true, "");
        report_number(&sheet, (measured){row->variance.theirs, NAN}, 1, 3, false, "");
        table_add(&sheet, 1, verdict(row));
        biases += fabs(row->bias.z) <= widest_z;
        variances += fabs(row->variance.z) <= widest_z;
    }
    TABLE_NOTE(
        &sheet,
        "Of %zu rows, %zu agree in bias and %zu in variance: they are within %.0f errors, "
        "which count both studies, theirs at %.0f replications, and their rounding. Our Monte "
        "Carlo standard errors are in brackets.",
        count, biases, variances, widest_z, published_replications);
    report_footer(&sheet, ledger);
    table_write(&sheet, style, out);
}

static void put_pairing(frame *sheet, const char *name, pairing pair) {
    frame_number(sheet, FRAME_NAME(sheet, "scaled_%s", name), pair.ours.value);
    frame_number(sheet, FRAME_NAME(sheet, "scaled_%s_mcse", name), pair.ours.mcse);
    frame_number(sheet, FRAME_NAME(sheet, "published_%s", name), pair.theirs);
}

static void write_csv(const paired_row *rows, size_t count, text *out) {
    frame sheet = {.row_count = count};
    for (const paired_row *row = rows; row < rows + count; row++) {
        frame_text(&sheet, "experiment", row->at->experiment->name);
        frame_count(&sheet, "n", (double)row->at->units);
        frame_number(&sheet, "pi", row->at->scenario->pi);
        frame_text(&sheet, "estimator", row->at->method->name);
        put_pairing(&sheet, "bias", row->bias);
        put_pairing(&sheet, "var", row->variance);
        frame_text(&sheet, "verdict", verdict(row));
        frame_end_row(&sheet);
    }
    frame_csv(&sheet, out);
    arena_free(&sheet.memory);
}

bool report_scaled_comparison(const study_ledger *ledger, data_table *data, table_style style,
                              bool as_csv, text *out, problem *why) {
    data_column *columns[FIELD_COUNT];
    for (size_t i = 0; i < FIELD_COUNT; i++) {
        columns[i] =
            data_select(data, fields[i], i == ESTIMATOR ? COLUMN_TEXT : COLUMN_NUMBERS, why);
        if (!columns[i])
            return false;
    }
    if (!data_read(data, why))
        return false;
    paired_row *rows = ARENA_NEW(&data->memory, paired_row, data->rows);
    size_t count = 0;
    for (size_t row = 0; rows && row < data->rows; row++) {
        const cell *at = find_cell(ledger->plan, columns, row);
        if (at)
            rows[count++] = compare_row(ledger, at, columns[BIAS]->numbers[row],
                                        columns[VARIANCE]->numbers[row]);
    }
    if (!count)
        return rows ? BAD_INPUT(why,
                                "no cell of this run is among the published ones; they match by "
                                "the experiment's name (such as JW1), the estimator, pi, and N = T")
                    : NO_MEMORY(why);
    if (as_csv)
        write_csv(rows, count, out);
    else
        write_table(ledger, rows, count, style, out);
    return true;
}
