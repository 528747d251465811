#include "study/plan/cells.h"

#include "study/simulate/identity.h"
#include "study/simulate/slice.h"
#include "study/simulate/stages.h"

/* Compiling finds the arguments that are out of range, which may depend on N and T. */
static bool check_design(const cell *asked, cell_group *group, problem *why) {
    arena memory = {0};
    program compiled;
    size_t line = 0;
    bool fine = program_compile(&compiled, &memory, &asked->scenario->dgp, asked->units,
                                asked->periods, true, &line, why);
    for (size_t p = 0; fine && staging_program(&compiled, p); p++)
        group->has_varying_spread |= staging_program(&compiled, p)->watch_count > 0;
    group->stage_count = fine ? compiled.ahead->count : 0;
    group->stage_bytes = fine ? staging_bytes(compiled.ahead) : 0;
    arena_free(&memory);
    if (!fine && why->status == EXIT_BAD_INPUT)
        problem_append(why, " (in [experiment %s])", asked->experiment->name);
    return fine || LOCATED(why, "%s:%zu: ", asked->experiment->path, line);
}

static size_t guess_patterns(const design *dgp, size_t units, size_t periods) {
    enum { FEW = 4 };
    if (!design_has_mask(dgp))
        return design_gappy_data(dgp, units, periods) ? smaller(units, periods) : 1;
    scope chance = slice_chance(dgp, design_mask(dgp));
    return smaller(units, chance == SCOPE_OBSERVATION ? units
                          : chance                    ? larger(periods / 3, FEW)
                                                      : FEW);
}

bool cells_find_group(study *plan, cell *asked, problem *why) {
    const design *dgp = &asked->scenario->dgp;
    hash key = panel_key(plan->origin.seed, dgp, asked->units, asked->periods);
    asked->group = hash_map_add(&plan->group_numbers, key);
    if (asked->group < plan->group_count)
        return true;
    if (asked->group == NOT_FOUND || !memory_reserve(&plan->groups, &plan->group_capacity,
                                                     plan->group_count + 1, sizeof(cell_group)))
        return NO_MEMORY(why);
    plan->groups[plan->group_count++] =
        (cell_group){.dgp = dgp,
                     .units = asked->units,
                     .periods = asked->periods,
                     .draws = draw_key(plan->origin.seed, dgp, asked->units, asked->periods),
                     .patterns = guess_patterns(dgp, asked->units, asked->periods),
                     .key = key,
                     .is_unbalanced = design_is_unbalanced(dgp, asked->units, asked->periods),
                     .first_cell = NOT_FOUND};
    return !asked->scenario->definition || check_design(asked, &plan->groups[asked->group], why);
}

static size_t find_output(study *plan, output wanted) {
    cell_group *owner = &plan->groups[plan->cells[wanted.cell].group];
    size_t index = hash_map_add(&plan->output_numbers, wanted.id);
    if (index != plan->output_count)
        return index;
    owner->outputs = arena_grow(&plan->memory, owner->outputs, owner->output_count, sizeof(size_t));
    if (!owner->outputs ||
        !memory_reserve(&plan->outputs, &plan->output_capacity, index + 1, sizeof wanted))
        return NOT_FOUND;
    wanted.rows = tally_rows(&wanted.rule);
    wanted.words = tally_words(&wanted.rule);
    wanted.first_row = plan->row_count;
    wanted.first_word = plan->word_count;
    plan->row_count += wanted.rows;
    plan->word_count += wanted.words;
    plan->outputs[plan->output_count++] = wanted;
    owner->outputs[owner->output_count++] = index;
    return index;
}

/* Of the last cell. Stored results are found by these ids, so they must not change. */
static output output_of(const study *plan, tally_layout layout, hash id) {
    const named_numbers *terms = &plan->cells[plan->cell_count - 1].declared.terms;
    return (output){.id = id,
                    .cell = plan->cell_count - 1,
                    .rule = {.layout = layout, .terms = terms->count, .truths = terms->values},
                    .sharers = 1};
}

static bool add_output(study *plan, output wanted, problem *why) {
    cell *at = &plan->cells[wanted.cell];
    if (plan->output_count == MOST_OUTPUTS)
        return BAD_SETTING(why, at->experiment, NULL,
                           "a study has at most %d estimates, intervals and tests", MOST_OUTPUTS);
    size_t index = find_output(plan, wanted);
    at->outputs[at->output_count++] = index;
    return index != NOT_FOUND || NO_MEMORY(why);
}

static bool add_findings(study *plan, const declaration *declared, problem *why) {
    for (size_t k = 0, count; k < declared->finding_count; k += count) {
        const finding *first = &declared->findings[k];
        bool alone = first->choices || first->stands_alone;
        hash id = hash_text(declared->identity, first->choices ? "choice" : "counts");
        output wanted = output_of(plan, first->choices ? LAYOUT_CHOICE : LAYOUT_COUNTS,
                                  first->stands_alone ? hash_text(id, first->name) : id);
        count = alone ? 1 : declaration_own_findings(declared) - k;
        wanted.item = k;
        wanted.rule.choices = first->choice_count;
        wanted.rule.counts = first->choices ? 0 : count;
        if (!add_output(plan, wanted, why))
            return false;
    }
    return true;
}

static bool add_measure(study *plan, const declaration *declared, size_t item,
                        const key_values *offsets, problem *why) {
    const declared_measure *asked = &declared->measures[item];
    const measure *kind = asked->kind;
    output wanted = output_of(plan,
                              kind->is_test         ? LAYOUT_TEST
                              : kind->finds_degrees ? LAYOUT_T_INTERVALS
                                                    : LAYOUT_INTERVALS,
                              asked->identity);
    wanted.kind = kind;
    wanted.item = item;
    wanted.rule.level = asked->options.of[OPTION_LEVEL];
    wanted.sharers += kind->is_test ? 0 : offsets->count;
    bool added = add_output(plan, wanted, why);
    wanted.rule.layout = LAYOUT_POWER;
    for (size_t k = 0; added && k + 1 < wanted.sharers; k++) {
        wanted.rule.offset = offsets->items[k].number;
        wanted.id = hash_number(hash_text(asked->identity, "power"), wanted.rule.offset);
        added = add_output(plan, wanted, why);
    }
    return added;
}

static void join_group(study *plan, size_t index) {
    cell_group *group = &plan->groups[plan->cells[index].group];
    *(group->first_cell == NOT_FOUND ? &group->first_cell
                                     : &plan->cells[group->last_cell].next_in_group) = index;
    group->last_cell = index;
    plan->cells[index].next_in_group = NOT_FOUND;
}

bool cells_add(study *plan, const cell *added, const key_values *offsets, problem *why) {
    if (plan->cell_count == MOST_CELLS)
        return BAD_SETTING(why, added->experiment, NULL, "a study has at most %d cells",
                           MOST_CELLS);
    const declaration *declared = &added->declared;
    size_t *outputs =
        ARENA_NEW(&plan->memory, size_t,
                  1 + declared->finding_count + declared->measure_count * (1 + offsets->count));
    if (plan->memory.failed ||
        !memory_reserve(&plan->cells, &plan->cell_capacity, plan->cell_count + 1, sizeof *added))
        return NO_MEMORY(why);
    cell *at = &plan->cells[plan->cell_count];
    *at = *added;
    at->outputs = outputs;
    at->rank = declared->rank;
    at->identified = at->rank < declared->rank_limit;

    /* The paper's designs have no ties, and the trial has no averages from outside. */
    at->rank_in_doubt = !at->identified && declared->may_tie && at->scenario->definition &&
                        !at->scenario->dgp.outside_count;
    join_group(plan, plan->cell_count++);
    bool fine = !declaration_estimates(declared) ||
                (add_output(plan, output_of(plan, LAYOUT_ESTIMATES, declared->identity), why) &&
                 add_findings(plan, declared, why));
    for (size_t m = 0; fine && m < declared->measure_count; m++)
        fine = add_measure(plan, declared, m, offsets, why);
    return fine;
}
