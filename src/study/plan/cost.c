#include "study/plan/cost.h"

#include "estimate/builtin/team.h"

#include <stdio.h>

static work_cost own_cost(const study *plan, const output *what) {
    work_cost whole = {0, 0};
    if (output_is_identified(plan, what) && (what->kind || what->rule.layout == LAYOUT_ESTIMATES))
        whole =
            what->kind ? output_measure(plan, what)->cost : plan->cells[what->cell].declared.cost;
    return (work_cost){whole.nanoseconds / (double)what->sharers,
                       whole.bytes / (double)what->sharers};
}

double cost_drawing_seconds(const cell_group *group) {
    panel_size size = group_size(group);
    size.periods += group->dgp->burn_in;
    return 1e-9 * (1.1 * panel_values(&size) + 2000 + 0.2 * group->stage_bytes);
}

/* Each further pattern of gaps has a basis of its own. */
static double pattern_nanoseconds(const cell_group *group, const declaration *declared) {
    double columns = (double)declared->rank;
    bool has_bases = declared->method->steps && !declared->method->across_units;
    return has_bases * (double)(group->patterns - 1) * (double)group->periods *
           (10 + columns * (3 + 0.1 * columns));
}

double cost_seconds(const study *plan, size_t which) {
    const output *what = &plan->outputs[which];
    const cell *at = &plan->cells[what->cell];
    const cell_group *group = &plan->groups[at->group];
    double drawing = cost_drawing_seconds(group) * (group->head == at->group ? 1 : 0.3);
    double patterns =
        what->rule.layout == LAYOUT_ESTIMATES ? pattern_nanoseconds(group, &at->declared) : 0;
    return drawing / (double)group->output_count +
           1e-9 * (100 + own_cost(plan, what).nanoseconds + patterns);
}

void cost_correct(cell *at, double seconds) {
    declaration *declared = &at->declared;
    double ratio = 1e9 * seconds / declared->cost.nanoseconds;
    declared->cost.nanoseconds *= ratio;
    for (size_t m = 0; m < declared->measure_count; m++)
        declared->measures[m].cost.nanoseconds *= ratio;
}

/* An arena adds about a hundred bytes to each of its pieces. */
double cost_plan_bytes(const study *plan) {
    double bytes =
        20e3 * (double)plan->file.count + 1e3 * (double)plan->scenario_count +
        (double)(plan->group_count * (sizeof(cell_group) + 400) +
                 plan->cell_count * (sizeof(cell) + 250) +
                 plan->output_count * (sizeof(output) + 150) + plan->word_count * sizeof(int64_t));
    for (size_t c = 0; c < plan->cell_count; c++)
        bytes += 2.0 * sizeof(declared_measure) * (double)plan->cells[c].declared.measure_count;
    for (size_t i = 0; i < plan->origin.attachment_count; i++)
        bytes += 3 * (double)plan->origin.attachments[i].length;
    return bytes;
}

double cost_bytes(const study *plan, const cell_group *group) {
    size_t variables = group->dgp->regressors + 1, nodes = 0;
    for (size_t i = 0; i < group->dgp->variable_count; i++)
        nodes += group->dgp->variables[i].formula.count;
    double units = (double)padded(group->units), periods = (double)group->periods;
    double block = periods * (double)variables * LANES;
    double doubles = units * (double)variables * (periods + 2) + 10 * block +
                     (periods + (double)group->dgp->burn_in) * (double)nodes / 2;
    panel_size size = group_size(group);

    /* The observed cells are copied, with their rows' numbers, and rare patterns take whole blocks
     * of moments. */
    if (group->is_unbalanced || size.outside)
        doubles += units * periods * (double)(variables + 2 * size.outside + 3);
    double bytes = sizeof(double) * doubles + group->stage_bytes + 0x1p21;
    size.units += (LANES - 1) * (size.patterns - 1);
    for (size_t i = 0; i < group->output_count; i++)
        bytes += own_cost(plan, &plan->outputs[group->outputs[i]]).bytes;
    return bytes + team_bytes(&size);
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
        const section *first_asked = plan->cells[group->first_cell].experiment;
        char needed[32], limit[32];
        if (bytes > plan->memory_limit)
            return BAD_SETTING(
                why, first_asked, section_setting(first_asked, "N"),
                "the cell N = %zu, T = %zu needs about %s of memory on each rank, but memory_limit "
                "in [run] is %s",
                group->units, group->periods, cost_size_text(bytes, &needed),
                cost_size_text(plan->memory_limit, &limit));
    }
    return true;
}
