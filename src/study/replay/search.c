#include "study/replay/search.h"

#include "format/escape.h"
#include "study/plan/cost.h"
#include "study/summary/summary.h"

#include <inttypes.h>
#include <stdlib.h>

bool search_add(search *state, sighting one) {
    if (!memory_reserve(&state->found, &state->capacity, state->count + 1, sizeof one))
        return false;
    state->found[state->count++] = one;
    return true;
}

int sighting_order(const void *first, const void *second) {
    const sighting *a = first, *b = second;
    if (a->at != b->at)
        return a->at < b->at ? -1 : 1;
    if (a->index != b->index)
        return a->index < b->index ? -1 : 1;
    return (a->output > b->output) - (a->output < b->output);
}

void search_sort(search *state, int (*order)(const void *, const void *)) {
    if (state->count)
        qsort(state->found, state->count, sizeof *state->found, order);
}

/* A power fails with its interval. */
static bool choose_outputs(search *state, bool only_estimates) {
    const study *plan = state->plan;
    const cell_focus *chosen = state->asked->chosen;
    state->wanted = ARENA_NEW(&state->memory, bool, plan->output_count);
    state->owners = ARENA_NEW(&state->memory, const cell *, plan->output_count);
    for (size_t c = chosen->count; !state->memory.failed && c-- > 0;)
        for (size_t i = 0; i < chosen->cells[c]->output_count; i++) {
            size_t which = chosen->cells[c]->outputs[i];
            tally_layout layout = plan->outputs[which].rule.layout;
            state->wanted[which] =
                only_estimates ? layout == LAYOUT_ESTIMATES : layout != LAYOUT_POWER;
            state->owners[which] = chosen->cells[c];
        }
    return !state->memory.failed;
}

static bool recompute(search *state, const stretch_sink *sink, problem *why) {
    const listing_request *asked = state->asked;
    const study_ledger *ledger = &asked->source->ledger;
    double seconds = 0;
    for (size_t i = 0; i < state->plan->output_count; i++) {
        state->wanted[i] &= state->most || summary_failed(ledger, i);
        if (state->wanted[i] && state->owners[i]->declared.method->estimate) {
            state->wanted[i] = false;
            REMARK(asked->said, REMARK_WARNING,
                   "%s is left out: the study keeps only summaries, and a replay runs no function",
                   state->owners[i]->declared.method->name);
        }
        if (state->wanted[i])
            seconds +=
                cost_seconds(state->plan, i) * (double)tally_replications(ledger_tally(ledger, i));
    }
    if (asked->on_wait)
        asked->on_wait(seconds);
    return source_recompute(asked->source, sink, why);
}

bool search_run(search *state, bool (*take)(void *, const stored_stretch *), problem *why) {
    const listing_request *asked = state->asked;
    if (!asked->source->is_saved)
        return BAD_INPUT(why, "%s is a config; name its results file", asked->source->path);
    if (!choose_outputs(state, state->most))
        return NO_MEMORY(why);
    stretch_sink sink = {state->wanted, take, state};
    return source_load(asked->source, &sink, asked->said, why) &&
           (state->plan->keeps_values || recompute(state, &sink, why));
}

uint64_t sighting_number(const search *state, const sighting *one) {
    return study_replication(state->plan, one->index) + 1;
}

void search_start_row(table *sheet, const search *state, const sighting *one, size_t count) {
    table_start_row(sheet, false);
    table_add(sheet, 1, one->at->experiment->name);
    table_add(sheet, 1, one->at->label);
    table_add(sheet, 1, focus_label(one->at, &sheet->memory));
    TABLE_PRINT(sheet, "%zu", one->at->units);
    TABLE_PRINT(sheet, "%zu", one->at->periods);
    if (count > 1)
        TABLE_PRINT(sheet, "%" PRIu64 "-%" PRIu64, sighting_number(state, one),
                    sighting_number(state, one + count - 1));
    else
        TABLE_PRINT(sheet, "%" PRIu64, sighting_number(state, one));
}

void search_start_table(table *sheet, const char *const *further) {
    static const char *const headings[] = {"Experiment", "Variant", "Estimator",
                                           "N",          "T",       "Replication"};
    sheet->heading_rows = 1;
    table_start_row(sheet, false);
    for (size_t i = 0; i < COUNT_OF(headings); i++)
        table_add(sheet, 1, headings[i]);
    for (; *further; further++)
        table_add(sheet, 1, *further);
}

/* The command stays on one line, so that it can be pasted. */
void search_finish_table(table *sheet, const search *state, text *out) {
    table_write(sheet, TABLE_TEXT, out);
    text_put(out, "\nTo see the first in full:\n  scce replay ");
    escape_shell(out, state->asked->source->path);
    focus_put_flags(state->found->at, sighting_number(state, state->found), out);
    text_put(out, "\n");
}

bool search_end(search *state, bool done) {
    free(state->found);
    arena_free(&state->memory);
    return done;
}
