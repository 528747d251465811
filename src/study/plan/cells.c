#include "study/plan/cells.h"

#include "study/plan/true_rank.h"
#include "study/simulate/draw.h"

/* Compiling finds the arguments that are out of range, which may depend on N and T. */
static bool check_design(const cell *asked, cell_group *group, problem *why) {
    arena memory = {0};
    program compiled;
    size_t line = 0;
    bool fine = program_compile(&compiled, &memory, &asked->scenario->dgp, asked->units,
                                asked->periods, true, &line, why);
    group->has_varying_spread = compiled.watch_count > 0;
    arena_free(&memory);
    if (!fine && why->status == EXIT_BAD_INPUT)
        problem_append(why, " (in [experiment %s])", asked->experiment->name);
    return fine || LOCATED(why, "%s:%zu: ", asked->experiment->path, line);
}

static bool find_group(study *plan, const cell *asked, size_t *index, problem *why) {
    hash key = draw_key(plan->origin.seed, &asked->scenario->dgp, asked->units, asked->periods);
    *index = hash_map_add(&plan->group_numbers, key);
    if (*index < plan->group_count)
        return true;
    cell_group *groups = arena_grow(&plan->memory, plan->groups, plan->group_count, sizeof *groups);
    if (!groups || *index == NOT_FOUND)
        return NO_MEMORY(why);
    plan->groups = groups;
    groups[plan->group_count++] = (cell_group){.dgp = &asked->scenario->dgp,
                                               .units = asked->units,
                                               .periods = asked->periods,
                                               .key = key,
                                               .first_asked = asked->experiment};
    return !asked->scenario->definition || check_design(asked, &groups[*index], why);
}

/* Stored results are found by these hashes, so they must not change. No test depends on the
 * pooling. */
static void identify(output *wanted, hash panels) {
    hash family = estimator_identity(wanted->method, &wanted->options, panels);
    wanted->id = wanted->estimate_id = hash_word(family, wanted->method->pooling);
    const measure *kind = wanted->kind;
    if (kind)
        wanted->id = options_hash(hash_text(kind->test ? family : wanted->id, kind->name),
                                  &wanted->options, kind->options);
    wanted->measurement_id = wanted->id;
    if (wanted->rule.layout == LAYOUT_POWER)
        wanted->id = hash_number(hash_text(wanted->id, "power"), wanted->rule.offset);
    if (wanted->rule.layout == LAYOUT_CHOICE)
        wanted->id = hash_text(wanted->id, "choice");
    if (wanted->rule.layout == LAYOUT_COUNTS)
        wanted->id = hash_text(wanted->id, "counts");
}

static size_t find_output(study *plan, output wanted) {
    cell_group *owner = &plan->groups[wanted.group];
    identify(&wanted, owner->key);
    size_t index = hash_map_add(&plan->output_numbers, wanted.id);
    if (index != plan->output_count)
        return index;
    output *outputs = arena_grow(&plan->memory, plan->outputs, index, sizeof *outputs);
    owner->outputs = arena_grow(&plan->memory, owner->outputs, owner->output_count, sizeof(size_t));
    if (plan->memory.failed)
        return NOT_FOUND;
    wanted.rows = tally_rows(&wanted.rule);
    wanted.words = tally_words(&wanted.rule);
    wanted.first_row = plan->row_count;
    wanted.first_word = plan->word_count;
    plan->row_count += wanted.rows;
    plan->word_count += wanted.words;
    plan->outputs = outputs;
    outputs[plan->output_count++] = wanted;
    owner->outputs[owner->output_count++] = index;
    return index;
}

/* The paper's designs have no ties, so only a user's can have a rank below the count of columns. */
static bool find_rank(cell *at, const cell_group *group, problem *why) {
    panel_size size = group_size(group);
    size_t rank = at->rank = estimator_columns(at->method, &at->options, &size);
    bool may_tie = at->scenario->definition && !at->method->across_units;
    if (may_tie && !estimator_has_room(at->method, &at->options, &size, rank) &&
        !true_rank(group, at, &rank, why))
        return false;
    at->identified = estimator_has_room(at->method, &at->options, &size, rank);
    at->rank = at->identified ? rank : at->rank;
    return true;
}

static output output_of(const study *plan, tally_layout layout) {
    const cell *at = &plan->cells[plan->cell_count - 1];
    const design *dgp = plan->groups[at->group].dgp;
    size_t lost = option_whole(&at->options, OPTION_AVERAGE_LAGS);
    return (output){.group = at->group,
                    .method = at->method,
                    .options = at->options,
                    .identified =
                        layout == LAYOUT_TEST ? at->rank + lost < at->periods : at->identified,
                    .rule = {.layout = layout, .regressors = dgp->regressors, .beta = dgp->beta},
                    .sharers = 1};
}

static bool add_output(study *plan, output wanted, problem *why) {
    cell *at = &plan->cells[plan->cell_count - 1];
    if (plan->output_count == MOST_OUTPUTS)
        return BAD_SETTING(why, at->experiment, NULL,
                           "a study has at most %d estimates, intervals and tests", MOST_OUTPUTS);
    size_t index = find_output(plan, wanted);
    at->outputs = arena_grow(&plan->memory, at->outputs, at->output_count, sizeof index);
    if (index == NOT_FOUND || !at->outputs)
        return NO_MEMORY(why);
    at->outputs[at->output_count++] = index;
    return true;
}

bool cells_add_measure(study *plan, const measure *kind, const option_values *options,
                       const value_item *offsets, size_t offset_count, problem *why) {
    output wanted = output_of(plan, kind->test            ? LAYOUT_TEST
                                    : kind->finds_degrees ? LAYOUT_T_INTERVALS
                                                          : LAYOUT_INTERVALS);
    wanted.kind = kind;
    wanted.options = *options;
    wanted.rule.level = options->of[OPTION_LEVEL];
    wanted.sharers += kind->test ? 0 : offset_count;
    bool added = add_output(plan, wanted, why);
    wanted.rule.layout = LAYOUT_POWER;
    for (size_t k = 0; added && k + 1 < wanted.sharers; k++) {
        wanted.rule.offset = offsets[k].number;
        added = add_output(plan, wanted, why);
    }
    return added;
}

/* What the estimator finds in the data, if anything. */
static bool add_findings(study *plan, problem *why) {
    output wanted = output_of(plan, LAYOUT_COUNTS);
    panel_size size = group_size(&plan->groups[wanted.group]);
    wanted.rule.counts = estimator_counts(wanted.method, &wanted.options);
    if (wanted.options.automatic && wanted.method->choices) {
        wanted.rule.layout = LAYOUT_CHOICE;
        wanted.rule.choices = wanted.method->choices(&wanted.options, &size);
    }
    return (!wanted.rule.counts && !wanted.rule.choices) || add_output(plan, wanted, why);
}

bool cells_add(study *plan, cell added, problem *why) {
    if (plan->cell_count == MOST_CELLS)
        return BAD_SETTING(why, added.experiment, NULL, "a study has at most %d cells", MOST_CELLS);
    if (!find_group(plan, &added, &added.group, why) ||
        !find_rank(&added, &plan->groups[added.group], why))
        return false;
    cell *cells = arena_grow(&plan->memory, plan->cells, plan->cell_count, sizeof *cells);
    if (!cells || !added.label)
        return NO_MEMORY(why);
    plan->cells = cells;
    cells[plan->cell_count++] = added;
    return add_output(plan, output_of(plan, LAYOUT_SLOPES), why) && add_findings(plan, why);
}
