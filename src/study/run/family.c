#include "study/run/family.h"

enum { ROUND_VALUES = 5 << 18 };

static size_t group_of(const study *plan, uint64_t which) {
    return plan->cells[plan->outputs[which].cell].group;
}

static bool share_draws(family *all, problem *why) {
    sampling largest = {.dgp = all->members[0]->group->dgp, .most_units = SIZE_MAX};
    for (size_t m = 0; m < all->count; m++) {
        largest.units = larger(largest.units, all->members[m]->group->units);
        largest.periods = larger(largest.periods, all->members[m]->group->periods);
    }
    size_t values = padded(largest.units) * largest.periods * (largest.dgp->regressors + 1);
    all->round = smaller(larger(ROUND_VALUES / values, 1), LONGEST_SHARED_ROUND);
    bool made = true;
    for (size_t r = 0; made && r < all->round; r++)
        made = whole_panel_init(&all->wholes[r], &largest, why);
    return made;
}

bool family_init(family *all, const study *plan, const uint64_t *outputs, size_t count,
                 run_context *around, problem *why) {
    *all = (family){.output_count = count};
    all->members = ARENA_NEW(&all->memory, simulation *, count);
    if (!all->members)
        return NO_MEMORY(why);
    for (size_t first = 0, end = 0; first < count; first = end) {
        size_t group = group_of(plan, outputs[first]);
        while (end < count && group_of(plan, outputs[end]) == group)
            end++;
        simulation *added =
            simulation_create(plan, group, outputs + first, end - first, around, why);
        if (!added)
            return false;
        all->members[all->count++] = added;
        all->rows += added->rows;
    }
    return all->count < 2 || share_draws(all, why);
}

void family_free(family *all) {
    for (size_t m = 0; m < all->count; m++)
        simulation_free(all->members[m]);
    for (size_t r = 0; r < all->round; r++)
        sampler_free(&all->wholes[r].drawn);
    arena_free(&all->memory);
    *all = (family){0};
}

bool family_has(const family *all, const uint64_t *outputs, size_t count) {
    bool same = all->output_count == count;
    for (size_t m = 0; same && m < all->count; m++) {
        const simulation *work = all->members[m];
        for (size_t i = 0; i < work->output_count; i++)
            same &= work->outputs[i].what == &work->plan->outputs[*outputs++];
    }
    return same;
}

/* After an explosion each member draws for itself, since it may have none of those units. */
bool family_run(family *all, uint64_t first, size_t count, double *values, problem *why) {
    const simulation *head = all->members[0];
    const interruption *watch = &head->around->watch;
    bool is_shared = all->round > 0;
    for (size_t r = 0; is_shared && r < count; r++)
        is_shared = whole_panel_draw(&all->wholes[r], head->group->draws,
                                     study_replication(head->plan, first + r));
    for (size_t m = 0; m < all->count && !watch->happened; m++) {
        all->members[m]->wholes = is_shared ? all->wholes : NULL;
        if (!simulation_compute(all->members[m], first, count, why))
            return false;
    }
    for (size_t m = 0, row = 0; m < all->count && !watch->happened;
         row += all->members[m++]->rows) {
        const simulation *work = all->members[m];
        simulation_tally(work, count);
        for (size_t r = 0; values && r < count; r++)
            memcpy(values + r * all->rows + row, work->values + r * work->rows,
                   work->rows * sizeof *values);
    }
    return true;
}
