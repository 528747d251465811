#include "study/plan/ranks.h"

#include "estimate/builtin/team.h"
#include "study/simulate/draw.h"

enum { TRIALS = 9, MOST_PROJECTED = 4000000, MOST_MULTIPLICATIONS = 200000000, AT_ONCE = 32 };

void cell_settle_rank(cell *at, size_t rank) {
    if (at->rank_in_doubt && rank < at->declared.rank_limit) {
        at->rank = rank;
        at->identified = true;
    }
    at->rank_in_doubt = false;
}

bool ranks_in_doubt(const study *plan) {
    for (size_t c = 0; c < plan->cell_count; c++)
        if (plan->cells[c].rank_in_doubt)
            return true;
    return false;
}

void ranks_copy(study *plan, const study *known) {
    for (cell *at = plan->cells; known && at < plan->cells + plan->cell_count; at++) {
        size_t which = at->rank_in_doubt
                           ? hash_map_find(&known->output_numbers, at->declared.identity)
                           : NOT_FOUND;
        const cell *twin = which == NOT_FOUND ? NULL : &known->cells[known->outputs[which].cell];
        if (twin && !twin->rank_in_doubt)
            cell_settle_rank(at, twin->rank);
    }
}

/* The first ones are enough for a look at a large panel. */
static size_t units_tried(const cell *at) {
    return smaller(at->units, padded(MOST_PROJECTED / (at->periods * larger(at->rank, 1)) + 1));
}

typedef struct {
    cell *at;
    declaration declared;
    outcome found;
    quantiles ranks;
} rank_trial;

static bool run_trials(sampler *source, hash key, rank_trial *trials, size_t count) {
    arena *memory = &source->memory;
    estimator_input input = sampler_input(source);
    team *all = team_create(memory, &input, NULL, NULL);
    for (rank_trial *one = trials; all && one < trials + count; one++) {
        one->declared = one->at->declared;
        one->declared.measure_count = 0;
        outcome_init(&one->found, &one->declared, memory);
        quantiles_init(&one->ranks, memory, TRIALS);
        team_add(all, &one->declared, &one->found);
    }
    if (!all || !team_finish(all))
        return false;
    for (size_t r = 0; r < TRIALS; r++) {
        draw_panel(source, key, r);
        if (!team_run(all, 0))
            return false;
        for (size_t k = 0; k < count; k++)
            trials[k].ranks.values[r] = (double)team_rank(all, k);
    }
    for (rank_trial *one = trials; one < trials + count; one++) {
        quantiles_reset(&one->ranks, TRIALS);
        cell_settle_rank(one->at, (size_t)quantiles_at(&one->ranks, 1, 2));
    }
    return true;
}

static bool is_worth_trying(cell *at) {
    if ((double)at->periods * (double)at->rank * (double)at->rank > MOST_MULTIPLICATIONS)
        at->rank_in_doubt = false;
    return at->rank_in_doubt;
}

/* With the later cells of its group that look at as many units. */
static bool try_from(study *plan, size_t first, problem *why) {
    const cell_group *group = &plan->groups[plan->cells[first].group];
    size_t units = units_tried(&plan->cells[first]), count = 0;
    rank_trial trials[AT_ONCE];
    for (size_t c = first; c != NOT_FOUND && count < AT_ONCE; c = plan->cells[c].next_in_group)
        if (is_worth_trying(&plan->cells[c]) && units_tried(&plan->cells[c]) == units)
            trials[count++].at = &plan->cells[c];
    sampler source;
    bool done =
        sampler_init(&source, &(sampling){group->dgp, group->units, group->periods, units, false},
                     why) &&
        (run_trials(&source, group->draws, trials, count) || NO_MEMORY(why));
    sampler_free(&source);
    return done;
}

bool ranks_try(study *plan, problem *why) {
    for (size_t c = 0; c < plan->cell_count; c++)
        if (is_worth_trying(&plan->cells[c]) && !try_from(plan, c, why))
            return false;
    return true;
}
