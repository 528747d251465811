#include "study/plan/families.h"

#include "study/plan/cost.h"
#include "study/simulate/identity.h"
#include "study/simulate/reading.h"

#include <stdlib.h>

/* A family's replication is saved whole or not at all, and all its workspaces are held at once. So
 * a group joins only if drawing is a fair part of its time. */
static const double least_drawing_share = 0.05, most_family_bytes = 256e6;

typedef struct {
    hash kin; /* the design, and any size that its corners cannot differ in */
    size_t group, units, periods, last;
    double bytes;
} candidate;

static int longest_first(const void *first, const void *second) {
    const candidate *a = first, *b = second;
    if (!hash_equal(a->kin, b->kin))
        return memcmp(&a->kin, &b->kin, sizeof a->kin);
    if (a->periods != b->periods)
        return a->periods > b->periods ? -1 : 1;
    return (a->units < b->units) - (a->units > b->units);
}

/* A user's function and a mask each need more of a draw than its panel. */
static bool may_join(const study *plan, const cell_group *group) {
    double seconds = 0;
    for (size_t i = 0; i < group->output_count; i++) {
        if (plan->cells[plan->outputs[group->outputs[i]].cell].declared.method->estimate)
            return false;
        seconds += cost_seconds(plan, group->outputs[i]);
    }
    return !group->is_unbalanced && !group->dgp->outside_count &&
           cost_drawing_seconds(group) >= least_drawing_share * seconds;
}

static bool adopt(study *plan, candidate *head, const candidate *child) {
    cell_group *larger_one = &plan->groups[head->group], *own = &plan->groups[child->group];
    if (larger_one->head != head->group || own->units > larger_one->units ||
        own->periods > larger_one->periods ||
        head->bytes + child->bytes > fmin(most_family_bytes, plan->memory_limit))
        return false;
    own->head = head->group;
    head->last = plan->groups[head->last].next_in_family = child->group;
    head->bytes += child->bytes;
    return true;
}

bool families_form(study *plan) {
    enum { MOST_HEADS_TRIED = 100 };
    arena memory = {0};
    candidate *all = ARENA_NEW(&memory, candidate, plan->has_common_draws ? plan->group_count : 0);
    size_t count = 0;
    for (size_t g = 0; all && g < plan->group_count; g++) {
        cell_group *group = &plan->groups[g];
        group->head = g;
        group->next_in_family = NOT_FOUND;
        scope corners = plan->has_common_draws ? design_corners(group->dgp) : SCOPE_CONSTANT;
        if (corners && may_join(plan, group))
            all[count++] =
                (candidate){panel_key(0, group->dgp, corners & SCOPE_UNIT ? 0 : group->units,
                                      corners & SCOPE_TIME ? 0 : group->periods),
                            g,
                            group->units,
                            group->periods,
                            g,
                            cost_bytes(plan, group)};
    }
    if (count)
        qsort(all, count, sizeof *all, longest_first);
    for (size_t k = 0, first = 0; k < count; k++) {
        first = hash_equal(all[k].kin, all[first].kin) ? first : k;
        size_t head = first;
        while (head < smaller(k, first + MOST_HEADS_TRIED) && !adopt(plan, &all[head], &all[k]))
            head++;

        /* A head's panel is held twice: as drawn, and where it would be centred. */
        all[k].bytes *= 2;
    }
    arena_free(&memory);
    return all != NULL;
}
