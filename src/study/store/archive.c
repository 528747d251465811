#include "study/store/archive.h"

#include "base/disk.h"
#include "base/path.h"
#include "study/plan/extension.h"
#include "study/plan/load.h"
#include "study/plan/ranks.h"
#include "study/store/results_check.h"

#include <inttypes.h>
#include <stdlib.h>

static bool read_to_end(const journal_reader *journal, problem *why) {
    return !journal->error ||
           FAILURE(why, "cannot read %s: %s", journal->path, strerror(journal->error));
}

/* Each run repeats the study, so any sound copy will do. Without one the batches are of no use,
 * since they do not say which shard they belong to. */
static bool find_running(archive *saved, bool expands, problem *why) {
    journal_reader *journal = &saved->journal;
    if (!journal_open(journal, saved->journal_path, why))
        return false;
    text latest = {0};
    while (journal_next(journal)) {
        const journal_record *record = &journal->record;
        saved->journal_has_records = true;
        if (record->kind == RECORD_BATCH)
            continue;
        saved->replacing |= record->kind == RECORD_REPLACING_STUDY;
        text_clear(&latest);
        text_add(&latest, (const char *)record->words, record->length * sizeof(uint64_t));
    }
    bool found = read_to_end(journal, why) && (!latest.failed || NO_MEMORY(why));
    saved->journal_has_study |= found && latest.length;
    if (found && latest.length && expands) {
        saved->running = study_unpack((const uint64_t *)(const void *)latest.bytes,
                                      latest.length / sizeof(uint64_t), journal->path, why);
        found = saved->running != NULL;
    }
    text_free(&latest);
    return found;
}

static bool find_paths(archive *saved, const char *named) {
    saved->path = path_target(&saved->memory, named);
    const char *beside_link = text_format(&saved->memory, "%s" JOURNAL_SUFFIX, named);
    if (saved->path)
        saved->journal_path = text_format(&saved->memory, "%s" JOURNAL_SUFFIX, saved->path);
    if (saved->memory.failed)
        return false;

    /* That is where release 1.0.0 kept it. */
    if (!file_exists(saved->journal_path) && file_exists(beside_link))
        saved->journal_path = beside_link;
    return true;
}

bool archive_open(archive *saved, const char *path, bool ignore_saved, problem *why) {
    *saved = (archive){.replacing = ignore_saved};
    if (!find_paths(saved, path))
        return NO_MEMORY(why);

    /* The journal comes first, so that a run that finishes meanwhile hides nothing. */
    if (!ignore_saved && !find_running(saved, true, why))
        return false;
    if (saved->replacing || !file_exists(saved->path))
        return true;
    if (results_open(&saved->results, saved->path, why))
        saved->finished = study_create(&saved->results.origin, why);
    return saved->finished &&
           results_check_layout(&saved->results, saved->finished, &saved->as_planned, why);
}

void archive_close(archive *saved) {
    study_free(saved->finished);
    study_free(saved->running);
    results_close(&saved->results);
    journal_close(&saved->journal);
    arena_free(&saved->memory);
    *saved = (archive){0};
}

bool archive_inspect(archive *saved, problem *why) {
    if (!saved->finished)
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

bool archive_settle_ranks(const archive *saved, study *plan, problem *why) {
    ranks_copy(plan, saved->finished);
    return ranks_try(plan, why);
}

static bool is_same_shard(const study *plan, const study *earlier, problem *why) {
    const recipe *before = &earlier->origin, *now = &plan->origin;
    return (before->shard == now->shard && before->shards == now->shards) ||
           BAD_INPUT(why, "it is shard %" PRIu64 "/%" PRIu64 ", not %" PRIu64 "/%" PRIu64,
                     before->shard, before->shards, now->shard, now->shards);
}

bool archive_admits(const archive *saved, const study *plan, waiver waived, problem *why) {
    bool (*keeps)(const study *, const study *, problem *) =
        waived.edited ? study_updates : study_extends;
    if (saved->finished &&
        !(is_same_shard(plan, saved->finished, why) && keeps(plan, saved->finished, why)))
        return LOCATED(why, "%s holds a different study: ", saved->path);
    if (saved->running &&
        !(is_same_shard(plan, saved->running, why) &&
          (waived.unfinished ? study_runs_alike : keeps)(plan, saved->running, why)))
        return LOCATED(why, "%s holds a different study: ", saved->journal_path);
    return true;
}

static bool copy_values(const archive *saved, const stored_output *from, uint64_t count,
                        const output *to, const value_sink *sink, problem *why) {
    enum { AT_ONCE = 1 << 13 };
    double *values = malloc((from->rows + 1) * AT_ONCE * sizeof *values);
    bool copied = values || NO_MEMORY(why);
    for (uint64_t first = 0; copied && from->rows && first < count; first += AT_ONCE) {
        value_tile tile = {from->first_row, from->rows, first, smaller(AT_ONCE, count - first)};
        copied = results_read(&saved->results, tile, values, why);
        tile.row = to->first_row;
        copied = copied && sink->take(sink->state, tile, values, why);
    }
    free(values);
    return copied;
}

static bool refuse_layout(const char *path, problem *why) {
    return BAD_INPUT(why, "%s holds work in another layout than this version of scce gives it",
                     path);
}

/* Leaves `target` NULL if the part is not needed. */
static bool enter(study_ledger *ledger, const batch_part *part, const char *path,
                  const output **target, problem *why) {
    size_t which;
    entry verdict = ledger_enter(ledger, part, &which);
    *target = verdict == ENTRY_COUNTED ? &ledger->plan->outputs[which] : NULL;
    return verdict == ENTRY_NO_MEMORY ? NO_MEMORY(why)
                                      : verdict != ENTRY_MISSHAPEN || refuse_layout(path, why);
}

static bool load_results(const archive *saved, study_ledger *ledger, const value_sink *sink,
                         problem *why) {
    for (size_t i = 0; saved->finished && i < saved->results.output_count; i++) {
        batch_part part = results_part(&saved->results, i);
        const output *target;
        if (saved->damaged && saved->damaged[i])
            continue;
        if (!enter(ledger, &part, saved->path, &target, why) ||
            (sink && target &&
             !copy_values(saved, &saved->results.outputs[i], part.count, target, sink, why)))
            return false;
    }
    return true;
}

static bool load_batch(const journal_reader *journal, study_ledger *ledger, const value_sink *sink,
                       problem *why) {
    batch_reader batch = {journal->record.words, journal->record.length, 0};
    for (batch_part part; batch_next(&batch, &part);) {
        const output *target;
        if (!enter(ledger, &part, journal->path, &target, why) ||
            (sink && target &&
             !sink->take(sink->state,
                         (value_tile){target->first_row, part.rows, part.first, part.count},
                         part.values, why)))
            return false;
    }
    return batch_was_whole(&batch) || refuse_layout(journal->path, why);
}

bool archive_load(archive *saved, study_ledger *ledger, const value_sink *sink, problem *why) {
    journal_reader *journal = &saved->journal;
    if (!load_results(saved, ledger, sink, why))
        return false;
    if (!saved->journal_has_study)
        return true;
    for (journal_rewind(journal); journal_next(journal);)
        if (journal->record.kind == RECORD_BATCH && !load_batch(journal, ledger, sink, why))
            return false;
    return read_to_end(journal, why);
}

bool archive_reread_journal(archive *saved, problem *why) {
    journal_close(&saved->journal);
    return find_running(saved, false, why);
}
