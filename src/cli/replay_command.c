/* scce replay: which replications failed or erred most, and one of them in full. */
#include "cli/replay_command.h"

#include "cli/commands.h"
#include "cli/program.h"
#include "cli/saved_copy.h"
#include "files/output_file.h"
#include "study/replay/listings.h"
#include "study/replay/panels.h"

enum {
    REPLICATION,
    EXPERIMENT,
    VARIANT,
    ESTIMATOR,
    UNITS,
    PERIODS,
    FORMAT,
    SEED,
    FAILED, /* from here on, not in scce_mc */
    WORST,
    TERM,
    PANEL
};

static const flag flags[] = {
    [REPLICATION] = {"--replication", "r", "show this one in full; from 1, or as in 1-20 or 3,7"},
    [EXPERIMENT] = {"--experiment", "LIST", "only these experiments"},
    [VARIANT] = {"--variant", "LIST", "only these variants, such as pi=0.5"},
    [ESTIMATOR] = {"--estimator", "LIST", "only these estimators"},
    [UNITS] = {"-N", "n", "only this number of units"},
    [PERIODS] = {"-T", "t", "only this number of periods"},
    [FORMAT] = {"--format", "F", "text (the default) or csv"},
    [SEED] = {"--seed", "K", "with a config: the seed, if the run was given one"},
    [FAILED] = {"--failed", NULL, "list the failed replications, with their causes"},
    [WORST] = {"--worst", "K", "list the K largest errors"},
    [TERM] = {"--term", "X", "with --worst: the errors of this term alone, such as x2"},
    [PANEL] = {"--panel", "FILE", "with --replication: write its panel as CSV"},
};

static bool open_job(replay_job *job, const arguments *given,
                     bool (*open)(study_source *, const recipe *, problem *), problem *why) {
    static const char *const formats[] = {"text", "csv", NULL};
    const char *const *values = given->values;
    recipe origin = {.path = given->operands[0], .has_seed = values[SEED], .shard = 1, .shards = 1};
    cell_filter wanted = {
        {values[EXPERIMENT], values[VARIANT], 0, 0}, values[ESTIMATOR], values[TERM]};
    int format = 0;
    bool read = argument_choice(given, FORMAT, formats, &format, why) &&
                argument_count(given, SEED, 0, UINT64_MAX, &origin.seed, why) &&
                argument_count(given, UNITS, 1, MOST_REPLICATIONS, &wanted.panels.units, why) &&
                argument_count(given, PERIODS, 1, MOST_PERIODS, &wanted.panels.periods, why) &&
                (values[FAILED] || values[WORST] ||
                 argument_ranges(given, REPLICATION, &job->memory, &job->replications, why));
    job->as_csv = format;
    saved_copy copy = {0};
    saved_copy_offer(&copy, &origin);
    bool opened = read && open(&job->source, &origin, why);
    saved_copy_close(&copy, job->source.plan);
    return opened &&
           focus_make(&job->chosen, job->source.plan, origin.path, &wanted, &job->memory, why);
}

bool replay_open_config(replay_job *job, const arguments *given, problem *why) {
    if (output_meant(&job->memory, given->operands[0]))
        return BAD_INPUT(why,
                         "%s holds results, whose stored code is never run; name the config, or "
                         "use scce replay",
                         given->operands[0]);
    return open_job(job, given, source_open_config, why);
}

bool replay_show(replay_job *job, pile_host *host, int (*should_stop)(void *context), text *out,
                 problem *why) {
    return rerun(&(rerun_request){.source = &job->source,
                                  .chosen = &job->chosen,
                                  .ranges = job->replications.items,
                                  .range_count = job->replications.count,
                                  .as_csv = job->as_csv,
                                  .said = &job->said,
                                  .host = host,
                                  .should_stop = should_stop,
                                  .flush = program_flush},
                 out, why);
}

void replay_close(replay_job *job) {
    program_remark(&job->said, 0, false);
    source_close(&job->source);
    arena_free(&job->said.memory);
    arena_free(&job->memory);
}

static bool check_panel_place(const replay_job *job, const char *path, problem *why) {
    const cell *first = job->chosen.cells[0];
    const study_source *source = &job->source;
    for (size_t c = 1; c < job->chosen.count; c++) {
        const cell *at = job->chosen.cells[c];
        if (at->group != first->group)
            return BAD_INPUT(why, "the cells chosen have different panels; give %s",
                             at->experiment != first->experiment ? "--experiment"
                             : at->units != first->units         ? "-N"
                             : at->periods != first->periods     ? "-T"
                                                                 : "--variant");
    }
    if (output_same_file(path, source->path) ||
        (source->is_saved && (output_same_file(path, source->saved.path) ||
                              output_same_file(path, source->saved.journal_path))))
        return BAD_INPUT(why, "%s is the input, which is never overwritten", path);
    return output_check(path, why);
}

static bool drain(void *file, text *out, problem *why) {
    (void)out, (void)why;
    output_drain(file);
    return true;
}

/* With all that an estimator may have been given: the factors, what is averaged from outside the
 * model, and a function's inputs. */
static bool write_panel(replay_job *job, const char *path, problem *why) {
    const cell *first = job->chosen.cells[0];
    const design *dgp = &first->scenario->dgp;
    text inputs = {0};
    for (size_t k = 0; k < dgp->outside_count; k++)
        text_list(&inputs, dgp->variables[dgp->outside[k]].name);
    for (size_t c = 0; c < job->chosen.count; c++)
        for (size_t k = 0; k < job->chosen.cells[c]->declared.input_count; k++)
            text_list(&inputs, job->chosen.cells[c]->declared.inputs[k].name);
    output_file file;
    panels_request asked = {
        .each = {.where = {first->experiment->name, first->label, first->units, first->periods},
                 .with_factors = true,
                 .variables = inputs.length ? text_string(&inputs) : NULL},
        .ranges = job->replications.items,
        .range_count = job->replications.count,
        .is_numbered = !job->replications.is_lone,
        .flush = drain,
        .context = &file};
    bool done = output_start(&file, path, why);
    if (done) {
        problem ignored;
        done = panels_write(job->source.plan, &asked, &file.pending, &job->said, why);
        file.pending.failed |= !done;
        done = output_finish(&file, done ? why : &ignored) && done;
    }
    text_free(&inputs);
    return done;
}

static void tell_of_wait(double seconds) {
    if (seconds > 3)
        program_say("the study keeps only summaries, so its replications are computed again, in "
                    "roughly %.0f s; -N, -T and --estimator choose fewer",
                    seconds);
}

static bool check_flags(const arguments *given, problem *why) {
    const char *const *values = given->values;
    if (!!values[FAILED] + !!values[WORST] + !!values[REPLICATION] != 1)
        return BAD_INPUT(why, "give one of --failed, --worst K and --replication r");
    if (values[TERM] && !values[WORST])
        return BAD_INPUT(why, "--term goes with --worst");
    return !values[PANEL] || values[REPLICATION] ||
           BAD_INPUT(why, "--panel goes with --replication");
}

static bool run_replay(const arguments *given, text *out, problem *why) {
    const char *panel = given->values[PANEL];
    replay_job job = {0};
    uint64_t most = 0;
    bool done = check_flags(given, why) &&
                argument_count(given, WORST, 1, MOST_REPLICATIONS, &most, why) &&
                open_job(&job, given, source_open, why);
    listing_request asked = {&job.source, &job.chosen, job.as_csv, &job.said, tell_of_wait};
    if (done && given->values[FAILED])
        done = list_failures(&asked, out, why);
    else if (done && most)
        done = list_worst(&asked, most, out, why);
    else if (done)
        done = (!panel || check_panel_place(&job, panel, why) || LOCATED(why, "--panel: ")) &&
               replay_show(&job, NULL, NULL, out, why) && (!panel || write_panel(&job, panel, why));
    replay_close(&job);
    return done;
}

const command replay_command = {
    .name = "scce replay",
    .operands = "FILE.h5 --failed | --worst K | --replication r [options]",
    .summary = "List failed or extreme replications, or show one in full.\n"
               "It runs no function of your own; 'scce_mc replay CONFIG' does.",
    .fewest_operands = 1,
    .most_operands = 1,
    .flags = flags,
    .flag_count = COUNT_OF(flags),
    .run = run_replay};

const command engine_replay_command = {
    .name = "scce_mc replay",
    .operands = "CONFIG --replication r [options]",
    .summary = "Runs one replication of the config's estimators, your own functions among them,\n"
               "and shows it in full. It reads and writes no results.",
    .fewest_operands = 1,
    .most_operands = 1,
    .flags = flags,
    .flag_count = FAILED};
