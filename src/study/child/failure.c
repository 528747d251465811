#include "study/child/failure.h"

#include "study/child/host.h"
#include "study/summary/summary.h"

#include <inttypes.h>

bool failure_is_new(hash_map *told, const study *plan, const failure_notice *notice) {
    const char *name = plan->cells[notice->cell].declared.method->name;
    size_t known = told->count;
    return hash_map_add(told, hash_word(hash_text((hash){0, 0}, name), notice->cause)) >= known;
}

void failure_describe(const study *plan, const failure_notice *notice, text *out) {
    const cell *at = &plan->cells[notice->cell];
    text_print(out,
               "%s failed in replication %" PRIu64
               " of [experiment %.100s]%s%.200s at N = %zu, T = %zu: %s%s\n%s%s",
               at->declared.method->name, notice->replication + 1, at->experiment->name,
               *at->label ? " " : "", at->label, at->units, at->periods,
               summary_cause_text(at, notice->cause), *notice->words ? ":" : ".", notice->words,
               *notice->words ? "\n" : "");
}

void failure_advise(const failure_notice *notice, text *out) {
    text_print(out,
               "To replay it, seed the generators with %" PRIu32
               " and call the function on this panel:\n  ",
               function_seed(notice->key));
}
