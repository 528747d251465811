#include "study/plan/cost.h"

#include <stdio.h>

static work_cost own_cost(const study *plan, const output *what) {
    panel_size size = group_size(&plan->groups[what->group]);
    if (!what->identified || (what->kind ? !what->kind->cost : what->rule.layout != LAYOUT_SLOPES))
        return (work_cost){0, 0};
    work_cost whole =
        (what->kind ? what->kind->cost : estimator_cost)(what->method, &what->options, &size);
    return (work_cost){whole.nanoseconds / (double)what->sharers,
                       whole.bytes / (double)what->sharers};
}

double cost_seconds(const study *plan, size_t which) {
    const output *what = &plan->outputs[which];
    const cell_group *group = &plan->groups[what->group];
    panel_size size = group_size(group);
    size.periods += group->dgp->burn_in;
    double drawing = (1.1 * panel_values(&size) + 2000) / (double)group->output_count;
    return 1e-9 * (100 + drawing + own_cost(plan, what).nanoseconds);
}

double cost_bytes(const study *plan, const cell_group *group) {
    size_t variables = group->dgp->regressors + 1, nodes = 0;
    for (size_t i = 0; i < group->dgp->variable_count; i++)
        nodes += group->dgp->variables[i].formula.count;
    double units = (double)padded(group->units), periods = (double)group->periods;
    double block = periods * (double)variables * LANES;
    double doubles = units * (double)variables * (periods + 2) + 10 * block +
                     (periods + (double)group->dgp->burn_in) * (double)nodes / 2;
    double bytes = sizeof(double) * doubles + 0x1p21;
    double linear = projector_tier_bytes((sieve){.degree = 1}, variables, variables, group->units,
                                         group->periods);
    for (size_t i = 0; i < group->output_count; i++)
        bytes += own_cost(plan, &plan->outputs[group->outputs[i]]).bytes;
    return bytes + 3 * linear;
}

const char *cost_size_text(double bytes, char (*buffer)[32]) {
    static const char *const units[] = {"KB", "MB", "GB", "TB", "PB"};
    size_t unit = 0;
    for (bytes /= 1024; bytes >= 1000 && unit + 1 < COUNT_OF(units); unit++)
        bytes /= 1024;
    snprintf(*buffer, sizeof *buffer, "%.3g %s", bytes, units[unit]);
    return *buffer;
}

bool cost_check_memory(const study *plan, problem *why) {
    for (const cell_group *group = plan->groups; group < plan->groups + plan->group_count;
         group++) {
        double bytes = cost_bytes(plan, group);
        char needed[32], limit[32];
        if (bytes > plan->memory_limit)
            return BAD_SETTING(
                why, group->first_asked, section_setting(group->first_asked, "N"),
                "the cell N = %zu, T = %zu needs about %s of memory on each rank, but memory_limit "
                "in [run] is %s",
                group->units, group->periods, cost_size_text(bytes, &needed),
                cost_size_text(plan->memory_limit, &limit));
    }
    return true;
}
