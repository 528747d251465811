#include "study/store/session.h"

#include "base/disk.h"
#include "base/path.h"
#include "study/plan/extension.h"
#include "study/plan/load.h"
#include "study/store/h5.h"
#include "study/store/revision.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

bool session_lock(session *run, problem *why) {
    const char *target = path_target(&run->said.memory, run->path);
    if (!target)
        return NO_MEMORY(why);
    run->lock = file_prepare_place(target, why) ? lock_take(target, why) : NULL;
    return run->lock != NULL;
}

/* Whether the run would be admitted if there were no journal. */
static bool extends_results_file(const session *run) {
    archive alone = {.path = run->saved.path};
    problem ignored;
    bool admitted = archive_open_results(&alone, &ignored) &&
                    archive_admits(&alone, run->plan, run->waived, &ignored);
    archive_close(&alone);
    return admitted;
}

static bool would_admit(const session *run, const study *plan, waiver waived) {
    problem ignored;
    return plan && archive_admits(&run->saved, plan, waived, &ignored);
}

/* Whether the saved study is this config, perhaps edited, with other flags; and which. True only if
 * its seed is the same. */
static bool advise_flags(const session *run, waiver edited, problem *why) {
    const recipe *before = &archive_study(&run->saved)->origin, *now = &run->plan->origin;
    bool other_seed = before->seed != now->seed, fewer = before->replications > now->replications;
    recipe repeated = *now;
    repeated.seed = before->seed;
    repeated.replications = larger(now->replications, before->replications);
    problem ignored;
    study *again = other_seed || fewer ? study_create(&repeated, &ignored) : NULL;
    bool admitted = would_admit(run, again, run->waived);
    bool needs_update = !admitted && (other_seed || !would_admit(run, run->plan, edited)) &&
                        would_admit(run, again, edited) &&
                        study_shares_panels(again, archive_study(&run->saved));
    study_free(again);
    if (!admitted && !needs_update)
        return false;
    problem_append(why, " To keep what is saved, give%s", needs_update ? " --update" : "");
    if (fewer)
        problem_append(why, " --replications %" PRIu64, before->replications);
    if (other_seed)
        problem_append(why, " --seed %" PRIu64, before->seed);
    problem_append(why, ".");
    return !other_seed;
}

static void advise_update(const session *run, waiver edited, problem *why) {
    if (archive_study(&run->saved)->origin.seed != run->plan->origin.seed)
        problem_append(why, " With another seed, --update can keep nothing.");
    else if (would_admit(run, run->plan, edited))
        problem_append(why, " To keep what is unchanged and compute the rest, give --update; "
                            "with --dry-run it says which is which.");
    else if (would_admit(run, run->plan, waiver_of_any_edit(edited.unfinished)))
        problem_append(why,
                       " To drop the later replications, give --update --replications %" PRIu64 ".",
                       run->plan->origin.replications);
}

static bool advise(const session *run, bool opened, problem *why) {
    const archive *saved = &run->saved;
    problem ignored;
    waiver edited = run->waived, retracted = run->waived;
    edited.edited = retracted.unfinished = true;
    bool can_go_back = opened && extends_results_file(run);
    bool can_retract = opened && would_admit(run, run->plan, retracted) &&
                       !(can_go_back && saved->journal.replaces);
    problem_append(why, ". Nothing was changed.");
    if (!opened && !journal_not_mistaken(saved->path, &ignored))
        return false;
    bool only_fewer = opened && advise_flags(run, edited, why);
    if (opened)
        advise_update(run, edited, why);
    if (can_go_back)
        problem_append(why, " To go back to the finished study, delete %s.", saved->journal_path);
    if (can_retract)
        problem_append(why,
                       " To keep all the saved work that this config asks for, give --retract.");
    if (only_fewer)
        problem_append(why, " For a smaller study, choose another --output.");
    else
        problem_append(why, " To start again, choose another --output or give --overwrite.");
    return false;
}

static void remark_on_damage(session *run) {
    const archive *saved = &run->saved;
    backlog_remark_damage(&saved->journal, &run->said);
    if (saved->damaged_count)
        REMARK(&run->said, REMARK_WARNING,
               "%s is damaged in the replications of %zu output%s, which will be recomputed",
               saved->path, saved->damaged_count, plural(saved->damaged_count));
    if (saved->summary_damaged)
        REMARK(&run->said, REMARK_WARNING,
               "%s is damaged in its summary or structure, which will be rewritten", saved->path);
}

static bool fill_ledger(session *run, problem *why) {
    archive *saved = &run->saved;
    if (!archive_inspect(saved, why))
        return false;
    archive_review_corrected(saved, run->plan, run->waived.edited, &run->said);
    if (!ledger_init(&run->ledger, run->plan, why) || !archive_load(saved, &run->ledger, NULL, why))
        return false;
    remark_on_damage(run);
    archive_remark_unchecked(saved, &run->said);
    return true;
}

bool session_load(session *run, problem *why) {
    archive *saved = &run->saved;
    bool opened = archive_open(saved, run->path, run->overwrites, why);
    if (!opened || !archive_admits(saved, run->plan, run->waived, why))
        return advise(run, opened, why);
    if (!fill_ledger(run, why))
        return false;
    if (run->waived.edited && archive_study(saved))
        revision_remark(saved, &run->ledger, &run->said);
    return true;
}

bool session_preview(session *run, text *out, problem *why) {
    archive *saved = &run->saved;
    problem refusal;
    bool opened = archive_open(saved, run->path, run->overwrites, &refusal);
    if (!opened || !archive_admits(saved, run->plan, run->waived, &refusal)) {
        advise(run, opened, &refusal);
        if (run->waived.edited) {
            *why = refusal;
            return false;
        }
        REMARK(&run->said, REMARK_DATA, "as it stands, the run would be refused: %s",
               refusal.message);
    }
    if (!opened || !archive_study(saved) ||
        !would_admit(run, run->plan, waiver_of_any_edit(run->waived.unfinished)))
        return true;
    if (!fill_ledger(run, why))
        return false;
    revision_list(saved, &run->ledger, out);
    return true;
}

static bool has_same_recipe(const study *a, const study *b) {
    arena memory = {0};
    size_t lengths[2];
    const uint64_t *first = recipe_pack(&a->origin, &memory, &lengths[0]),
                   *second = recipe_pack(&b->origin, &memory, &lengths[1]);
    bool same = first && second && lengths[0] == lengths[1] &&
                !memcmp(first, second, lengths[0] * sizeof *first);
    arena_free(&memory);
    return same;
}

/* An update also stores a config that was only reworded. */
bool session_is_complete(const session *run) {
    const archive *saved = &run->saved;
    return !run->ledger.missing && saved->finished && !saved->journal.reader.file &&
           !saved->summary_damaged && saved->as_planned &&
           hash_equal(study_fingerprint(saved->finished), study_fingerprint(run->plan)) &&
           labels_same(&saved->finished->labels, &run->plan->labels) &&
           (!run->waived.edited || has_same_recipe(saved->finished, run->plan));
}

static bool set_aside_stranger(session *run, problem *why) {
    const archive *saved = &run->saved;
    if (!backlog_is_stranger(&saved->journal))
        return true;
    const char *aside = text_format(&run->said.memory, "%s.damaged", saved->journal_path);
    if (!aside)
        return NO_MEMORY(why);
    REMARK(&run->said, REMARK_WARNING, "what it held is kept as %s", aside);
    return rename(saved->journal_path, aside) == 0 ||
           FAILURE(why, "cannot write %s: %s", aside, strerror(errno));
}

bool session_begin(session *run, problem *why) {
    const archive *saved = &run->saved;
    return lock_confirm(run->lock, false, why) && set_aside_stranger(run, why) &&
           backlog_continue(&saved->journal, run->plan, saved->journal_path, &run->journal, why);
}

bool session_save(session *run, uint64_t *words, size_t length, problem *why) {
    return lock_confirm(run->lock, false, why) &&
           journal_append_batch(&run->journal, words, length, why) &&
           ledger_enter_batch(&run->ledger, words, length, NULL, why);
}

bool session_pause(session *run, problem *why) {
    bool durable = lock_confirm(run->lock, true, why) && journal_finish(&run->journal, why);
    if (run->journal.restored)
        REMARK(&run->said, REMARK_WARNING, "%s was deleted during the run, and was written again",
               run->saved.journal_path);
    return durable;
}

static bool write_values(void *writer, value_tile tile, const void *values, problem *why) {
    return results_write(writer, tile, values, why);
}

bool session_complete(session *run, const provenance *made_by, problem *why) {
    archive *saved = &run->saved;
    study_ledger written = {0};
    results_writer writer = {0};
    bool done = backlog_reread(&saved->journal, saved->journal_path, why) &&
                ledger_init(&written, run->plan, why) &&
                results_begin(&writer, run->plan, saved->path, why) &&
                archive_load(saved, &written, &(value_sink){write_values, &writer}, why) &&
                archive_spare(saved, run->plan, &run->said, why) &&
                results_commit(&writer, &written, made_by, why);
    if (done)
        unlink(saved->journal_path);
    results_discard(&writer);
    ledger_free(&written);
    return done;
}

void session_reassure(const session *run, problem *why) {
    if (file_exists(run->saved.journal_path))
        problem_append(why, ". Finished work is safe in %s, and a new run continues from it.",
                       run->saved.journal_path);
}

void session_close(session *run) {
    journal_abandon(&run->journal);
    ledger_free(&run->ledger);
    lock_release(run->lock);
    archive_close(&run->saved);
    arena_free(&run->said.memory);
}

void session_before_mpi(void) {
    h5_start();
}
