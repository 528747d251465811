#include "cli/engine_options.h"

#include "study/config/keys.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum {
    OUTPUT,
    REPLICATIONS,
    SEED,
    DRY_RUN,
    STATUS,
    QUIET,
    OVERWRITE,
    RETRACT,
    UPDATE,
    TIME_LIMIT,
    SHARD
};

static const flag flags[] = {
    [OUTPUT] = {"--output", "FILE", "the results file, in place of the config's"},
    [REPLICATIONS] = {"--replications", "S", "replications, in place of the config's"},
    [SEED] = {"--seed", "K", "the seed, in place of the config's"},
    [DRY_RUN] = {"--dry-run", NULL,
                 "list the cells and what is saved of them, and try any functions"},
    [STATUS] = {"--status", NULL, "run nothing; exit 0 if the results are complete, and 75 if not"},
    [QUIET] = {"--quiet", NULL, "show no progress"},
    [OVERWRITE] = {"--overwrite", NULL, "start again, replacing what is saved"},
    [RETRACT] = {"--retract", NULL, "drop unfinished work that the config no longer asks for"},
    [UPDATE] = {"--update", NULL, "after an edit: keep what is still asked for, and drop the rest"},
    [TIME_LIMIT] = {"--time-limit", "HH:MM:SS", "save and exit 75 after this long"},
    [SHARD] = {"--shard", "I/N", "run share I of N, for scce merge to join"},
};

const command engine_command = {
    .name = "scce_mc",
    .operands = "CONFIG [options]",
    .summary = "Runs the Monte Carlo study in CONFIG, alone or under mpirun or srun.\n"
               "The same command continues a stopped run, and computes only what is missing.\n"
               "'scce_mc replay CONFIG' runs and shows a single replication.\n"
               "Exit status: 0 done, 1 failure, 2 bad input, 75 stopped with its work saved.",
    .fewest_operands = 1,
    .most_operands = 1,
    .flags = flags,
    .flag_count = COUNT_OF(flags)};

/* Reads digits and the mark after them; false if either is missing. */
static bool take_field(const char **cursor, char mark, uint64_t *number) {
    size_t digits = strspn(*cursor, "0123456789");
    if (!digits || digits > 9 || (*cursor)[digits] != mark)
        return false;
    *number = strtoull(*cursor, NULL, 10);
    *cursor += digits + 1;
    return true;
}

static bool read_time_limit(const char *words, double *limit, problem *why) {
    const char *at = words;
    uint64_t days = 0, hours, minutes;
    double seconds;
    take_field(&at, '-', &days);
    if (!take_field(&at, ':', &hours) || !take_field(&at, ':', &minutes) || minutes > 59 ||
        !text_is_digit(*at) || !text_to_number(at, &seconds) || seconds >= 60)
        return BAD_INPUT(why, "--time-limit: '%.80s' is not HH:MM:SS or D-HH:MM:SS", words);
    *limit = (double)((days * 24 + hours) * 60 + minutes) * 60 + seconds;
    return *limit > 0 || BAD_INPUT(why, "--time-limit must be more than zero");
}

static bool read_shard(const char *words, recipe *origin, problem *why) {
    const char *at = words;
    if (take_field(&at, '/', &origin->shard) && take_field(&at, '\0', &origin->shards) &&
        origin->shard >= 1 && origin->shard <= origin->shards && origin->shards <= MOST_SHARDS)
        return true;
    return BAD_INPUT(why, "--shard: '%.80s' is not I/N with I from 1 to N, and N at most %d", words,
                     MOST_SHARDS);
}

bool engine_options_read(engine_options *out, const arguments *given, problem *why) {
    const char *const *values = given->values;
    *out = (engine_options){
        .origin = {.path = given->operands[0], .has_seed = values[SEED], .shard = 1, .shards = 1},
        .output = values[OUTPUT],
        .dry_run = values[DRY_RUN],
        .quiet = values[QUIET],
        .only_status = values[STATUS],
        .overwrites = values[OVERWRITE],
        .waived = {.unfinished = values[RETRACT],
                   .edited = values[UPDATE],
                   .replications = values[REPLICATIONS],
                   .seed = values[SEED]},
        .time_limit = INFINITY};
    size_t other = values[RETRACT] ? RETRACT : values[UPDATE] ? UPDATE : STATUS;
    if (values[OVERWRITE] && values[other])
        return BAD_INPUT(why, "--overwrite cannot go with %s", flags[other].name);
    return argument_count(given, REPLICATIONS, 1, MOST_REPLICATIONS, &out->origin.replications,
                          why) &&
           argument_count(given, SEED, 0, UINT64_MAX, &out->origin.seed, why) &&
           (!values[TIME_LIMIT] || read_time_limit(values[TIME_LIMIT], &out->time_limit, why)) &&
           (!values[SHARD] || read_shard(values[SHARD], &out->origin, why));
}

static int stem_length(const char *path) {
    const char *dot = strrchr(path, '.'), *slash = strrchr(path, '/');
    return (int)(dot && dot > (slash ? slash + 1 : path) ? (size_t)(dot - path) : strlen(path));
}

const char *engine_output_path(const engine_options *chosen, study *plan) {
    if (chosen->output)
        return chosen->output;
    const char *path = plan->output_path, *home = getenv("HOME");
    if (!path) {
        const char *slash = strrchr(plan->origin.path, '/');
        const char *name = slash ? slash + 1 : plan->origin.path;
        path = text_format(&plan->memory, "%.*s.h5", stem_length(name), name);
    } else if (home && text_starts(path, "~/")) {
        path = text_format(&plan->memory, "%s%s", home, path + 1);
    }
    if (!path || plan->origin.shards == 1)
        return path;
    return text_format(&plan->memory, "%.*s.shard-%" PRIu64 "-of-%" PRIu64 "%s", stem_length(path),
                       path, plan->origin.shard, plan->origin.shards, path + stem_length(path));
}
