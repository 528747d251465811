#include "study/ledger/ledger.h"

#include "study/tally/tally.h"

#include <stdlib.h>

bool ledger_init(study_ledger *ledger, const study *plan, problem *why) {
    *ledger = (study_ledger){.plan = plan,
                             .tallies = calloc(plan->word_count, sizeof(int64_t)),
                             .done = calloc(plan->output_count, sizeof(span_set)),
                             .missing = plan->share * plan->output_count};
    return (ledger->tallies && ledger->done) || NO_MEMORY(why);
}

void ledger_free(study_ledger *ledger) {
    for (size_t i = 0; ledger->done && i < ledger->plan->output_count; i++)
        free(ledger->done[i].spans);
    free(ledger->done);
    free(ledger->tallies);
    *ledger = (study_ledger){0};
}

/* The first span that ends after `index`. */
static size_t span_after(const span_set *set, uint64_t index) {
    size_t low = 0, high = set->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (set->spans[middle].end > index)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

bool ledger_has(const study_ledger *ledger, size_t which, uint64_t index, uint64_t *until) {
    const span_set *set = &ledger->done[which];
    size_t at = span_after(set, index);
    if (at == set->count)
        return false;
    bool has = set->spans[at].first <= index;
    *until = smaller(*until, has ? set->spans[at].end : set->spans[at].first);
    return has;
}

static bool add_span(span_set *set, struct span added) {
    if (!memory_reserve(&set->spans, &set->capacity, set->count + 1, sizeof *set->spans))
        return false;
    size_t first = span_after(set, added.first), end = first;
    if (first && set->spans[first - 1].end == added.first)
        added.first = set->spans[--first].first;
    if (end < set->count && set->spans[end].first == added.end)
        added.end = set->spans[end++].end;
    memmove(set->spans + first + 1, set->spans + end, (set->count - end) * sizeof *set->spans);
    set->spans[first] = added;
    set->count = set->count + 1 - (end - first);
    return true;
}

bool ledger_fits(const study *plan, size_t which, const batch_part *part) {
    const output *what = &plan->outputs[which];
    return part->words == what->words && part->rows == (plan->keeps_values ? what->rows : 0) &&
           tally_replications(part->tally) == part->count;
}

entry ledger_enter(study_ledger *ledger, const batch_part *part, size_t *which) {
    const study *plan = ledger->plan;
    *which = hash_map_find(&plan->output_numbers, part->id);
    if (*which == NOT_FOUND)
        return ENTRY_NOT_NEEDED;
    if (!ledger_fits(plan, *which, part))
        return ENTRY_MISSHAPEN;
    uint64_t end = part->first + part->count, until = end;
    if (part->count > plan->share || part->first > plan->share - part->count ||
        ledger_has(ledger, *which, part->first, &until) || until < end)
        return ENTRY_NOT_NEEDED;
    if (part->count && !add_span(&ledger->done[*which], (struct span){part->first, end}))
        return ENTRY_NO_MEMORY;
    const output *what = &plan->outputs[*which];
    tally_merge(ledger->tallies + what->first_word, part->tally, what->words);
    ledger->missing -= part->count;
    ledger->kernels |= part->kernels;
    return ENTRY_COUNTED;
}

bool ledger_refuse_layout(const char *path, problem *why) {
    return BAD_INPUT(why, "%s holds work in another layout than this version of scce gives it",
                     path);
}

bool ledger_enter_saved(study_ledger *ledger, const batch_part *part, const char *path,
                        const output **target, problem *why) {
    const study *plan = ledger->plan;
    batch_part fitted = *part;
    size_t which = hash_map_find(&plan->output_numbers, part->id);
    *target = NULL;
    if (which != NOT_FOUND && plan->keeps_values && !part->rows)
        return true;
    if (which != NOT_FOUND && !plan->keeps_values && part->rows == plan->outputs[which].rows)
        fitted.rows = 0;
    entry verdict = ledger_enter(ledger, &fitted, &which);
    *target = verdict == ENTRY_COUNTED && fitted.rows ? &plan->outputs[which] : NULL;
    return verdict == ENTRY_NO_MEMORY
               ? NO_MEMORY(why)
               : verdict != ENTRY_MISSHAPEN || ledger_refuse_layout(path, why);
}

bool ledger_enter_batch(study_ledger *ledger, const uint64_t *words, size_t length,
                        const value_sink *sink, problem *why) {
    batch_reader batch = {words, length, 0};
    entry verdict = ENTRY_COUNTED;
    for (batch_part part; verdict == ENTRY_COUNTED && batch_next(&batch, &part);) {
        size_t which;
        verdict = ledger_enter(ledger, &part, &which);
        if (verdict == ENTRY_COUNTED && sink &&
            !sink->take(sink->state,
                        (value_tile){ledger->plan->outputs[which].first_row, part.rows, part.first,
                                     part.count},
                        part.values, why))
            return false;
    }
    if (verdict == ENTRY_NO_MEMORY)
        return NO_MEMORY(why);
    return (verdict == ENTRY_COUNTED && batch_was_whole(&batch)) ||
           BAD_INPUT(why,
                     "a batch could not be counted: it came twice, or from another study or build");
}
