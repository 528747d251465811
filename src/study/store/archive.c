#include "study/store/archive.h"

#include "base/disk.h"
#include "base/path.h"
#include "study/plan/extension.h"
#include "study/plan/load.h"
#include "study/plan/ranks.h"
#include "study/plan/released.h"
#include "study/store/results_check.h"
#include "study/store/results_sums.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

bool archive_open_results(archive *saved, problem *why) {
    study_readings both;
    if (!results_open(&saved->results, saved->path, why)) {
        journal_not_mistaken(saved->path, why);
        return false;
    }
    saved->finished = study_create(&saved->results.origin, why);
    if (!saved->finished)
        return false;
    bool started = readings_start(&both, saved->finished, why);
    for (size_t i = 0; i < saved->results.output_count; i++)
        readings_note_output(&both, saved->results.outputs[i].id);
    saved->finished = readings_choose(&both, true);
    return started;
}

bool archive_open(archive *saved, const char *path, bool ignore_saved, problem *why) {
    *saved = (archive){.journal.replaces = ignore_saved};
    saved->path = path_target(&saved->memory, path);
    if (saved->path)
        saved->journal_path = journal_of_output(&saved->memory, path, saved->path, ignore_saved);
    if (!saved->journal_path)
        return NO_MEMORY(why);

    /* The journal comes first, so that a run that finishes meanwhile hides nothing. */
    if (!ignore_saved && !backlog_open(&saved->journal, saved->journal_path, NULL, why))
        return false;
    if (saved->journal.replaces || !file_exists(saved->path))
        return true;
    return archive_open_results(saved, why) &&
           results_check_layout(&saved->results, saved->finished, &saved->as_planned, why);
}

void archive_close(archive *saved) {
    study_free(saved->finished);
    results_close(&saved->results);
    backlog_close(&saved->journal);
    arena_free(&saved->memory);
    *saved = (archive){0};
}

bool archive_inspect(archive *saved, problem *why) {
    if (!saved->finished || saved->damaged)
        return true;
    saved->damaged = ARENA_NEW(&saved->memory, bool, saved->results.output_count);
    if (!saved->damaged || !results_check_values(&saved->results, saved->finished, saved->damaged))
        return NO_MEMORY(why);
    for (size_t i = 0; i < saved->results.output_count; i++)
        saved->damaged_count += saved->damaged[i];
    saved->summary_damaged = !results_summary_is_sound(&saved->results);
    if (!saved->summary_damaged && ranks_in_doubt(saved->finished))
        results_adopt_ranks(&saved->results, saved->finished);
    return true;
}

void archive_remark_unchecked(const archive *saved, remarks *said) {
    const study *plan = saved->finished;
    if (!plan || !plan->keeps_values || results_have_checksums(&saved->results))
        return;
    for (const output *what = plan->outputs; what < plan->outputs + plan->output_count; what++)
        if (what->rule.layout == LAYOUT_TEST) {
            remarks_add(said, REMARK_DATA,
                        "results of version 1.0.0 have no checksums, so damage to a stored test "
                        "statistic or p-value would pass unseen; the rejection rates are checked");
            return;
        }
}

void archive_review_corrected(archive *saved, const study *plan, bool recomputes, remarks *said) {
    const study *before = saved->finished;
    const char *version =
        before ? h5_read_label(&saved->results.file, "scce_version", &saved->memory) : NULL;
    const output *first = NULL;
    for (size_t i = 0; version && text_starts(version, "1.1.") && i < saved->results.output_count;
         i++) {
        size_t which = hash_map_find(&plan->output_numbers, saved->results.outputs[i].id);
        if (which == NOT_FOUND || !released_output_is_wrong(plan, &plan->outputs[which]))
            continue;
        first = first ? first : &plan->outputs[which];
        saved->damaged[i] |= recomputes;
    }
    if (first)
        REMARK(said, recomputes ? REMARK_DATA : REMARK_WARNING,
               "%s holds results of version %s that have since been corrected, first the %s of %s "
               "in [experiment %s]; %s",
               saved->path, version, first->kind->name,
               plan->cells[first->cell].declared.method->name,
               plan->cells[first->cell].experiment->name,
               recomputes ? "they will be recomputed"
                          : "they are kept beside any new ones, unless you give --update now");
}

bool archive_settle_ranks(const archive *saved, study *plan, problem *why) {
    ranks_copy(plan, saved->finished);
    return ranks_try(plan, why);
}

static bool keeps(const study *plan, const study *before, waiver waived, problem *why) {
    if (!waived.edited)
        return study_extends(plan, before, why);
    return study_revises(plan, before, why) &&
           (waived.seed || study_recalls_seed(plan, before, why)) &&
           (waived.replications || study_recalls_replications(plan, before, why));
}

bool archive_admits(const archive *saved, const study *plan, waiver waived, problem *why) {
    const study *finished = saved->finished, *running = saved->journal.plan;
    if (finished &&
        !(study_is_same_shard(plan, finished, why) && keeps(plan, finished, waived, why)))
        return LOCATED(why, "%s holds a different study: ", saved->path);
    if (running && !(study_is_same_shard(plan, running, why) &&
                     (waived.unfinished ? study_runs_alike(plan, running, why)
                                        : keeps(plan, running, waived, why))))
        return LOCATED(why, "%s holds a different study: ", saved->journal_path);
    return true;
}

/* A second name, where the file system has them, so that the first never lacks a file. */
bool archive_spare(const archive *saved, const study *plan, remarks *said, problem *why) {
    if (!saved->finished || study_shares_panels(plan, saved->finished))
        return true;
    const char *spare = text_format(&said->memory, "%s.old", saved->path);
    for (unsigned k = 2; spare && file_exists(spare) && !file_same(spare, saved->path); k++)
        spare = text_format(&said->memory, "%s.old%u", saved->path, k);
    if (!spare)
        return NO_MEMORY(why);
    if (!file_exists(spare) && link(saved->path, spare) != 0 && rename(saved->path, spare) != 0)
        return FAILURE(why, "cannot write %s: %s", spare, strerror(errno));
    REMARK(said, REMARK_WARNING,
           "the old study has no panel in common with this one, and is kept as %s", spare);
    return true;
}

static bool copy_values(const archive *saved, const stored_output *from, uint64_t count,
                        const output *to, const value_sink *sink, problem *why) {
    double *values = malloc((from->rows + 1) * VALUES_AT_ONCE * sizeof *values);
    bool copied = values || NO_MEMORY(why);
    for (uint64_t first = 0; copied && from->rows && first < count; first += VALUES_AT_ONCE) {
        value_tile tile = {from->first_row, from->rows, first,
                           smaller(VALUES_AT_ONCE, count - first)};
        copied = results_read(&saved->results, tile, values, why);
        tile.row = to->first_row;
        copied = copied && sink->take(sink->state, tile, values, why);
    }
    free(values);
    return copied;
}

static bool is_damaged(const archive *saved, size_t which) {
    return saved->damaged && saved->damaged[which];
}

/* Cuts a stored output down to its first replications. That cannot be done if the design was not
 * finite in some of them, since only the whole tally says in which variables. */
static bool shorten(const archive *saved, const summation *sums, size_t which, uint64_t count,
                    int64_t *tally, batch_part *part) {
    bool has_faults = false;
    for (size_t word = TALLY_FAULTS; word < TALLY_SUMS; word++)
        has_faults |= part->tally[word] != 0;
    if (hash_map_find(&saved->finished->output_numbers, part->id) == NOT_FOUND ||
        is_damaged(saved, summation_basis(sums, which)) ||
        !summation_run(sums, which, count, tally))
        return false;
    part->tally = tally;
    part->count = count;
    return !has_faults || !tally[SCCE_NOT_FINITE];
}

static bool load_results(archive *saved, study_ledger *ledger, const value_sink *sink,
                         problem *why) {
    const results_reader *file = &saved->results;
    const study *plan = ledger->plan, *finished = saved->finished;
    bool shortens = finished->share > plan->share && finished->keeps_values;
    arena memory = {0};
    summation sums = shortens ? summation_start(file, finished, &memory) : (summation){0};
    int64_t *tallies = shortens ? ARENA_NEW(&memory, int64_t, file->word_count) : NULL;
    bool loaded = (!memory.failed || NO_MEMORY(why)) && (!shortens || archive_inspect(saved, why));
    for (size_t i = 0; loaded && i < file->output_count; i++) {
        const stored_output *stored = &file->outputs[i];
        batch_part part = results_part(file, i);
        const output *target;
        if (is_damaged(saved, i) || hash_map_find(&plan->output_numbers, part.id) == NOT_FOUND ||
            (shortens &&
             !shorten(saved, &sums, i, plan->share, tallies + stored->first_word, &part)))
            continue;
        loaded = ledger_enter_saved(ledger, &part, saved->path, &target, why) &&
                 (!sink || !target || copy_values(saved, stored, part.count, target, sink, why));
    }
    arena_free(&memory);
    return loaded;
}

bool archive_load(archive *saved, study_ledger *ledger, const value_sink *sink, problem *why) {
    return (!saved->finished || load_results(saved, ledger, sink, why)) &&
           backlog_load(&saved->journal, ledger, sink, why);
}
