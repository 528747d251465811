#include "study/replay/listings.h"

#include "format/escape.h"
#include "study/plan/cost.h"
#include "study/summary/summary.h"

#include <inttypes.h>
#include <stdlib.h>

/* A failure has a cause, and an error a term. */
typedef struct {
    const cell *at;
    size_t output;
    uint64_t index;
    scce_status cause;
    size_t term;
    double estimate, error;
} sighting;

typedef struct {
    const listing_request *asked;
    const study *plan;
    arena memory;
    bool *wanted;        /* by output */
    const cell **owners; /* likewise: the first chosen cell that has it */
    sighting *found;
    size_t count, capacity, most;
} search;

static bool add_sighting(search *state, sighting one) {
    if (!memory_reserve(&state->found, &state->capacity, state->count + 1, sizeof one))
        return false;
    state->found[state->count++] = one;
    return true;
}

static bool take_failures(void *context, const stored_stretch *some) {
    search *state = context;
    for (uint64_t k = 0; k < some->count; k++) {
        double status = stretch_value(some, ROW_STATUS, k);
        if (status > 0 && status < TALLY_STATUSES &&
            !add_sighting(state, (sighting){state->owners[some->output], some->output,
                                            some->first + k, .cause = (scce_status)status}))
            return false;
    }
    return true;
}

static int by_place(const void *first, const void *second) {
    const sighting *a = first, *b = second;
    if (a->at != b->at)
        return a->at < b->at ? -1 : 1;
    if (a->index != b->index)
        return a->index < b->index ? -1 : 1;
    return (a->output > b->output) - (a->output < b->output);
}

static int by_error(const void *first, const void *second) {
    double a = fabs(((const sighting *)first)->error), b = fabs(((const sighting *)second)->error);
    return a != b ? (a < b) - (a > b) : by_place(first, second);
}

static void sort(search *state, int (*order)(const void *, const void *)) {
    if (state->count)
        qsort(state->found, state->count, sizeof *state->found, order);
}

static void keep_worst(search *state) {
    sort(state, by_error);
    state->count = smaller(state->count, state->most);
}

static bool take_errors(void *context, const stored_stretch *some) {
    search *state = context;
    const cell *at = state->owners[some->output];
    const named_numbers *terms = &at->declared.terms;
    const char *named = state->asked->chosen->term;
    size_t first = named ? declaration_term(&at->declared, named) : 0;
    size_t end = named ? first + 1 : terms->count;
    for (uint64_t k = 0; k < some->count; k++) {
        sighting worst = {at, some->output, some->first + k, .error = NAN};
        for (size_t j = first; j < end; j++) {
            double estimate = stretch_value(some, ROW_FIRST_VALUE + j, k);
            if (!(fabs(estimate - terms->values[j]) <= fabs(worst.error))) {
                worst.term = j;
                worst.estimate = estimate;
                worst.error = estimate - terms->values[j];
            }
        }
        if (!isnan(worst.error) && !add_sighting(state, worst))
            return false;
        if (state->count > 2 * state->most + 1000)
            keep_worst(state);
    }
    return true;
}

/* A power fails with its interval. */
static bool choose_outputs(search *state, bool only_estimates) {
    const study *plan = state->plan;
    const cell_selection *chosen = state->asked->chosen;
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

static bool gather(search *state, bool (*take)(void *, const stored_stretch *), problem *why) {
    const listing_request *asked = state->asked;
    if (!asked->source->is_saved)
        return BAD_INPUT(why, "%s is a config; name its results file", asked->source->path);
    if (!choose_outputs(state, state->most))
        return NO_MEMORY(why);
    stretch_sink sink = {state->wanted, take, state};
    return source_load(asked->source, &sink, asked->said, why) &&
           (state->plan->keeps_values || recompute(state, &sink, why));
}

static uint64_t number_of(const search *state, const sighting *one) {
    return study_replication(state->plan, one->index) + 1;
}

static void start_row(table *sheet, const search *state, const sighting *one, size_t count) {
    table_start_row(sheet, false);
    table_add(sheet, 1, one->at->experiment->name);
    table_add(sheet, 1, one->at->label);
    table_add(sheet, 1, selection_label(one->at, &sheet->memory));
    TABLE_PRINT(sheet, "%zu", one->at->units);
    TABLE_PRINT(sheet, "%zu", one->at->periods);
    if (count > 1)
        TABLE_PRINT(sheet, "%" PRIu64 "-%" PRIu64, number_of(state, one),
                    number_of(state, one + count - 1));
    else
        TABLE_PRINT(sheet, "%" PRIu64, number_of(state, one));
}

static void start_table(table *sheet, const char *const *further) {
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
static void finish_table(table *sheet, const search *state, text *out) {
    table_write(sheet, TABLE_TEXT, out);
    text_put(out, "\nTo see the first in full:\n  scce replay ");
    escape_shell(out, state->asked->source->path);
    selection_put_flags(state->found->at, number_of(state, state->found), out);
    text_put(out, "\n");
}

static bool finish(search *state, bool done) {
    free(state->found);
    arena_free(&state->memory);
    return done;
}

static int by_output(const void *first, const void *second) {
    const sighting *a = first, *b = second;
    return (a->output > b->output) - (a->output < b->output);
}

/* Experiments may have an output in common, and then its failures are those of each. */
static bool share_failures(search *state) {
    const cell_selection *chosen = state->asked->chosen;
    size_t *starts = ARENA_NEW(&state->memory, size_t, state->plan->output_count + 1);
    sort(state, by_output);
    for (size_t which = 0, k = 0; starts && which < state->plan->output_count; starts[++which] = k)
        while (k < state->count && state->found[k].output == which)
            k++;
    bool fine = starts != NULL;
    for (const cell **at = chosen->cells; fine && at < chosen->cells + chosen->count; at++)
        for (const size_t *which = (*at)->outputs; which < (*at)->outputs + (*at)->output_count;
             which++)
            for (size_t k = starts[*which];
                 fine && state->owners[*which] != *at && k < starts[*which + 1]; k++) {
                sighting again = state->found[k];
                again.at = *at;
                fine = add_sighting(state, again);
            }
    return fine;
}

/* What fails because its estimate did says nothing new, nor does a cell that is not identified. */
static void drop_echoes(search *state) {
    size_t kept = 0;
    for (const sighting *one = state->found; one && one < state->found + state->count; one++) {
        const sighting *last = kept ? &state->found[kept - 1] : NULL;
        if (!output_is_identified(state->plan, &state->plan->outputs[one->output]))
            remarks_add(state->asked->said, REMARK_DATA,
                        "what is not identified at its N and T fails in every replication, and is "
                        "not listed; scce table marks it");
        else if (!last || last->at != one->at || last->index != one->index ||
                 last->output != cell_estimates(one->at))
            state->found[kept++] = *one;
    }
    state->count = kept;
}

static void put_cause(const search *state, const sighting *one, text *out) {
    text faults = {0};
    if (one->cause == SCCE_NOT_FINITE && one->output == one->at->outputs[0])
        summary_faults(&state->asked->source->ledger, one->at, &faults);
    if (faults.length)
        text_print(out, "a value is %snot finite; see the design's %s",
                   one->at->scenario->dgp.has_lags ? "explosive or " : "", text_string(&faults));
    else
        text_put(out, summary_cause_text(one->at, one->cause));
    text_free(&faults);
}

static const char *cause_name(scce_status status) {
    for (const failure_cause *cause = failure_causes; cause < failure_causes + CAUSE_COUNT; cause++)
        if (cause->status == status)
            return cause->name;
    return "";
}

/* A long unbroken run of one failure takes one row of a table. */
static size_t run_length(const search *state, size_t first) {
    enum { SHORTEST_RUN = 10 };
    const sighting *one = &state->found[first];
    size_t count = 1;
    while (first + count < state->count && one[count].at == one->at &&
           one[count].output == one->output && one[count].cause == one->cause &&
           one[count].index == one->index + count)
        count++;
    return count < SHORTEST_RUN ? 1 : count;
}

static void write_failures(const search *state, text *out) {
    bool as_csv = state->asked->as_csv;
    table sheet = {.left_columns = 8};
    text cause = {0};
    if (as_csv)
        text_put(out, SELECTION_COLUMNS "output,cause,message\n");
    else
        start_table(&sheet, (const char *const[]){"Failed", "Cause", NULL});
    for (size_t k = 0, count; k < state->count; k += count, text_clear(&cause)) {
        count = as_csv ? 1 : run_length(state, k);
        const sighting *one = &state->found[k];
        const char *what = selection_output_name(state->plan, &state->plan->outputs[one->output]);
        put_cause(state, one, &cause);
        if (as_csv) {
            selection_put_csv(one->at, number_of(state, one), out);
            escape_csv(out, what);
            text_print(out, ",%s,", cause_name(one->cause));
            escape_csv(out, text_string(&cause));
            text_put(out, "\n");
        } else {
            start_row(&sheet, state, one, count);
            table_add(&sheet, 1, what);
            table_add(&sheet, 1, text_string(&cause));
        }
    }
    text_free(&cause);
    if (!as_csv)
        finish_table(&sheet, state, out);
}

bool list_failures(const listing_request *asked, text *out, problem *why) {
    search state = {.asked = asked, .plan = asked->source->plan};
    if (!gather(&state, take_failures, why) || !(share_failures(&state) || NO_MEMORY(why)))
        return finish(&state, false);
    sort(&state, by_place);
    drop_echoes(&state);
    if (state.count || asked->as_csv)
        write_failures(&state, out);
    else
        text_put(out, "No failed replication was found.\n");
    return finish(&state, true);
}

static void write_worst(const search *state, text *out) {
    bool as_csv = state->asked->as_csv;
    table sheet = {.left_columns = 3};
    if (as_csv)
        text_put(out, SELECTION_COLUMNS "term,beta,estimate,error\n");
    else
        start_table(&sheet, (const char *const[]){"Term", "True", "Estimate", "Error", NULL});
    for (size_t k = 0; k < state->count; k++) {
        const sighting *one = &state->found[k];
        const named_numbers *terms = &one->at->declared.terms;
        const double numbers[] = {terms->values[one->term], one->estimate,
                                  selection_error(one->at, one->term, one->estimate)};
        if (as_csv) {
            selection_put_csv(one->at, number_of(state, one), out);
            escape_csv(out, terms->names[one->term]);
            for (size_t i = 0; i < COUNT_OF(numbers); i++) {
                text_put(out, ",");
                escape_csv_number(out, numbers[i]);
            }
            text_put(out, "\n");
        } else {
            start_row(&sheet, state, one, 1);
            table_add(&sheet, 1, terms->names[one->term]);
            for (size_t i = 0; i < COUNT_OF(numbers); i++)
                TABLE_PRINT(&sheet, "%.6g", numbers[i]);
        }
    }
    if (!as_csv)
        finish_table(&sheet, state, out);
}

bool list_worst(const listing_request *asked, size_t most, text *out, problem *why) {
    search state = {.asked = asked, .plan = asked->source->plan, .most = most};
    if (!gather(&state, take_errors, why))
        return finish(&state, false);
    keep_worst(&state);
    if (state.count || asked->as_csv)
        write_worst(&state, out);
    else
        text_put(out, "No estimate was found.\n");
    return finish(&state, true);
}
