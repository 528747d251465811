/* scce panel: one replication's data. */
#include "cli/commands.h"
#include "cli/program.h"
#include "format/escape.h"
#include "study/config/keys.h"
#include "study/plan/cost.h"
#include "study/plan/load.h"
#include "study/plan/review.h"
#include "study/run/simulation.h"

#include <inttypes.h>

enum { EXPERIMENT, UNITS, PERIODS, REPLICATION, VARIANT, SEED, FACTORS };

static const flag flags[] = {
    [EXPERIMENT] = {"--experiment", "NAME", "the experiment, if the config has several"},
    [UNITS] = {"-N", "n", "the number of units"},
    [PERIODS] = {"-T", "t", "the number of periods"},
    [REPLICATION] = {"--replication", "r", "the replication, from 1"},
    [VARIANT] = {"--variant", "LABEL", "the design, if the experiment has several: pi=0.5"},
    [SEED] = {"--seed", "K", "the seed, if the run was given one"},
    [FACTORS] = {"--factors", NULL, "add a column for each true factor"},
};

static bool find_experiment(const study *plan, const char *name, const section **found,
                            problem *why) {
    const section *first = plan->cells->experiment;
    *found = name ? config_section(&plan->file, SECTION_EXPERIMENT, name)
             : first == plan->cells[plan->cell_count - 1].experiment ? first
                                                                     : NULL;
    if (*found)
        return true;
    problem_set(why, EXIT_BAD_INPUT, "%s: --experiment must be one of", plan->origin.path);
    for (size_t i = 0, listed = 0; i < plan->file.count; i++)
        if (plan->file.sections[i].kind == SECTION_EXPERIMENT)
            problem_append(why, "%s %s", listed++ ? "," : "", plan->file.sections[i].name);
    return false;
}

/* Without --variant, an experiment's first design is taken, and that is said. */
static const cell *find_cell(const study *plan, const section *experiment, const uint64_t *size,
                             const char *variant, problem *why) {
    const cell *found = NULL;
    const cell *listed = NULL;
    text known = {0};
    for (const cell *at = plan->cells; at < plan->cells + plan->cell_count; at++) {
        if (at->experiment != experiment || at->units != size[0] || at->periods != size[1])
            continue;
        if (!listed || at->scenario != listed->scenario)
            text_list(&known, at->scenario->label);
        listed = at;
        if (!found &&
            (!variant || text_same(variant, at->scenario->label) || text_same(variant, at->label)))
            found = at;
    }
    if (!listed)
        problem_set(why, EXIT_BAD_INPUT,
                    "[experiment %s] has no cell with N = %" PRIu64 ", T = %" PRIu64,
                    experiment->name, size[0], size[1]);
    else if (!found)
        problem_set(why, EXIT_BAD_INPUT, "--variant: [experiment %s] has %s", experiment->name,
                    known.length ? text_string(&known) : "only one design");
    else if (!variant && *found->scenario->label)
        program_say("this is the variant %s; --variant chooses among %s", found->scenario->label,
                    text_string(&known));
    text_free(&known);
    return found;
}

static void put_header(const design *dgp, bool with_factors, text *out) {
    text_put(out, "unit,time,y");
    for (size_t j = 1; j <= dgp->regressors; j++)
        text_print(out, ",x%zu", j);
    for (size_t v = 0; with_factors && v < dgp->variable_count; v++)
        if (dgp->variables[v].varies == SCOPE_TIME)
            text_print(out, ",%s", dgp->variables[v].name);
    text_put(out, "\n");
}

static bool print_panel(const simulation *work, size_t factors, text *out, problem *why) {
    const scce_panel *panel = work->drawn.panel;
    size_t periods = panel->periods;
    for (size_t unit = 0; unit < panel->units; unit++) {
        const double *values =
            panel_block(panel, panel->patterns, unit / LANES, NULL) + unit % LANES;
        for (size_t t = 0; t < periods; t++) {
            text_print(out, "%zu,%zu", unit + 1, t + 1);
            for (size_t v = 0; v < panel->variables + factors; v++) {
                text_put(out, ",");
                escape_csv_number(
                    out, v < panel->variables
                             ? values[(v * periods + t) * LANES]
                             : work->drawn.compiled.factors[(v - panel->variables) * periods + t]);
            }
            text_put(out, "\n");
        }
        if (!program_flush(out, why))
            return false;
    }
    return true;
}

static bool replay(const study *plan, const cell *at, uint64_t replication, bool with_factors,
                   text *out, problem *why) {
    simulation *work = simulation_create(plan, at->group, NULL, 0, why);
    if (!work)
        return false;
    const design *dgp = &at->scenario->dgp;
    size_t fault = draw_find_fault(&work->drawn, work->group->key, replication - 1);
    if (fault != SIZE_MAX)
        program_say("%s is %snot finite in this replication; %s are left empty",
                    design_fault_name(dgp, fault), dgp->has_lags ? "explosive or " : "",
                    dgp->has_lags ? "values that are not finite" : "such values");
    put_header(dgp, with_factors, out);
    bool done = print_panel(work, with_factors ? work->drawn.compiled.factor_count : 0, out, why);
    simulation_free(work);
    return done;
}

static bool run_panel(const arguments *given, text *out, problem *why) {
    recipe origin = {
        .path = given->operands[0], .has_seed = given->values[SEED], .shard = 1, .shards = 1};
    uint64_t size[2] = {0, 0}, replication = 1;
    for (size_t which = UNITS; which <= REPLICATION; which++)
        if (!argument_required(given, which, why) ||
            !argument_count(given, which, 1, MOST_REPLICATIONS,
                            which == REPLICATION ? &replication : &size[which - UNITS], why))
            return false;
    study *plan = argument_count(given, SEED, 0, UINT64_MAX, &origin.seed, why)
                      ? study_load(&origin, why)
                      : NULL;
    const section *experiment;
    const cell *at = NULL;
    if (plan && cost_check_memory(plan, why) &&
        find_experiment(plan, given->values[EXPERIMENT], &experiment, why))
        at = find_cell(plan, experiment, size, given->values[VARIANT], why);
    remarks said = {0};
    if (at && !study_review(plan, &said, why))
        at = NULL;
    program_remark(&said, 0, false);
    arena_free(&said.memory);
    bool done = at && replay(plan, at, replication, given->values[FACTORS], out, why);
    study_free(plan);
    return done;
}

const command panel_command = {.name = "scce panel",
                               .operands =
                                   "CONFIG --experiment NAME -N n -T t --replication r [options]",
                               .summary = "Print one replication's panel as CSV.",
                               .fewest_operands = 1,
                               .most_operands = 1,
                               .flags = flags,
                               .flag_count = COUNT_OF(flags),
                               .run = run_panel};
