/* N and T run down, and experiments across. Experiments with one variant share a table; one with
 * several has its own. */

#include "study/report/model_notes.h"
#include "study/report/study_report.h"

#include <inttypes.h>
#include <stdlib.h>

typedef enum { ACROSS_EXPERIMENTS, ACROSS_VARIANTS, ACROSS_ESTIMATORS } layout;

typedef struct {
    size_t units, periods;
} size_pair;

typedef struct {
    const study_ledger *ledger;
    const report_options *options;
    arena memory;
    cell_run *all, **chosen;
    size_t count, chosen_count;
    bool one_experiment;
    size_pair *sizes;
    text *out;
} reporter;

static void find_runs(reporter *state) {
    const study *plan = state->ledger->plan;
    cell_runs shown =
        report_runs(state->options, plan->cells, plan->cells + plan->cell_count, &state->memory);
    state->all = shown.items;
    for (size_t s = 0; s < shown.count; s++)
        if (declaration_estimates(&shown.items[s].first->declared))
            state->all[state->count++] = shown.items[s];
}

static int by_size(const void *a, const void *b) {
    const size_pair *left = a, *right = b;
    if (left->units != right->units)
        return left->units < right->units ? -1 : 1;
    return (left->periods > right->periods) - (left->periods < right->periods);
}

static const cell *cell_of(const cell_run *column, size_pair size) {
    for (const cell *at = column->first; at < column->first + column->count; at++)
        if (at->units == size.units && at->periods == size.periods)
            return at;
    return NULL;
}

static size_t columns_each(const reporter *state) {
    return state->ledger->missing ? 3 : 2;
}

static void note_averages(table *sheet, const cell *at) {
    model_extras extras = model_extras_of(&at->declared.options);
    if (extras.lags)
        TABLE_NOTE(sheet, "The averages are those of %s, with p = %s lags, which lose p periods.",
                   extras.averaged, extras.lag_rule);
    else if (extras.averaged)
        TABLE_NOTE(sheet, "The averages are those of %s.", extras.averaged);
}

static void add_entry(const reporter *state, table *sheet, const cell *at) {
    const study_ledger *ledger = state->ledger;
    if (at)
        note_averages(sheet, at);
    if (!at || !at->identified) {
        for (size_t i = 0; i < columns_each(state); i++)
            table_add(sheet, 1, at && i < 2 ? "n.i." : "");
        if (at)
            table_note(sheet, NOT_IDENTIFIED_NOTE);
        return;
    }
    accuracy found = summary_accuracy(ledger, at, report_term(state->options, at));
    bool with_errors = state->options->asked.with_errors;
    report_figure(sheet, state->options, (figure){.found = found.bias, .size = found.rmse.value},
                  with_errors, "");
    report_figure(sheet, state->options, (figure){.found = found.rmse, .size = found.rmse.value},
                  with_errors, report_failures(sheet, ledger, at, cell_estimates(at)));
    if (ledger->missing)
        TABLE_PRINT(sheet, "%" PRIu64,
                    tally_replications(ledger_tally(ledger, cell_estimates(at))));
}

/* Where there is only one experiment, its name would tell nothing. */
static const char *column_name(const reporter *state, table *sheet, const cell *at, layout across) {
    if (across == ACROSS_VARIANTS)
        return naming_variant(state->options, at, WHOLE_VARIANT, &sheet->memory);
    return across == ACROSS_EXPERIMENTS && !state->one_experiment
               ? naming_experiment(state->options, at)
               : naming_estimator(state->options, at);
}

static void add_headings(const reporter *state, table *sheet, cell_run *const *columns,
                         size_t count, layout across) {
    static const char *const measures[] = {"Bias", "RMSE", "Done"};
    const report_options *options = state->options;
    const cell *first = columns[0]->first;
    sheet->title =
        text_format(&sheet->memory, "%s%s%s%s: bias and RMSE of %s",
                    report_is_partial(state->ledger) ? "PARTIAL " : "",
                    across == ACROSS_EXPERIMENTS ? "" : naming_experiment(options, first),
                    across == ACROSS_VARIANTS ? ", " : "",
                    across == ACROSS_ESTIMATORS ? "" : naming_estimator(options, first),
                    naming_term(options, first, &sheet->memory));
    table_start_row(sheet, false);
    table_add(sheet, 2, "");
    for (size_t c = 0; c < count; c++)
        table_add(sheet, columns_each(state), column_name(state, sheet, columns[c]->first, across));
    table_start_row(sheet, false);
    table_add(sheet, 1, "N");
    table_add(sheet, 1, "T");
    for (size_t c = 0; c < count; c++)
        for (size_t i = 0; i < COUNT_OF(measures) && i < columns_each(state); i++)
            table_add(sheet, 1, measures[i]);
}

static void write_table(const reporter *state, cell_run *const *columns, size_t count,
                        layout across) {
    table sheet = {.heading_rows = 2, .key_columns = 2};
    model_notes notes = {0};
    size_pair *sizes = state->sizes;
    size_t rows = 0;
    add_headings(state, &sheet, columns, count, across);
    for (size_t c = 0; c < count; c++)
        for (const cell *at = columns[c]->first; at < columns[c]->first + columns[c]->count; at++)
            sizes[rows++] = (size_pair){at->units, at->periods};
    qsort(sizes, rows, sizeof *sizes, by_size);
    for (size_t r = 0; r < rows; r++) {
        if (r && !by_size(&sizes[r - 1], &sizes[r]))
            continue;
        table_start_row(&sheet, r && sizes[r].units != sizes[r - 1].units &&
                                    sizes[r].periods < sizes[r - 1].periods);
        TABLE_PRINT(&sheet, "%zu", sizes[r].units);
        TABLE_PRINT(&sheet, "%zu", sizes[r].periods);
        for (size_t c = 0; c < count; c++)
            add_entry(state, &sheet, cell_of(columns[c], sizes[r]));
    }
    for (size_t c = 0; c < count; c++)
        model_notes_add(&notes, &sheet, state->options, columns[c]->first,
                        column_name(state, &sheet, columns[c]->first, across));
    model_notes_write(&notes, &sheet);
    if (state->options->asked.with_errors)
        table_note(&sheet, "Monte Carlo standard errors are in brackets.");
    report_footer(&sheet, state->ledger);
    table_write(&sheet, state->options->style, state->out);
}

/* Writes the chosen runs, as many to a table as fit a page. */
static void write_chosen(reporter *state, layout across) {
    size_t most = state->options->asked.with_errors ? 3 : 6;
    for (size_t first = 0; first < state->chosen_count; first += most)
        write_table(state, state->chosen + first, smaller(most, state->chosen_count - first),
                    across);
    state->chosen_count = 0;
}

static void write_estimator(reporter *state, const estimator *method) {
    cell_run *end = state->all + state->count;
    for (cell_run *at = state->all; at < end; at++)
        if (at->first->declared.method == method && !*at->first->label)
            state->chosen[state->chosen_count++] = at;
    write_chosen(state, ACROSS_EXPERIMENTS);
    for (cell_run *at = state->all; at < end; at++) {
        if (at->first->declared.method != method || !*at->first->label)
            continue;
        if (state->chosen_count && state->chosen[0]->first->experiment != at->first->experiment)
            write_chosen(state, ACROSS_VARIANTS);
        state->chosen[state->chosen_count++] = at;
    }
    write_chosen(state, ACROSS_VARIANTS);
}

void report_accuracy(const study_ledger *ledger, const report_options *options, text *out) {
    size_t cells = ledger->plan->cell_count;
    reporter state = {.ledger = ledger, .options = options, .out = out};
    state.chosen = ARENA_NEW(&state.memory, cell_run *, cells);
    state.sizes = ARENA_NEW(&state.memory, size_pair, cells);
    if (!state.memory.failed)
        find_runs(&state);
    bool one_design = true;
    for (size_t i = 0; i < state.count; i++) {
        one_design &= !*state.all[i].first->label &&
                      state.all[i].first->scenario == state.all->first->scenario;
        state.chosen[i] = &state.all[i];
    }
    state.one_experiment =
        state.count && state.all->first->experiment == state.all[state.count - 1].first->experiment;
    state.chosen_count = one_design ? state.count : 0;
    write_chosen(&state, ACROSS_ESTIMATORS);
    for (size_t e = 0; !one_design && e < ledger->plan->catalog.estimator_count; e++)
        write_estimator(&state, ledger->plan->catalog.estimators[e]);
    out->failed |= state.memory.failed;
    arena_free(&state.memory);
}
