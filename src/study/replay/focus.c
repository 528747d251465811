#include "study/replay/focus.h"

#include "format/escape.h"
#include "study/report/study_report.h"

#include <inttypes.h>

static size_t size_of(const cell *at, char letter) {
    return letter == 'N' ? at->units : at->periods;
}

static bool refuse_size(const cell_focus *left, char letter, uint64_t size, problem *why) {
    hash_map listed = {0};
    problem_set(why, EXIT_BAD_INPUT, "-%c: %" PRIu64 " is not one of", letter, size);
    for (size_t c = 0; c < left->count; c++) {
        size_t known = listed.count, value = size_of(left->cells[c], letter);
        if (hash_map_add(&listed, hash_word((hash){0, 0}, value)) == known)
            problem_append(why, "%s %zu", known ? "," : "", value);
    }
    hash_map_free(&listed);
    return false;
}

static bool narrow(cell_focus *left, char letter, uint64_t size, problem *why) {
    size_t kept = 0;
    for (size_t c = 0; c < left->count; c++)
        if (!size || size_of(left->cells[c], letter) == size)
            left->cells[kept++] = left->cells[c];
    if (!kept)
        return refuse_size(left, letter, size, why);
    left->count = kept;
    return true;
}

bool focus_make(cell_focus *out, const study *plan, const char *name, const cell_filter *wanted,
                arena *memory, problem *why) {
    const panel_address *panels = &wanted->panels;
    report_options options = {.plan = plan,
                              .name = name,
                              .term = wanted->term,
                              .asked = {.experiment = panels->experiment,
                                        .variant = panels->variant,
                                        .estimator = wanted->estimator,
                                        .term = wanted->term}};
    *out = (cell_focus){ARENA_NEW(memory, const cell *, plan->cell_count), 0, wanted->term};
    if (!out->cells)
        return NO_MEMORY(why);
    if (!report_select(&options, memory, why))
        return false;
    for (const cell *at = plan->cells; at < plan->cells + plan->cell_count; at++)
        if (report_shows(&options, at))
            out->cells[out->count++] = at;
    return narrow(out, 'N', panels->units, why) && narrow(out, 'T', panels->periods, why);
}

void focus_put_flags(const cell *at, uint64_t replication, text *out) {
    const char *pairs[][2] = {{"experiment", at->experiment->name},
                              {"variant", at->label},
                              {"estimator", at->declared.method->name}};
    for (size_t k = 0; k < COUNT_OF(pairs); k++)
        if (*pairs[k][1]) {
            text_print(out, " --%s ", pairs[k][0]);
            escape_shell(out, pairs[k][1]);
        }
    text_print(out, " -N %zu -T %zu --replication %" PRIu64, at->units, at->periods, replication);
}

void focus_put_csv(const cell *at, uint64_t replication, text *out) {
    const char *names[] = {at->experiment->name, at->label, at->declared.method->name};
    for (size_t k = 0; k < COUNT_OF(names); k++) {
        escape_csv(out, names[k]);
        text_put(out, ",");
    }
    text_print(out, "%zu,%zu,%" PRIu64 ",", at->units, at->periods, replication);
}

const char *focus_label(const cell *at, arena *memory) {
    return text_format(memory, "%s%s%s", declaration_estimates(&at->declared) ? "" : "Tests of ",
                       report_label(at), at->declared.long_run ? ", long run" : "");
}

const char *focus_output_name(const study *plan, const output *what) {
    if (what->kind)
        return what->kind->name;
    return what->rule.layout == LAYOUT_ESTIMATES
               ? "estimate"
               : plan->cells[what->cell].declared.findings[what->item].name;
}
