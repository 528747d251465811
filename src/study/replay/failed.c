/* listings.h: the failures. */
#include "format/escape.h"
#include "study/replay/search.h"
#include "study/summary/summary.h"

static bool take_failures(void *context, const stored_stretch *some) {
    search *state = context;
    for (uint64_t k = 0; k < some->count; k++) {
        double status = stretch_value(some, ROW_STATUS, k);
        if (status > 0 && status < TALLY_STATUSES &&
            !search_add(state, (sighting){state->owners[some->output], some->output,
                                          some->first + k, .cause = (scce_status)status}))
            return false;
    }
    return true;
}

static int by_output(const void *first, const void *second) {
    const sighting *a = first, *b = second;
    return (a->output > b->output) - (a->output < b->output);
}

/* Experiments may have an output in common, and then its failures are those of each. */
static bool share_failures(search *state) {
    const cell_focus *chosen = state->asked->chosen;
    size_t *starts = ARENA_NEW(&state->memory, size_t, state->plan->output_count + 1);
    search_sort(state, by_output);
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
                fine = search_add(state, again);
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
        text_put(out, FOCUS_COLUMNS "output,cause,message\n");
    else
        search_start_table(&sheet, (const char *const[]){"Failed", "Cause", NULL});
    for (size_t k = 0, count; k < state->count; k += count, text_clear(&cause)) {
        count = as_csv ? 1 : run_length(state, k);
        const sighting *one = &state->found[k];
        const char *what = focus_output_name(state->plan, &state->plan->outputs[one->output]);
        put_cause(state, one, &cause);
        if (as_csv) {
            focus_put_csv(one->at, sighting_number(state, one), out);
            escape_csv(out, what);
            text_print(out, ",%s,", cause_name(one->cause));
            escape_csv(out, text_string(&cause));
            text_put(out, "\n");
        } else {
            search_start_row(&sheet, state, one, count);
            table_add(&sheet, 1, what);
            table_add(&sheet, 1, text_string(&cause));
        }
    }
    text_free(&cause);
    if (!as_csv)
        search_finish_table(&sheet, state, out);
}

bool list_failures(const listing_request *asked, text *out, problem *why) {
    search state = {.asked = asked, .plan = asked->source->plan};
    if (!search_run(&state, take_failures, why) || !(share_failures(&state) || NO_MEMORY(why)))
        return search_end(&state, false);
    search_sort(&state, sighting_order);
    drop_echoes(&state);
    if (state.count || asked->as_csv)
        write_failures(&state, out);
    else
        text_put(out, "No failed replication was found.\n");
    return search_end(&state, true);
}
