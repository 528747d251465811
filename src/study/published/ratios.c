#include "study/published/layouts.h"

typedef struct {
    const published_match *theirs;
    const cell *ours;
    accuracy found;
    statistic ratio;
    double z; /* NaN where there is nothing to compare */
} pairing;

typedef struct {
    const study_ledger *ledger;
    const published_form *form;
    bool has_several; /* estimators */
    table_style style;
    pairing *pairs;
    size_t count;
    text *out;
} comparison;

/* A paper seldom gives Monte Carlo errors, so they are taken to be ours at its replications. */
static pairing pair_up(const study_ledger *ledger, const published_form *form,
                       const published_match *theirs) {
    const cell *ours = theirs->ours;
    pairing made = {
        theirs, ours, summary_accuracy(ledger, ours, theirs->term_number), {NAN, NAN}, NAN};
    made.found.bias =
        (statistic){theirs->scale * made.found.bias.value, theirs->scale * made.found.bias.mcse};
    made.found.rmse =
        (statistic){theirs->scale * made.found.rmse.value, theirs->scale * made.found.rmse.mcse};
    double done = (double)ledger_tally(ledger, cell_estimates(ours))[SCCE_OK];
    double relative =
        made.found.rmse.mcse / made.found.rmse.value * sqrt(1 + done / form->replications);
    made.ratio.value = made.found.rmse.value / theirs->spread;
    made.ratio.mcse = made.ratio.value * relative;
    made.z = log(made.ratio.value) / relative;
    return made;
}

static const char *verdict(const pairing *at) {
    return !at->ours->identified    ? "not identified"
           : isnan(at->z)           ? "too few replications"
           : fabs(at->z) > WIDEST_Z ? "differs"
                                    : "agrees";
}

/* The cells of one column differ only in N and T. */
static bool same_column(const published_match *a, const published_match *b) {
    return a->ours->scenario == b->ours->scenario &&
           a->ours->declared.method == b->ours->declared.method &&
           a->term_number == b->term_number && !strcmp(a->ours->label, b->ours->label);
}

static const char *column_name(const comparison *state, arena *memory,
                               const published_match *match) {
    const cell *ours = match->ours;
    return text_format(memory, "%s%s%s%s%s%s%s", ours->experiment->name, *ours->label ? " " : "",
                       ours->label, state->has_several ? " " : "",
                       state->has_several ? ours->declared.method->label : "",
                       match->term_number ? " " : "",
                       match->term_number ? ours->declared.terms.names[match->term_number] : "");
}

static void add_headings(table *sheet, const char *const *headings) {
    table_start_row(sheet, false);
    for (; *headings; headings++)
        table_add(sheet, 1, *headings);
}

static void write_cells(const comparison *state) {
    static const char *const headings[] = {"Column", "N",         "T",     "|Bias|",  "Published",
                                           "RMSE",   "Published", "Ratio", "Verdict", NULL};
    table sheet = {.heading_rows = 1, .left_columns = 1};
    sheet.title = text_format(&sheet.memory, "%s beside %s, by cell%s%s",
                              state->has_several ? "This run" : report_label(state->pairs->ours),
                              state->form->source ? state->form->source : "the published numbers",
                              state->form->scale ? ", times " : "",
                              state->form->scale ? state->form->scale : "");
    add_headings(&sheet, headings);
    for (const pairing *at = state->pairs; at < state->pairs + state->count; at++) {
        table_start_row(&sheet, at > state->pairs && !same_column(at->theirs, at[-1].theirs));
        table_add(&sheet, 1, column_name(state, &sheet.memory, at->theirs));
        TABLE_PRINT(&sheet, "%zu", at->ours->units);
        TABLE_PRINT(&sheet, "%zu", at->ours->periods);
        report_number(&sheet, (statistic){fabs(at->found.bias.value), at->found.bias.mcse}, 1, 4,
                      true, "");
        report_number(&sheet, (statistic){at->theirs->bias, NAN}, 1, 4, false, "");
        report_number(&sheet, at->found.rmse, 1, 4, true, "");
        report_number(&sheet, (statistic){at->theirs->spread, NAN}, 1, 4, false, "");
        report_number(&sheet, at->ratio, 1, 3, true, "");
        table_add(&sheet, 1, verdict(at));
    }
    TABLE_NOTE(
        &sheet,
        "Monte Carlo standard errors are in brackets. The ratio is our RMSE over the published "
        "one; its error counts both studies, the paper's at %.0f replications. A cell differs "
        "if the ratio is more than %.0f errors from 1.",
        state->form->replications, WIDEST_Z);
    table_write(&sheet, state->style, state->out);
}

typedef struct {
    size_t compared, near, differing, unidentified;
    double log_sum, variance_sum, lowest, highest;
} score;

static void add_to_score(score *total, const pairing *at) {
    total->unidentified += !at->ours->identified;
    if (isnan(at->z))
        return;
    total->lowest = total->compared ? fmin(total->lowest, at->ratio.value) : at->ratio.value;
    total->highest = fmax(total->highest, at->ratio.value);
    total->compared++;
    total->near += fabs(at->ratio.value - 1) <= 0.1;
    total->differing += fabs(at->z) > WIDEST_Z;
    total->log_sum += log(at->ratio.value);
    total->variance_sum += pow(at->ratio.mcse / at->ratio.value, 2);
}

static void add_column(const comparison *state, table *sheet, const published_match *first,
                       const score *column) {
    const char *name = column_name(state, &sheet->memory, first);
    double count = (double)column->compared, mean = exp(column->log_sum / count);
    statistic ratio = {mean, mean * sqrt(column->variance_sum) / count};
    bool apart = fabs(mean - 1) > WIDEST_Z * ratio.mcse, far = apart && fabs(mean - 1) > 0.1;
    table_start_row(sheet, false);
    table_add(sheet, 1, name);
    TABLE_PRINT(sheet, "%zu", column->compared);
    report_number(sheet, ratio, 1, 3, true, "");
    table_add(sheet, 1,
              column->compared
                  ? text_format(&sheet->memory, "%.2f to %.2f", column->lowest, column->highest)
                  : "");
    TABLE_PRINT(sheet, "%zu", column->near);
    TABLE_PRINT(sheet, "%zu", column->differing);
    table_add(sheet, 1,
              !column->compared ? ""
              : far             ? "does not match"
              : apart           ? "small gap"
                                : "agrees");
    if (far && name)
        TABLE_NOTE(sheet, "%s does not match: our RMSE is %.2f times the published one.", name,
                   mean);
}

static void write_columns(const comparison *state) {
    static const char *const headings[] = {"Column",     "Cells",  "Mean ratio", "Range",
                                           "Within 10%", "Differ", "Verdict",    NULL};
    table sheet = {.title = "By column", .heading_rows = 1, .left_columns = 1};
    const pairing *end = state->pairs + state->count;
    score all = {0};
    add_headings(&sheet, headings);
    for (const pairing *first = state->pairs; first < end; first++) {
        score column = {0};
        bool seen = false;
        for (const pairing *at = state->pairs; at < end && !seen; at++)
            if (same_column(at->theirs, first->theirs)) {
                seen = at < first;
                add_to_score(&column, at);
            }
        if (!seen)
            add_column(state, &sheet, first->theirs, &column);
        add_to_score(&all, first);
    }
    TABLE_NOTE(&sheet,
               "Of %zu cells compared, %zu are within 10%% of the published RMSE, and %zu "
               "differ from it by more than Monte Carlo error.",
               all.compared, all.near, all.differing);
    if (all.unidentified)
        TABLE_NOTE(&sheet,
                   "%zu published cells are not identified: the basis has at least T "
                   "columns, so what is printed there is rounding noise.",
                   all.unidentified);
    TABLE_NOTE(&sheet,
               "The mean is geometric. A small gap is more than %.0f errors from 1, but "
               "under 10%%.",
               WIDEST_Z);
    report_footer(&sheet, state->ledger);
    table_write(&sheet, state->style, state->out);
}

static void write_csv(const comparison *state) {
    const published_form *form = state->form;
    frame sheet = {.row_count = state->count};
    for (const pairing *at = state->pairs; at < state->pairs + state->count; at++) {
        for (const published_key *key = form->keys; key < form->keys + form->key_count; key++)
            if (key->theirs)
                published_put_key(key, at->theirs, key->ours, &sheet);
        frame_number(&sheet, "bias", at->found.bias.value);
        frame_number(&sheet, "bias_mcse", at->found.bias.mcse);
        frame_number(&sheet, "published_bias", at->theirs->bias);
        frame_number(&sheet, "rmse", at->found.rmse.value);
        frame_number(&sheet, "rmse_mcse", at->found.rmse.mcse);
        frame_number(&sheet, "published_rmse", at->theirs->spread);
        frame_number(&sheet, "ratio", at->ratio.value);
        frame_number(&sheet, "ratio_mcse", at->ratio.mcse);
        frame_text(&sheet, "verdict", verdict(at));
        frame_end_row(&sheet);
    }
    frame_csv(&sheet, state->out);
    arena_free(&sheet.memory);
}

void published_write_ratios(const study_ledger *ledger, const published *paper,
                            const report_options *options, text *out) {
    arena memory = {0};
    comparison state = {ledger,
                        &paper->form,
                        false,
                        options->style,
                        ARENA_NEW(&memory, pairing, paper->match_count),
                        paper->match_count,
                        out};
    out->failed |= memory.failed;
    for (size_t k = 0; state.pairs && k < state.count; k++) {
        state.pairs[k] = pair_up(ledger, &paper->form, &paper->matches[k]);
        state.has_several |=
            paper->matches[k].ours->declared.method != paper->matches->ours->declared.method;
    }
    if (state.pairs && options->as_csv) {
        write_csv(&state);
    } else if (state.pairs) {
        write_cells(&state);
        write_columns(&state);
    }
    arena_free(&memory);
}
