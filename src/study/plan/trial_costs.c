#include "study/plan/trial_costs.h"

#include "estimate/builtin/foresight.h"
#include "study/plan/cost.h"
#include "study/simulate/draw.h"

static bool try_cell(const cell_group *group, cell *at, problem *why) {
    sampler source;
    bool made = sampler_init(
        &source, &(sampling){group->dgp, group->units, group->periods, group->units, false}, why);
    if (made && source.is_ready && draw_panel(&source, group->draws, 0)) {
        estimator_input input = sampler_input(&source);
        double nanoseconds =
            foresight_nanoseconds(&input, at->declared.method, &at->declared.options);
        if (nanoseconds > 0)
            cost_correct(at, 1e-9 * nanoseconds);
    }
    sampler_free(&source);
    return made;
}

bool trial_costs_find(study *plan, problem *why) {
    for (cell *at = plan->cells; at < plan->cells + plan->cell_count; at++)
        if (at->identified && foresight_is_needed(at->declared.method) &&
            !try_cell(&plan->groups[at->group], at, why))
            return false;
    return true;
}
