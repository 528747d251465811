#include "study/report/journal.h"

#include "format/maths.h"
#include "study/report/model_notes.h"
#include "study/report/size_grid.h"
#include "study/report/statistic_words.h"
#include "study/report/study_report.h"
#include "study/summary/survey.h"

#include <inttypes.h>

/* One table in the making. */
typedef struct {
    const study_ledger *ledger;
    const report_options *options; /* with the term in hand, if any */
    const chosen_statistics *chosen;
    cell_runs blocks;
    statistic_list shown;
    size_grid grid;
    bool one_design, one_estimator, has_unidentified;
    uint64_t most_failed;
    name_array causes;
    table sheet;
} journal_table;

static const cell *first_cell(const journal_table *state) {
    return state->blocks.items->first;
}

static const char *joined(arena *memory, const char *first, const char *second) {
    return NAMING_FORMAT(memory, "%s%s%s", first, *first && *second ? ", " : "", second);
}

/* A lone estimator is named in the caption, as a lone design is. */
static const char *block_name(journal_table *state, const cell *at) {
    arena *memory = &state->sheet.memory;
    const report_options *options = state->options;
    const char *variant =
        naming_variant(options, at, state->one_design ? OF_ESTIMATOR : WHOLE_VARIANT, memory);
    if (!declaration_estimates(&at->declared))
        return joined(
            memory,
            NAMING_FORMAT(memory, "Average of %s",
                          naming_symbol(options, at, at->declared.terms.names[0], memory)),
            variant);
    return joined(memory, state->one_estimator ? "" : naming_estimator(options, at), variant);
}

static void set_title(journal_table *state, bool names_term) {
    const report_options *options = state->options;
    const cell *at = first_cell(state);
    arena *memory = &state->sheet.memory;
    const char *experiment = naming_experiment(options, at);
    const char *variant = state->one_design ? naming_variant(options, at, OF_DESIGN, memory) : "";
    text words = {0};
    text_put(&words, report_is_partial(state->ledger) ? "PARTIAL " : "");
    size_t start = words.length;
    text_put(&words, statistics_caption(state->shown, memory));
    if (!words.failed && words.bytes[start] >= 'a')
        words.bytes[start] = (char)(words.bytes[start] - 'a' + 'A');
    if (state->one_estimator)
        text_print(&words, " of %s", naming_estimator(options, at));
    if (names_term)
        text_print(&words, " for %s", naming_term(options, at, memory));
    text_print(&words, experiment == at->experiment->name ? " in experiment %s" : ": %s",
               experiment);
    if (*variant)
        text_print(&words, " (%s)", variant);
    state->sheet.title = naming_keep(&words, memory);
}

static void add_headings(journal_table *state) {
    table *sheet = &state->sheet;
    table_start_row(sheet, false);
    table_add(sheet, 1, "");
    for (size_t k = 0; k < state->shown.count; k++)
        table_add(sheet, state->grid.column_count,
                  statistic_heading(state->options, first_cell(state), state->shown,
                                    state->shown.items[k], &sheet->memory));
    table_start_row(sheet, false);
    table_add(sheet, 1, MATHS("N \\backslash T"));
    for (size_t k = 0; k < state->shown.count; k++)
        for (size_t t = 0; t < state->grid.column_count; t++) {
            const period_column *column = &state->grid.columns[t];
            table_add(sheet, 1,
                      column->rule
                          ? naming_rule(NAMING_FORMAT(&sheet->memory, "T = %s", column->rule),
                                        &sheet->memory)
                          : column->words);
        }
}

static const char *failure_mark(journal_table *state, const cell *at, size_t which) {
    uint64_t failed = summary_failed(state->ledger, which);
    state->most_failed = failed > state->most_failed ? failed : state->most_failed;
    for (const failure_cause *cause = failure_causes; cause < failure_causes + CAUSE_COUNT; cause++)
        if (ledger_tally(state->ledger, which)[cause->status])
            survey_add_name(&state->causes, summary_cause_text(at, cause->status),
                            &state->sheet.memory);
    return failed ? "*" : "";
}

static void add_entry(journal_table *state, const shown_statistic *which, const cell *at) {
    size_t source = at ? statistic_output(state->chosen, which, state->options, at) : NOT_FOUND;
    bool is_setting = which->family->kind == A_SETTING;
    if (source == NOT_FOUND) {
        table_add(&state->sheet, 1, at ? "-" : "");
    } else if (!is_setting && !at->identified) {
        table_add(&state->sheet, 1, "n.i.");
        state->has_unidentified = true;
    } else {
        statistic_add(&state->sheet, state->chosen, state->options, which, at, false,
                      is_setting ? "" : failure_mark(state, at, source));
    }
}

static void add_error(journal_table *state, const shown_statistic *which, const cell *at) {
    if (at && which->errors)
        number_add_error(&state->sheet, &state->options->numbers,
                         statistic_figure(state->chosen, which,
                                          statistics_row(state->chosen, state->options, at)));
    else
        table_add(&state->sheet, 1, "");
}

static void add_row(journal_table *state, const char *stub,
                    void (*add)(journal_table *, const shown_statistic *, const cell *)) {
    table_start_row(&state->sheet, false);
    table_add(&state->sheet, 1, stub);
    for (size_t k = 0; k < state->shown.count; k++)
        for (size_t t = 0; t < state->grid.column_count; t++)
            add(state, state->shown.items[k], state->grid.across[t]);
}

static void add_block(journal_table *state, const cell_run *block) {
    const char *name = block_name(state, block->first);
    if (*name)
        table_start_block(&state->sheet, name);
    for (size_t n = 0; n < state->grid.row_count; n++) {
        if (!size_grid_row(&state->grid, block, n))
            continue;
        add_row(state, NAMING_FORMAT(&state->sheet.memory, "%zu", state->grid.units[n]), add_entry);
        if (state->options->asked.with_errors)
            add_row(state, "", add_error);
    }
}

static void note_term(journal_table *state) {
    const report_options *options = state->options;
    const cell *first = first_cell(state);
    double truth = first->declared.terms.values[report_term(options, first)];
    bool is_constant = true;
    for (const cell_run *block = state->blocks.items;
         block < state->blocks.items + state->blocks.count; block++)
        for (const cell *at = block->first; at < block->first + block->count; at++)
            is_constant &= at->declared.terms.values[report_term(options, at)] == truth;
    const char *term_words = naming_term(options, first, &state->sheet.memory);
    if (is_constant)
        TABLE_NOTE(&state->sheet, "Results are for %s, whose true value is %g.", term_words, truth);
    else
        TABLE_NOTE(&state->sheet, "Results are for %s.", term_words);
}

static void note_models(journal_table *state) {
    model_notes notes = {0};
    for (const cell_run *block = state->blocks.items;
         block < state->blocks.items + state->blocks.count; block++)
        model_notes_add(&notes, &state->sheet, state->options, block->first,
                        naming_estimator(state->options, block->first));
    model_notes_write(&notes, &state->sheet);
}

static void add_notes(journal_table *state) {
    table *sheet = &state->sheet;
    const report_options *options = state->options;
    if (options->term)
        note_term(state);
    statistics_explain(sheet, options, first_cell(state), state->shown);
    report_note_references(sheet, options, state->shown, state->blocks);
    note_models(state);
    if (options->asked.with_errors)
        table_note(sheet, "Monte Carlo standard errors are in brackets.");
    if (state->has_unidentified)
        table_note(sheet, NOT_IDENTIFIED_NOTE);
    text causes = {0};
    for (size_t k = 0; k < state->causes.count; k++)
        text_print(&causes, "%s%s", k ? "; " : "", state->causes.names[k]);
    if (state->most_failed)
        TABLE_NOTE(sheet, "* Up to %" PRIu64 " replication%s failed and %s left out (%s).",
                   state->most_failed, plural(state->most_failed),
                   state->most_failed == 1 ? "is" : "are", text_string(&causes));
    text_free(&causes);
    report_footer(sheet, state->ledger);
}

static bool has_one_estimator(cell_runs blocks) {
    for (size_t s = 0; s < blocks.count; s++)
        if (blocks.items[s].first->declared.method != blocks.items->first->declared.method)
            return false;
    return true;
}

static void write_table(journal_table state, bool names_term, text *out) {
    state.sheet = (table){
        .heading_rows = 2, .left_columns = 1, .widest_text = WIDEST_TEXT, .as_journal = true};
    arena *memory = &state.sheet.memory;
    state.shown = statistics_of(state.chosen, state.options, state.blocks, memory);
    state.grid = size_grid_of(state.blocks, memory);
    state.one_design =
        first_cell(&state)->scenario == state.blocks.items[state.blocks.count - 1].first->scenario;
    state.one_estimator = state.options->term && has_one_estimator(state.blocks);
    if (!memory->failed) {
        set_title(&state, names_term);
        add_headings(&state);
        for (size_t s = 0; s < state.blocks.count; s++)
            add_block(&state, &state.blocks.items[s]);
        add_notes(&state);
    }
    table_write(&state.sheet, state.options->style, out);
}

/* Several estimators get a table for each design; one has all its designs in one. */
static void write_term(journal_table state, const cell *first, const cell *end, bool names_term,
                       text *out) {
    arena memory = {0};
    cell_runs all = report_runs_with(state.chosen, state.options, first, end, &memory);
    bool together = has_one_estimator(all);
    for (size_t s = 0; s < all.count; s += state.blocks.count) {
        state.blocks = (cell_runs){all.items + s, 1};
        while (s + state.blocks.count < all.count &&
               (together ||
                all.items[s + state.blocks.count].first->scenario == all.items[s].first->scenario))
            state.blocks.count++;
        write_table(state, names_term, out);
    }
    out->failed |= memory.failed;
    arena_free(&memory);
}

void report_journal(const study_ledger *ledger, const report_options *options,
                    const chosen_statistics *chosen, text *out) {
    const study *plan = ledger->plan;
    report_options each = *options;
    journal_table state = {.ledger = ledger, .options = &each, .chosen = chosen};
    for (const cell *first = plan->cells, *end; first < plan->cells + plan->cell_count;
         first = end) {
        arena memory = {0};
        end = report_experiment_end(plan, first);
        name_array terms = report_terms(options, first, end, &memory);
        for (size_t k = 0; k <= terms.count; k++) {
            each.term = k < terms.count ? terms.names[k] : NULL;
            write_term(state, first, end, each.term && (terms.count > 1 || options->term), out);
        }
        out->failed |= memory.failed;
        arena_free(&memory);
    }
}
