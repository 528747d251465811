/* scce_mc: one run of a study, from the command line to the results file. */
#include "base/clock.h"
#include "cli/engine_options.h"
#include "cli/program.h"
#include "cli/progress.h"
#include "cluster/mail.h"
#include "cluster/roles.h"
#include "cluster/stop.h"
#include "kernels/kernels.h"
#include "report/escape.h"
#include "report/study_report.h"
#include "store/archive.h"
#include "store/files.h"
#include "store/lock.h"
#include "study/cost.h"

#include <inttypes.h>
#include <math.h>

/* With more ranks than this, answering promptly is worth more than one core's work. */
enum { MOST_RANKS_FOR_MASTER_TO_COMPUTE = 128 };

typedef struct {
    engine_options options;
    double started;
    study *plan;
    const char *path;
    output_lock *lock;
    archive saved;
    ledger book;
    journal_writer journal;
    progress meter;
} run;

#define NOTICE(state, ...) ((state)->options.quiet ? (void)0 : program_say(__VA_ARGS__))

static bool claim_output(run *state, problem *why) {
    state->path = engine_output_path(&state->options, state->plan);
    if (!state->path)
        return NO_MEMORY(why);
    if (file_same(state->path, state->plan->origin.path))
        problem_set(why, EXIT_BAD_INPUT, "the output %s is the config itself", state->path);
    else if (file_prepare_place(state->path, why))
        state->lock = lock_take(state->path, why);
    const setting *named = section_setting(state->plan->run, "output");
    if (!state->lock && named && !state->options.output)
        config_locate(why, state->plan->run, named);
    return state->lock != NULL;
}

static bool load_saved(run *state, problem *why) {
    archive *saved = &state->saved;
    if (!archive_open(saved, state->path, state->options.overwrite, why) ||
        !archive_admits(saved, state->plan, why)) {
        problem_append(why, ". Nothing was changed; choose another --output, or give --overwrite "
                            "to start again.");
        return false;
    }
    if (!ledger_init(&state->book, state->plan, why) ||
        !archive_load(saved, &state->book, NULL, why))
        return false;
    if (saved->journal.damaged || (saved->journal.file && !saved->running))
        program_say("%s is torn or corrupt (%" PRIu64 " bytes); that work will be recomputed",
                    saved->journal_path, saved->journal.damaged);
    return true;
}

static double share_saved(const run *state) {
    double planned = (double)state->plan->share * (double)state->plan->output_count;
    return 1 - (double)state->book.missing / planned;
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
                state->options.overwrite ? " without --overwrite" : "");
}

static bool compute(run *state, problem *why) {
    const study *plan = state->plan;
    NOTICE(state, "%zu cell%s, %" PRIu64 " replication%s, %zu rank%s, %s kernels", plan->cell_count,
           plural(plan->cell_count), plan->share, plural(plan->share), mail_ranks(),
           plural(mail_ranks()), isa_names[kernels_chosen()->id]);
    if (share_saved(state) > 0)
        NOTICE(state, "resuming: %.0f%% of the replications are already saved",
               floor(100 * share_saved(state)));
    state->meter = progress_start(state->options.quiet, mail_launched());
    master_job job = {.book = &state->book,
                      .journal = &state->journal,
                      .only_deals = mail_ranks() > MOST_RANKS_FOR_MASTER_TO_COMPUTE,
                      .deadline = state->started + state->options.time_limit,
                      .on_progress = show_progress,
                      .on_stop = announce_stop,
                      .context = state};
    bool fine = master_run(&job, why);
    progress_clear(&state->meter);
    return fine;
}

static void describe_result(const run *state) {
    const study *plan = state->plan;
    size_t unidentified = 0, failing = 0;
    for (const cell *at = plan->cells; at < plan->cells + plan->cell_count; at++) {
        unidentified += !at->identified;
        failing += at->identified && summary_failed(&state->book, at->outputs[MEASURE_ESTIMATE]);
    }
    if (unidentified)
        NOTICE(state, "%zu of the cells are not identified, and are marked so", unidentified);
    if (failing)
        program_say("replications failed in %zu of the cells; scce table says why", failing);
    if (state->book.kernels & 1U << ISA_GENERIC && state->book.kernels != 1U << ISA_GENERIC)
        program_say("generic and vector kernels both took part, so the last digits depend on which "
                    "computed what; SCCE_ISA chooses one");
    text quoted = {0};
    escape_shell(&quoted, state->path);
    NOTICE(state, "done in %.1f s; see the results with: scce table %s",
           clock_seconds() - state->started, text_string(&quoted));
    text_free(&quoted);
}

static bool is_finished_already(const run *state) {
    const archive *saved = &state->saved;
    return !state->book.missing && saved->finished && !saved->journal.file &&
           hash_equal(study_fingerprint(saved->finished), study_fingerprint(state->plan));
}

static bool carry_out(run *state, problem *why) {
    if (!claim_output(state, why) || !load_saved(state, why))
        return false;
    if (is_finished_already(state)) {
        NOTICE(state, "%s is complete; nothing to do", state->path);
        return true;
    }
    if (!archive_begin(&state->saved, state->plan, state->options.overwrite, &state->journal, why))
        return false;
    bool fine =
        (!state->book.missing || compute(state, why)) && journal_finish(&state->journal, why);
    if (fine && state->book.missing) {
        problem_set(why, EXIT_STOPPED, "stopped with %.0f%% of the replications saved in %s",
                    floor(100 * share_saved(state)), state->saved.journal_path);
        return false;
    }
    if (!fine || !archive_complete(state->path, state->plan, mail_library(), why)) {
        problem_append(why, ". Finished work is safe in %s, and a new run continues from it.",
                       state->saved.journal_path);
        return false;
    }
    describe_result(state);
    return true;
}

static bool direct(run *state, char **words, size_t count, text *out, problem *why) {
    arguments given;
    if (!arguments_parse(&given, &engine_command, words, count, why))
        return false;
    if (given.help) {
        arguments_help(&engine_command, out);
        return true;
    }
    if (given.version) {
        program_version(out);
        text_print(out, "MPI: %s\n", mail_library());
        return true;
    }
    if (engine_options_read(&state->options, &given, why))
        state->plan = study_load(&state->options.origin, why);
    if (!state->plan || !cost_check_memory(state->plan, why))
        return false;
    if (state->options.dry_run)
        report_plan(state->plan, out);
    return state->options.dry_run || carry_out(state, why);
}

static void release(run *state) {
    problem ignored;
    journal_finish(&state->journal, &ignored);
    ledger_free(&state->book);
    archive_close(&state->saved);
    lock_release(state->lock);
    study_free(state->plan);
}

int main(int argc, char **argv) {
    run state = {.started = clock_seconds()};
    text out = {0};
    problem why;
    int status = EXIT_DONE;
    stop_listen();
    bool ready = program_start("scce_mc", &why);
    mail_open(&argc, &argv);
    if (mail_rank() == MASTER) {
        bool done = ready && direct(&state, argv + 1, (size_t)argc - 1, &out, &why);
        release(&state);
        status = program_finish(done, &out, &why);
        master_dismiss();
    } else {
        worker_run(ready ? NULL : &why);
    }
    mail_close();
    return status;
}
