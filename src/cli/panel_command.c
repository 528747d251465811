/* scce panel: one replication's data. */
#include "cli/commands.h"
#include "cli/program.h"

#include "study/plan/cost.h"
#include "study/plan/load.h"
#include "study/run/export.h"

enum { EXPERIMENT, UNITS, PERIODS, REPLICATION, VARIANT, SEED, FACTORS, VARIABLES };

static const flag flags[] = {
    [EXPERIMENT] = {"--experiment", "NAME", "the experiment, if the config has several"},
    [UNITS] = {"-N", "n", "the number of units"},
    [PERIODS] = {"-T", "t", "the number of periods"},
    [REPLICATION] = {"--replication", "r", "the replication, from 1"},
    [VARIANT] = {"--variant", "LABEL", "the design, if the experiment has several: pi=0.5"},
    [SEED] = {"--seed", "K", "the seed, if the run was given one"},
    [FACTORS] = {"--factors", NULL, "add a column for each true factor"},
    [VARIABLES] = {"--variables", "LIST", "add a column for each of these variables of the design"},
};

static bool print_panel(const frame *sheet, text *out, problem *why) {
    frame_csv_heading(sheet, out);
    for (size_t row = 0; row < sheet->row_count; row++) {
        frame_csv_row(sheet, row, out);
        if (out->length > 1 << 16 && !program_flush(out, why))
            return false;
    }
    return true;
}

static bool run_panel(const arguments *given, text *out, problem *why) {
    const char *const *values = given->values;
    recipe origin = {.path = given->operands[0], .has_seed = values[SEED], .shard = 1, .shards = 1};
    export_request asked = {.where = {.experiment = values[EXPERIMENT], .variant = values[VARIANT]},
                            .with_factors = values[FACTORS],
                            .variables = values[VARIABLES]};
    uint64_t *counts[] = {[UNITS] = &asked.where.units,
                          [PERIODS] = &asked.where.periods,
                          [REPLICATION] = &asked.replication};
    for (size_t which = UNITS; which <= REPLICATION; which++)
        if (!argument_required(given, which, why) ||
            !argument_count(given, which, 1, MOST_REPLICATIONS, counts[which], why))
            return false;
    study *plan = argument_count(given, SEED, 0, UINT64_MAX, &origin.seed, why)
                      ? study_load(&origin, why)
                      : NULL;
    remarks said = {0};
    frame sheet = {0};
    bool drawn =
        plan && cost_check_memory(plan, why) && export_panel(plan, &asked, &sheet, &said, why);
    program_remark(&said, 0, false);
    bool done = drawn && print_panel(&sheet, out, why);
    arena_free(&sheet.memory);
    arena_free(&said.memory);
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
