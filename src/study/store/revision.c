#include "study/store/revision.h"

#include "study/plan/cost.h"
#include "study/plan/extension.h"
#include "study/report/study_report.h"

#include <inttypes.h>

/* A cell of the edited study, or a saved one that is gone. */
typedef struct {
    const cell *at;
    const char *words;
} fate;

typedef struct {
    arena memory;
    const study_ledger *ledger;
    hash_map places;
    const cell **losers; /* by place: the saved cells with results that are dropped */
    const study **owners;
    bool *is_revised;
    fate *fates;
    size_t fate_count, kept, extended, recomputed, added, dropped;
    double seconds;
} revision;

/* What a reader would call the same cell in both studies. */
static hash place_of(const cell *at) {
    hash state = hash_text(hash_text((hash){0, 0}, at->experiment->name), at->label);
    state = hash_text(hash_text(state, at->declared.method->name), at->declared.terms.names[0]);
    return hash_word(hash_word(state, at->units), at->periods);
}

static void find_losers(revision *state, const study *before) {
    for (const cell *at = before ? before->cells : NULL;
         at && (at = study_next_lost_cell(state->ledger->plan, before, at)); at++) {
        size_t known = state->places.count, place = hash_map_add(&state->places, place_of(at));
        state->memory.failed |= place == NOT_FOUND;
        if (place == known) {
            state->losers[place] = at;
            state->owners[place] = before;
        }
    }
}

static const char *output_name(const output *what) {
    return what->rule.layout == LAYOUT_POWER       ? "power"
           : what->kind                            ? what->kind->name
           : what->rule.layout == LAYOUT_ESTIMATES ? "estimates"
                                                   : "findings";
}

/* Each name once, though a cell has a power for each alternative and interval. */
static void list_output(text *names, const output *what, bool *has_power) {
    bool is_power = what->rule.layout == LAYOUT_POWER;
    if (!is_power || !*has_power)
        text_list(names, output_name(what));
    *has_power |= is_power;
}

static void put_losses(const revision *state, size_t place, text *out) {
    const cell *before = state->losers[place];
    text names = {0};
    bool has_power = false;
    for (size_t i = 0; i < before->output_count; i++) {
        const output *what = &state->owners[place]->outputs[before->outputs[i]];
        if (hash_map_find(&state->ledger->plan->output_numbers, what->id) == NOT_FOUND)
            list_output(&names, what, &has_power);
    }
    text_print(out, "; drop the saved %s", text_string(&names));
    text_free(&names);
}

static void judge(revision *state, const cell *at, text *out) {
    const study *plan = state->ledger->plan;
    size_t place = hash_map_find(&state->places, place_of(at));
    uint64_t least = plan->share, most = 0;
    text absent = {0};
    bool has_power = false;
    for (size_t i = 0; i < at->output_count; i++) {
        uint64_t done = tally_replications(ledger_tally(state->ledger, at->outputs[i]));
        if (done)
            least = smaller(least, done);
        else if (plan->share)
            list_output(&absent, &plan->outputs[at->outputs[i]], &has_power);
        most = larger(most, done);
    }
    if (place != NOT_FOUND)
        state->is_revised[place] = true;
    if (!most && plan->share) {
        text_put(out, place == NOT_FOUND ? "compute" : "recompute");
        ++*(place == NOT_FOUND ? &state->added : &state->recomputed);
    } else {
        text_put(out, "keep");
        if (least < plan->share)
            text_print(out, " %" PRIu64 " replication%s; compute the other %" PRIu64, least,
                       plural(least), plan->share - least);
        if (absent.length)
            text_print(out, "; compute %s", text_string(&absent));
        if (place != NOT_FOUND)
            put_losses(state, place, out);
        ++*(least < plan->share || absent.length ? &state->extended : &state->kept);
    }
    text_free(&absent);
}

/* Failure shows in the memory. */
static void compare(revision *state, const archive *saved) {
    const study *plan = state->ledger->plan, *earlier[] = {saved->journal.plan, saved->finished};
    arena *memory = &state->memory;
    size_t most = 0;
    for (size_t k = 0; k < COUNT_OF(earlier); k++)
        most += earlier[k] ? earlier[k]->cell_count : 0;
    state->losers = ARENA_NEW(memory, const cell *, most);
    state->owners = ARENA_NEW(memory, const study *, most);
    state->is_revised = ARENA_NEW(memory, bool, most);
    state->fates = ARENA_NEW(memory, fate, plan->cell_count + most);
    for (size_t k = 0; k < COUNT_OF(earlier) && !memory->failed; k++)
        find_losers(state, earlier[k]);
    text words = {0};
    for (size_t c = 0; c < plan->cell_count && !memory->failed; c++, text_clear(&words)) {
        judge(state, &plan->cells[c], &words);
        state->fates[state->fate_count++] =
            (fate){&plan->cells[c], arena_string(memory, text_string(&words))};
    }
    text_free(&words);
    for (size_t place = 0; place < state->places.count && !memory->failed; place++)
        if (!state->is_revised[place]) {
            state->fates[state->fate_count++] = (fate){state->losers[place], "drop"};
            state->dropped++;
        }
    for (size_t i = 0; i < plan->output_count; i++)
        state->seconds +=
            cost_seconds(plan, i) *
            (double)(plan->share - tally_replications(ledger_tally(state->ledger, i)));
}

/* What is dropped from every cell. False if nothing is. */
static bool put_run_losses(const archive *saved, const study *plan, text *out) {
    const study *earlier[] = {saved->journal.plan, saved->finished};
    uint64_t most = 0;
    bool had_values = false;
    for (size_t k = 0; k < COUNT_OF(earlier); k++) {
        most = larger(most, earlier[k] ? earlier[k]->origin.replications : 0);
        had_values |= earlier[k] && earlier[k]->keeps_values;
    }
    size_t length = out->length;
    if (most > plan->origin.replications)
        text_print(out, " Replications %" PRIu64 " to %" PRIu64 " are dropped.",
                   plan->origin.replications + 1, most);
    if (had_values && !plan->keeps_values)
        text_put(out, " The single replications are dropped, and their sums kept.");
    if (!had_values && (plan->keeps_values || most > plan->origin.replications))
        text_put(out, " Only sums were saved, so they are computed again.");
    return out->length > length;
}

static void put_counts(const revision *state, text *out) {
    const struct {
        size_t count;
        const char *words;
    } parts[] = {{state->kept, "kept"},
                 {state->extended, "kept in part"},
                 {state->recomputed, "recomputed"},
                 {state->added, "computed"},
                 {state->dropped, "dropped"}};
    for (size_t k = 0, listed = 0; k < COUNT_OF(parts); k++)
        if (parts[k].count && listed++)
            text_print(out, ", %zu %s", parts[k].count, parts[k].words);
        else if (parts[k].count)
            text_print(out, "%zu cell%s %s", parts[k].count, plural(parts[k].count),
                       parts[k].words);
    text_put(out, ".");
}

static void finish(revision *state) {
    hash_map_free(&state->places);
    arena_free(&state->memory);
}

void revision_remark(const archive *saved, const study_ledger *ledger, remarks *said) {
    revision state = {.ledger = ledger};
    text words = {0};
    compare(&state, saved);
    bool keeps = state.kept || state.extended;
    text_print(&words,
               keeps ? "updating %s: " : "the edit leaves nothing to keep in %s: ", saved->path);
    put_counts(&state, &words);
    if (put_run_losses(saved, ledger->plan, &words) || state.places.count)
        remarks_add(said, keeps ? REMARK_DATA : REMARK_WARNING, text_string(&words));
    text_free(&words);
    finish(&state);
}

/* How many fates from this one on are its whole experiment's, and alike; or else 1. */
static size_t run_length(const revision *state, size_t first) {
    const fate *all = state->fates;
    const section *experiment = all[first].at->experiment;
    if (first && all[first - 1].at->experiment == experiment)
        return 1;
    size_t end = first;
    while (end < state->fate_count && all[end].at->experiment == experiment &&
           !strcmp(all[end].words, all[first].words))
        end++;
    bool is_whole = end == state->fate_count || all[end].at->experiment != experiment;
    bool is_gone =
        !config_section(&state->ledger->plan->file, SECTION_EXPERIMENT, experiment->name);
    return is_whole && (first < state->ledger->plan->cell_count || is_gone) ? end - first : 1;
}

static void add_row(table *sheet, const fate *one, size_t count) {
    const cell *at = one->at;
    table_start_row(sheet, false);
    table_add(sheet, 1, at->experiment->name);
    if (count > 1) {
        table_add(sheet, 4, text_format(&sheet->memory, "all %zu cells", count));
    } else {
        table_add(sheet, 1, at->label);
        TABLE_PRINT(sheet, "%s%s", report_label(at), at->declared.long_run ? ", long run" : "");
        TABLE_PRINT(sheet, "%zu", at->units);
        TABLE_PRINT(sheet, "%zu", at->periods);
    }
    table_add(sheet, 1, one->words);
}

void revision_list(const archive *saved, const study_ledger *ledger, text *out) {
    static const char *const headings[] = {"Experiment", "Variant", "Estimator", "N", "T", "To do"};
    revision state = {.ledger = ledger};
    table sheet = {.heading_rows = 1, .left_columns = COUNT_OF(headings)};
    sheet.title = text_format(&sheet.memory, "Against what is saved in %s", saved->path);
    compare(&state, saved);
    table_start_row(&sheet, false);
    for (size_t i = 0; i < COUNT_OF(headings); i++)
        table_add(&sheet, 1, headings[i]);
    for (size_t k = 0, count; k < state.fate_count && !state.memory.failed; k += count) {
        count = run_length(&state, k);
        add_row(&sheet, &state.fates[k], count);
    }
    text note = {0};
    put_counts(&state, &note);
    put_run_losses(saved, ledger->plan, &note);
    if (ledger->missing)
        text_print(&note, " Expect roughly %.2g core-%s for what is missing.",
                   state.seconds < 100 ? state.seconds : state.seconds / 3600,
                   state.seconds < 100 ? "seconds" : "hours");
    table_note(&sheet, text_string(&note));
    out->failed |= state.memory.failed;
    table_write(&sheet, TABLE_TEXT, out);
    text_free(&note);
    finish(&state);
}
