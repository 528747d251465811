/* scce_mc: one run of a study, from the command line to the results file. */
#include "base/clock.h"
#include "base/disk.h"
#include "base/path.h"
#include "cli/engine_options.h"
#include "cli/failures.h"
#include "cli/program.h"
#include "cli/progress.h"
#include "cli/replay_command.h"
#include "cli/saved_copy.h"
#include "format/escape.h"
#include "kernels/kernels.h"
#include "study/child/keeper.h"
#include "study/child/trial.h"
#include "study/cluster/launcher.h"
#include "study/cluster/mail.h"
#include "study/cluster/roles.h"
#include "study/cluster/stop.h"
#include "study/plan/cost.h"
#include "study/plan/extension.h"
#include "study/plan/load.h"
#include "study/plan/ranks.h"
#include "study/plan/review.h"
#include "study/plan/trial_costs.h"
#include "study/report/study_report.h"

#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

/* With more ranks than this, answering promptly is worth more than one core's work. */
enum { MOST_RANKS_FOR_MASTER_TO_COMPUTE = 128 };

typedef struct {
    engine_options options;
    double started;
    study *plan;
    session saving;
    function_host host;
    failure_log failures;
    size_t remarks_said;
    progress meter;
    bool has_told_of_trial;
} run;

#define NOTICE(state, ...) ((state)->options.quiet ? (void)0 : program_say(__VA_ARGS__))

static void say_remarks(run *state) {
    state->remarks_said =
        program_remark(&state->saving.said, state->remarks_said, state->options.quiet);
}

static bool claim_output(run *state, problem *why) {
    const char *path = state->saving.path;
    if (file_same(path, state->plan->origin.path))
        problem_set(why, EXIT_BAD_INPUT, "the output %s is the config itself", path);
    else if (session_lock(&state->saving, why))
        return true;
    const setting *named = section_setting(state->plan->run, "output");
    if (named && !state->options.output)
        config_locate(why, state->plan->run, named);
    return false;
}

static bool save_batch(void *context, uint64_t *batch, size_t length, problem *why) {
    return session_save(&((run *)context)->saving, batch, length, why);
}

static bool should_stop(void *context) {
    const run *state = context;
    return stop_signal() || clock_seconds() >= state->started + state->options.time_limit;
}

static void tell_failure(void *context, const failure_notice *notice) {
    run *state = context;
    progress_clear(&state->meter);
    failures_tell(&state->failures, notice);
}

static int watch_trial(void *context) {
    run *state = context;
    if (!state->has_told_of_trial && clock_seconds() > state->started + 20) {
        NOTICE(state,
               "still in the trial calls of the study's functions; a timeout key limits a call");
        state->has_told_of_trial = true;
    }
    return should_stop(state);
}

static bool try_functions(run *state, problem *why) {
    interruption watch = {.asked = watch_trial, .context = state};
    bool fine = trial_run(state->plan, &state->host, &watch, &state->saving.said, why);
    say_remarks(state);
    if (fine && watch.happened)
        problem_set(why, EXIT_STOPPED, "stopped in the trial calls, before any work");
    return fine && !watch.happened;
}

/* A log from before is of no use once its function is gone. */
static bool start_log(run *state, problem *why) {
    const session *saving = &state->saving;
    const study *before = archive_study(&saving->saved);
    state->failures = (failure_log){
        .plan = state->plan,
        .path = text_format(&state->plan->memory, "%s" FAILURES_SUFFIX, saving->saved.path),
        .has_seed_flag = state->options.origin.has_seed};
    if (state->failures.path && (before ? study_loses_function(state->plan, before)
                                        : state->plan->catalog.function_count > 0))
        unlink(state->failures.path);
    return state->failures.path || NO_MEMORY(why);
}

static void show_progress(void *context, double share) {
    progress_show(&((run *)context)->meter, share);
}

/* Said at once, because after Ctrl-C a launcher may not wait for the rest. */
static void announce_stop(void *context) {
    run *state = context;
    progress_clear(&state->meter);
    program_say("stopping%s; to continue, run the same command again%s",
                stop_signal() ? "" : " early",
                state->options.overwrites ? " without --overwrite" : "");
}

static bool compute(run *state, problem *why) {
    const study *plan = state->plan;
    NOTICE(state, "%zu cell%s, %" PRIu64 " replication%s, %zu rank%s, %s kernels", plan->cell_count,
           plural(plan->cell_count), plan->share, plural(plan->share), mail_ranks(),
           plural(mail_ranks()), isa_names[kernels_chosen()->id]);
    const char *whole_path = path_absolute(&state->plan->memory, state->saving.saved.path);
    if (!whole_path)
        return NO_MEMORY(why);
    NOTICE(state, "the results go to %s", whole_path);
    if (state->saving.ledger.missing < plan->share * plan->output_count)
        NOTICE(state, "resuming: %u%% of the replications are already saved",
               ledger_percent(&state->saving.ledger));
    state->meter = progress_start(state->options.quiet, mail_launched());
    run_job job = {.ledger = &state->saving.ledger,
                   .host = &state->host.face,
                   .save = save_batch,
                   .should_stop = should_stop,
                   .on_progress = show_progress,
                   .on_stop = announce_stop,
                   .on_failure = tell_failure,
                   .context = state};
    bool fine = master_run(&job, mail_ranks() > MOST_RANKS_FOR_MASTER_TO_COMPUTE, why);
    progress_clear(&state->meter);
    return fine;
}

static void describe_result(run *state) {
    summary_cautions(&state->saving.ledger, &state->saving.said);
    say_remarks(state);
    text quoted = {0};
    escape_shell(&quoted, state->saving.path);
    NOTICE(state, "done in %.1f s; see the results with: scce table %s",
           clock_seconds() - state->started, text_string(&quoted));
    text_free(&quoted);
}

static bool tell_status(run *state, problem *why) {
    session *saving = &state->saving;
    if (!session_load(saving, why))
        return false;
    if (session_is_complete(saving)) {
        NOTICE(state, "%s is complete", saving->path);
        return true;
    }
    problem_set(why, EXIT_STOPPED, "%s is not complete; %u%% of the replications are saved",
                saving->path, ledger_percent(&saving->ledger));
    return false;
}

static bool carry_out(run *state, problem *why) {
    session *saving = &state->saving;
    if (!claim_output(state, why) || !session_load(saving, why))
        return false;
    if (session_is_complete(saving)) {
        NOTICE(state, "%s is complete; nothing to do", saving->path);
        return true;
    }
    if (!archive_settle_ranks(&saving->saved, state->plan, why) || !try_functions(state, why) ||
        !start_log(state, why) || !session_begin(saving, why))
        return false;
    say_remarks(state);
    problem later;
    bool fine = !saving->ledger.missing || compute(state, why);
    fine = session_pause(saving, fine ? why : &later) && fine;
    say_remarks(state);
    if (fine && saving->ledger.missing) {
        problem_set(why, EXIT_STOPPED, "stopped with %u%% of the replications saved in %s",
                    ledger_percent(&saving->ledger), saving->saved.journal_path);
        return false;
    }
    provenance made_by = {mail_library(), trial_interpreters(&state->host, &state->plan->memory)};
    if (!fine || !session_complete(saving, &made_by, why)) {
        session_reassure(saving, why);
        return false;
    }
    describe_result(state);
    return true;
}

static bool prepare(run *state, const arguments *given, problem *why) {
    if (!engine_options_read(&state->options, given, why))
        return false;
    recipe origin = state->options.origin;
    saved_copy copy = {.output = state->options.output};
    saved_copy_offer(&copy, &origin);
    if (launcher_check(origin.shard, origin.shards, mail_ranks(), mail_library(), why))
        state->plan = study_load(&origin, why);
    saved_copy_close(&copy, state->plan);
    if (!state->plan || !cost_check_memory(state->plan, why))
        return false;
    state->saving = (session){.plan = state->plan,
                              .path = engine_output_path(&state->options, state->plan),
                              .overwrites = state->options.overwrites,
                              .waived = state->options.waived};
    function_host_init(&state->host, state->plan);
    return state->saving.path || NO_MEMORY(why);
}

static int has_signal(void *context) {
    (void)context;
    return stop_signal() != 0;
}

static bool replay(const arguments *given, text *out, problem *why) {
    replay_job job = {0};
    function_host host = {0};
    bool done = replay_open_config(&job, given, why);
    if (done)
        function_host_init(&host, job.source.plan);
    done = done && replay_show(&job, &host.face, has_signal, out, why);
    function_host_free(&host);
    replay_close(&job);
    return done;
}

/* A config may have that name too. */
static bool asks_for_replay(char **words, size_t count) {
    struct stat found;
    return count && !strcmp(words[0], "replay") &&
           (stat(words[0], &found) || S_ISDIR(found.st_mode));
}

static bool direct(run *state, char **words, size_t count, text *out, problem *why) {
    bool replays = asks_for_replay(words, count);
    const command *syntax = replays ? &engine_replay_command : &engine_command;
    arguments given;
    if (!arguments_parse(&given, syntax, words + replays, count - replays, why))
        return false;
    if (given.help) {
        arguments_help(syntax, out);
        return true;
    }
    if (given.version) {
        program_version(out);
        text_print(out, "MPI: %s\n", mail_library());
        return true;
    }
    if (replays)
        return replay(&given, out, why);
    if (!prepare(state, &given, why))
        return false;
    if (state->options.only_status && !state->options.dry_run)
        return tell_status(state, why);
    if (!study_review(state->plan, &state->saving.said, why))
        return false;
    say_remarks(state);
    if (!state->options.dry_run)
        return carry_out(state, why);
    if (!ranks_try(state->plan, why) || !trial_costs_find(state->plan, why) ||
        !try_functions(state, why))
        return false;
    report_plan(state->plan, out);
    bool previewed = session_preview(&state->saving, out, why);
    say_remarks(state);
    return previewed;
}

int main(int argc, char **argv) {
    run state = {.started = clock_seconds()};
    text out = {0};
    problem why;
    int status = EXIT_DONE;
    stop_listen();
    bool ready = program_start("scce_mc", &why);
    keeper_take_over(argc, argv);
    session_before_mpi();
    mail_open(&argc, &argv);
    if (mail_rank() == MASTER) {
        bool done = ready && direct(&state, argv + 1, (size_t)argc - 1, &out, &why);
        function_host_free(&state.host);
        hash_map_free(&state.failures.told);
        session_close(&state.saving);
        study_free(state.plan);
        status = program_finish(done, &out, &why);
        master_dismiss();
    } else {
        worker_run(ready ? NULL : &why);
    }
    mail_close();
    return status;
}
