/* scce panel: some replications' data. */
#include "cli/commands.h"
#include "cli/program.h"
#include "cli/ranges.h"
#include "cli/saved_copy.h"
#include "study/replay/panels.h"

#include <inttypes.h>

enum { EXPERIMENT, UNITS, PERIODS, REPLICATION, VARIANT, SEED, FACTORS, VARIABLES };

static const flag flags[] = {
    [EXPERIMENT] = {"--experiment", "NAME", "the experiment, if the config has several"},
    [UNITS] = {"-N", "n", "the number of units"},
    [PERIODS] = {"-T", "t", "the number of periods"},
    [REPLICATION] = {"--replication", "r",
                     "the replication, from 1; or several, as in 1-20 or 3,7"},
    [VARIANT] = {"--variant", "LABEL", "the design, if the experiment has several: pi=0.5"},
    [SEED] = {"--seed", "K", "with a config: the seed, if the run was given one"},
    [FACTORS] = {"--factors", NULL, "add a column for each true factor"},
    [VARIABLES] = {"--variables", "LIST", "add a column for each of these variables of the design"},
};

static bool flush(void *context, text *out, problem *why) {
    (void)context;
    return program_flush(out, why);
}

static bool run_panel(const arguments *given, text *out, problem *why) {
    const char *const *values = given->values;
    recipe origin = {.path = given->operands[0], .has_seed = values[SEED], .shard = 1, .shards = 1};
    export_request each = {.where = {.experiment = values[EXPERIMENT], .variant = values[VARIANT]},
                           .with_factors = values[FACTORS],
                           .variables = values[VARIABLES]};
    uint64_t *counts[] = {[UNITS] = &each.where.units, [PERIODS] = &each.where.periods};
    for (size_t which = UNITS; which <= PERIODS; which++)
        if (!argument_required(given, which, why) ||
            !argument_count(given, which, 1, MOST_REPLICATIONS, counts[which], why))
            return false;
    remarks said = {0};
    replication_list wanted;
    study_source source = {0};
    saved_copy copy = {0};
    saved_copy_offer(&copy, &origin);
    bool done = argument_ranges(given, REPLICATION, &said.memory, &wanted, why) &&
                argument_count(given, SEED, 0, UINT64_MAX, &origin.seed, why) &&
                source_open(&source, &origin, why);
    saved_copy_close(&copy, source.plan);
    for (size_t k = 0; done && source.is_saved && k < wanted.count; k++)
        if (wanted.items[k].last > source.plan->origin.replications)
            REMARK(&said, REMARK_DATA, "the study in %s ends with replication %" PRIu64,
                   origin.path, source.plan->origin.replications);
    done = done && panels_write(source.plan,
                                &(panels_request){each, wanted.items, wanted.count, !wanted.is_lone,
                                                  flush, NULL},
                                out, &said, why);
    program_remark(&said, 0, false);
    arena_free(&said.memory);
    source_close(&source);
    return done;
}

const command panel_command = {
    .name = "scce panel",
    .operands = "CONFIG|FILE.h5 --experiment NAME -N n -T t --replication r [options]",
    .summary = "Print the panels of some replications as CSV.",
    .fewest_operands = 1,
    .most_operands = 1,
    .flags = flags,
    .flag_count = COUNT_OF(flags),
    .run = run_panel};
