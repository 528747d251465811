#include "study/published/layouts.h"

typedef struct {
    statistic ours;
    double theirs, z;
} pairing;

typedef struct {
    pairing bias, variance;
} paired_row;

static pairing pair_up(const published_form *form, statistic ours, double theirs, double done) {
    double rounding = isnan(form->digits) ? 0 : pow(10, -form->digits) / sqrt(12);
    double error = hypot(ours.mcse * sqrt(1 + done / form->replications), rounding);
    return (pairing){ours, theirs, (ours.value - theirs) / error};
}

static paired_row compare_row(const study_ledger *ledger, const published_form *form,
                              const published_match *match) {
    accuracy found = summary_accuracy(ledger, match->ours, match->term_number);
    double scale = match->scale, sd = scale * found.sd.value;
    double done = (double)ledger_tally(ledger, cell_estimates(match->ours))[SCCE_OK];
    return (paired_row){
        pair_up(form, (statistic){scale * found.bias.value, scale * found.bias.mcse}, match->bias,
                done),
        pair_up(form, (statistic){sd * sd, 2 * sd * scale * found.sd.mcse}, match->spread, done)};
}

static const char *verdict(const cell *at, const paired_row *row) {
    bool bias = fabs(row->bias.z) > WIDEST_Z, variance = fabs(row->variance.z) > WIDEST_Z;
    return !at->identified                        ? "not identified"
           : isnan(row->bias.z + row->variance.z) ? "no comparison"
           : bias && variance                     ? "both differ"
           : bias                                 ? "bias differs"
           : variance                             ? "variance differs"
                                                  : "agrees";
}

/* One of their columns may serve several keys, and is shown once. */
static bool is_shown(const published_form *form, const published_key *key) {
    for (const published_key *earlier = form->keys; earlier < key; earlier++)
        if (earlier->values == key->values)
            return false;
    return key->values != NULL;
}

static void add_keys(table *sheet, const published_form *form, const published_match *match) {
    for (const published_key *key = form->keys; key < form->keys + form->key_count; key++) {
        bool is_estimator = !strcmp(key->ours, "estimator");
        if (!is_shown(form, key))
            continue;
        if (!match)
            table_add(sheet, 1,
                      is_estimator                       ? "Estimator"
                      : !strcmp(key->ours, "experiment") ? "Design"
                                                         : key->theirs);
        else if (key->found->words)
            table_add(sheet, 1,
                      is_estimator ? match->ours->declared.method->label
                      : key->found->words[match->summary_row]
                          ? key->found->words[match->summary_row]
                          : "");
        else
            TABLE_PRINT(sheet, "%.15g", published_number(key, match->summary_row));
        sheet->left_columns += !match && key->found->words;
    }
}

static void write_table(const study_ledger *ledger, const published *paper, table_style style,
                        text *out) {
    static const char *const headings[] = {"Bias", "Published", "Variance", "Published", "Verdict"};
    const published_form *form = &paper->form;
    table sheet = {.heading_rows = 1};
    sheet.title = text_format(&sheet.memory, "Beside %s: %s%sthe error",
                              form->source ? form->source : "the published numbers",
                              form->scale ? form->scale : "", form->scale ? " times " : "");
    size_t biases = 0, variances = 0;
    int digits = form->digits >= 0 && form->digits <= 12 ? (int)form->digits : 4;
    table_start_row(&sheet, false);
    add_keys(&sheet, form, NULL);
    for (size_t i = 0; i < COUNT_OF(headings); i++)
        table_add(&sheet, 1, headings[i]);
    for (const published_match *match = paper->matches; match < paper->matches + paper->match_count;
         match++) {
        const cell *at = match->ours;
        paired_row row = compare_row(ledger, form, match);
        table_start_row(&sheet,
                        match > paper->matches && at->experiment != match[-1].ours->experiment);
        add_keys(&sheet, form, match);
        report_number(&sheet, row.bias.ours, 1, 4, true,
                      at->identified ? report_failures(&sheet, ledger, at, cell_estimates(at))
                                     : "");
        report_number(&sheet, (statistic){row.bias.theirs, NAN}, 1, digits, false, "");
        report_number(&sheet, row.variance.ours, 1, 4, true, "");
        report_number(&sheet, (statistic){row.variance.theirs, NAN}, 1, digits, false, "");
        table_add(&sheet, 1, verdict(at, &row));
        biases += fabs(row.bias.z) <= WIDEST_Z;
        variances += fabs(row.variance.z) <= WIDEST_Z;
    }
    TABLE_NOTE(&sheet,
               "Of %zu rows, %zu agree in bias and %zu in variance: they are within %.0f errors, "
               "which count both studies, theirs at %.0f replications%s. Our Monte "
               "Carlo standard errors are in brackets.",
               paper->match_count, biases, variances, WIDEST_Z, form->replications,
               isnan(form->digits) ? "" : ", and their rounding");
    report_footer(&sheet, ledger);
    table_write(&sheet, style, out);
}

static void put_pairing(frame *sheet, const char *name, pairing pair) {
    frame_number(sheet, FRAME_NAME(sheet, "scaled_%s", name), pair.ours.value);
    frame_number(sheet, FRAME_NAME(sheet, "scaled_%s_mcse", name), pair.ours.mcse);
    frame_number(sheet, FRAME_NAME(sheet, "published_%s", name), pair.theirs);
}

/* In the order of their columns. */
static void put_keys(frame *sheet, const published *paper, const published_match *match) {
    const published_form *form = &paper->form;
    size_t last = 0;
    for (size_t k = 0; k < form->key_count; k++)
        last = larger(last, form->keys[k].place);
    for (size_t c = 0; c <= last; c++)
        for (const published_key *key = form->keys; key < form->keys + form->key_count; key++)
            if (key->place == c && is_shown(form, key))
                published_put_key(key, match, key->found->words ? key->ours : key->theirs, sheet);
}

static void write_csv(const study_ledger *ledger, const published *paper, text *out) {
    frame sheet = {.row_count = paper->match_count};
    for (const published_match *match = paper->matches; match < paper->matches + paper->match_count;
         match++) {
        paired_row row = compare_row(ledger, &paper->form, match);
        put_keys(&sheet, paper, match);
        put_pairing(&sheet, "bias", row.bias);
        put_pairing(&sheet, "var", row.variance);
        frame_text(&sheet, "verdict", verdict(match->ours, &row));
        frame_end_row(&sheet);
    }
    frame_csv(&sheet, out);
    arena_free(&sheet.memory);
}

void published_write_scaled(const study_ledger *ledger, const published *paper,
                            const report_options *options, text *out) {
    if (options->as_csv)
        write_csv(ledger, paper, out);
    else
        write_table(ledger, paper, options->style, out);
}
