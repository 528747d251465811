#include "study/replay/selection.h"

#include "format/escape.h"
#include "study/plan/variant.h"
#include "study/report/study_report.h"

#include <inttypes.h>
#include <stdio.h>

typedef enum { BY_EXPERIMENT, BY_ESTIMATOR, BY_UNITS, BY_PERIODS } criterion;

static const char *const criterion_flags[] = {"--experiment", "--estimator", "-N", "-T"};

static const char *value_of(const cell *at, criterion which, char (*buffer)[24]) {
    if (which == BY_EXPERIMENT || which == BY_ESTIMATOR)
        return which == BY_EXPERIMENT ? at->experiment->name : at->declared.method->name;
    snprintf(*buffer, sizeof *buffer, "%zu", which == BY_UNITS ? at->units : at->periods);
    return *buffer;
}

static bool refuse(const cell_selection *left, criterion which, const char *typed, problem *why) {
    enum { MOST_LISTED = 30 };
    hash_map listed = {0};
    char buffer[24];
    problem_set(why, EXIT_BAD_INPUT, "%s: '%.80s' is not one of", criterion_flags[which], typed);
    for (size_t c = 0; c < left->count && listed.count <= MOST_LISTED; c++) {
        const char *value = value_of(left->cells[c], which, &buffer);
        size_t known = listed.count;
        if (hash_map_add(&listed, hash_text((hash){0, 0}, value)) == known)
            problem_append(why, "%s %.40s", known ? "," : "", known < MOST_LISTED ? value : "...");
    }
    hash_map_free(&listed);
    return false;
}

static bool has_value(const cell_selection *left, criterion which, const char *typed) {
    char buffer[24];
    for (size_t c = 0; c < left->count; c++)
        if (text_same(typed, value_of(left->cells[c], which, &buffer)))
            return true;
    return false;
}

/* A name may itself hold a comma, so the whole is tried first. */
static bool narrow(cell_selection *left, criterion which, const char *list, arena *memory,
                   problem *why) {
    if (!list)
        return !memory->failed || NO_MEMORY(why);
    size_t count = 1, kept = 0;
    const char *const *items = has_value(left, which, list)
                                   ? &list
                                   : (const char *const *)text_split(memory, list, &count);
    if (memory->failed)
        return NO_MEMORY(why);
    for (size_t k = 0; k < count; k++)
        if (!has_value(left, which, items[k]))
            return refuse(left, which, items[k], why);
    char buffer[24];
    for (size_t c = 0; c < left->count; c++) {
        bool is_named = !count;
        for (size_t k = 0; k < count; k++)
            is_named |= text_same(items[k], value_of(left->cells[c], which, &buffer));
        if (is_named)
            left->cells[kept++] = left->cells[c];
    }
    left->count = kept;
    return true;
}

static bool narrow_size(cell_selection *left, criterion which, uint64_t size, arena *memory,
                        problem *why) {
    return narrow(left, which, size ? text_format(memory, "%" PRIu64, size) : NULL, memory, why);
}

static bool narrow_variant(cell_selection *left, const study *plan, const char *typed,
                           arena *memory, problem *why) {
    variant_list wanted;
    if (!typed || !*typed)
        return true;
    if (!variants_read(&wanted, plan, typed, memory, why))
        return LOCATED(why, "--variant: ");
    size_t kept = 0;
    for (size_t c = 0; c < left->count; c++)
        if (variants_fit(&wanted, left->cells[c]) == FITS_WHOLLY)
            left->cells[kept++] = left->cells[c];
    left->count = kept;
    return kept || BAD_INPUT(why, "--variant: none of the cells chosen has %.200s", typed);
}

static bool narrow_term(cell_selection *left, problem *why) {
    size_t kept = 0;
    for (size_t c = 0; c < left->count; c++) {
        const declaration *declared = &left->cells[c]->declared;
        if (!left->term || declaration_term(declared, left->term) < declared->terms.count)
            left->cells[kept++] = left->cells[c];
    }
    left->count = kept;
    return kept || BAD_INPUT(why, "--term: none of the cells chosen has '%.80s'", left->term);
}

bool selection_make(cell_selection *out, const study *plan, const cell_filter *wanted,
                    arena *memory, problem *why) {
    *out = (cell_selection){ARENA_NEW(memory, const cell *, plan->cell_count), plan->cell_count,
                            wanted->term};
    if (!out->cells)
        return NO_MEMORY(why);
    for (size_t c = 0; c < plan->cell_count; c++)
        out->cells[c] = &plan->cells[c];
    const panel_address *panels = &wanted->panels;
    return narrow(out, BY_EXPERIMENT, panels->experiment, memory, why) &&
           narrow(out, BY_ESTIMATOR, wanted->estimator, memory, why) &&
           narrow_size(out, BY_UNITS, panels->units, memory, why) &&
           narrow_size(out, BY_PERIODS, panels->periods, memory, why) &&
           narrow_variant(out, plan, panels->variant, memory, why) && narrow_term(out, why);
}

void selection_put_flags(const cell *at, uint64_t replication, text *out) {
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

void selection_put_csv(const cell *at, uint64_t replication, text *out) {
    const char *names[] = {at->experiment->name, at->label, at->declared.method->name};
    for (size_t k = 0; k < COUNT_OF(names); k++) {
        escape_csv(out, names[k]);
        text_put(out, ",");
    }
    text_print(out, "%zu,%zu,%" PRIu64 ",", at->units, at->periods, replication);
}

const char *selection_label(const cell *at, arena *memory) {
    return text_format(memory, "%s%s%s", declaration_estimates(&at->declared) ? "" : "Tests of ",
                       report_label(at), at->declared.long_run ? ", long run" : "");
}

const char *selection_output_name(const study *plan, const output *what) {
    if (what->kind)
        return what->kind->name;
    return what->rule.layout == LAYOUT_ESTIMATES
               ? "estimate"
               : plan->cells[what->cell].declared.findings[what->item].name;
}
