#include "study/store/archive.h"

#include "base/disk.h"
#include "base/path.h"
#include "study/plan/extension.h"
#include "study/plan/load.h"
#include "study/plan/ranks.h"
#include "study/store/results_check.h"

#include <stdlib.h>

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
    if (results_open(&saved->results, saved->path, why))
        saved->finished = study_create(&saved->results.origin, why);
    else
        journal_not_mistaken(saved->path, why);
    return saved->finished &&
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

bool archive_admits(const archive *saved, const study *plan, waiver waived, problem *why) {
    bool (*keeps)(const study *, const study *, problem *) =
        waived.edited ? study_updates : study_extends;
    if (saved->finished &&
        !(study_is_same_shard(plan, saved->finished, why) && keeps(plan, saved->finished, why)))
        return LOCATED(why, "%s holds a different study: ", saved->path);
    if (saved->journal.plan &&
        !(study_is_same_shard(plan, saved->journal.plan, why) &&
          (waived.unfinished ? study_runs_alike : keeps)(plan, saved->journal.plan, why)))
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

static bool load_results(const archive *saved, study_ledger *ledger, const value_sink *sink,
                         problem *why) {
    for (size_t i = 0; saved->finished && i < saved->results.output_count; i++) {
        batch_part part = results_part(&saved->results, i);
        const output *target;
        if (saved->damaged && saved->damaged[i])
            continue;
        if (!ledger_enter_saved(ledger, &part, saved->path, &target, why) ||
            (sink && target &&
             !copy_values(saved, &saved->results.outputs[i], part.count, target, sink, why)))
            return false;
    }
    return true;
}

bool archive_load(archive *saved, study_ledger *ledger, const value_sink *sink, problem *why) {
    return load_results(saved, ledger, sink, why) &&
           backlog_load(&saved->journal, ledger, sink, why);
}
