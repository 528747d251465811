#include "store/archive.h"

#include "store/files.h"
#include "study/extension.h"
#include "study/recipe.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

static bool read_to_end(const journal_reader *journal, problem *why) {
    return !journal->error ||
           FAILURE(why, "cannot read %s: %s", journal->path, strerror(journal->error));
}

static bool find_running(archive *saved, bool *replacing, problem *why) {
    journal_reader *journal = &saved->journal;
    if (!journal_open(journal, saved->journal_path, why))
        return false;
    while (journal_next(journal)) {
        const journal_record *record = &journal->record;
        if (!saved->running && (record->kind == RECORD_BLOCK || journal->damaged))
            return BAD_INPUT(why, "%s is damaged where it names its study", journal->path);
        if (record->kind == RECORD_BLOCK)
            continue;
        *replacing |= record->kind == RECORD_REPLACING_STUDY;
        study_free(saved->running);
        saved->running = recipe_unpack(record->words, record->length, journal->path, why);
        if (!saved->running)
            return false;
    }
    return read_to_end(journal, why);
}

bool archive_open(archive *saved, const char *path, bool ignore_saved, problem *why) {
    *saved = (archive){.path = path};
    saved->journal_path = text_format(&saved->memory, "%s" JOURNAL_SUFFIX, path);
    bool replacing = ignore_saved;
    if (!saved->journal_path)
        return NO_MEMORY(why);

    /* The journal comes first, so that a run that finishes meanwhile hides nothing. */
    if (!ignore_saved && !find_running(saved, &replacing, why))
        return false;
    if (replacing || !file_exists(path))
        return true;
    if (results_open(&saved->results, path, why))
        saved->finished = study_create(&saved->results.origin, why);
    return saved->finished != NULL;
}

void archive_close(archive *saved) {
    study_free(saved->finished);
    study_free(saved->running);
    results_close(&saved->results);
    journal_close(&saved->journal);
    arena_free(&saved->memory);
    *saved = (archive){0};
}

bool archive_admits(const archive *saved, const study *plan, problem *why) {
    const study *earlier[] = {saved->finished, saved->running};
    for (size_t i = 0; i < COUNT_OF(earlier); i++) {
        if (!earlier[i])
            continue;
        const recipe *before = &earlier[i]->origin, *now = &plan->origin;
        if (before->shard != now->shard || before->shards != now->shards)
            problem_set(why, EXIT_BAD_INPUT,
                        "it is shard %" PRIu64 "/%" PRIu64 ", not %" PRIu64 "/%" PRIu64,
                        before->shard, before->shards, now->shard, now->shards);
        else if (study_extends(plan, earlier[i], why))
            continue;
        return LOCATED(why, "%s holds a different study: ", i ? saved->journal_path : saved->path);
    }
    return true;
}

static bool copy_values(const archive *saved, const stored_output *from, uint64_t count,
                        const output *to, results_writer *sink, problem *why) {
    enum { AT_ONCE = 1 << 13 };
    double *values = malloc((from->rows + 1) * AT_ONCE * sizeof *values);
    bool copied = values || NO_MEMORY(why);
    for (uint64_t first = 0; copied && from->rows && first < count; first += AT_ONCE) {
        value_tile tile = {from->first_row, from->rows, first, smaller(AT_ONCE, count - first)};
        copied = results_read(&saved->results, tile, values, why);
        tile.row = to->first_row;
        copied = copied && results_write(sink, tile, values, why);
    }
    free(values);
    return copied;
}

bool archive_load(archive *saved, ledger *book, results_writer *sink, problem *why) {
    const output *outputs = book->plan->outputs;
    for (size_t i = 0; saved->finished && i < saved->results.output_count; i++) {
        block_part part = results_part(&saved->results, i);
        size_t which = ledger_enter(book, &part);
        if (sink && which != NOT_FOUND &&
            !copy_values(saved, &saved->results.outputs[i], part.count, &outputs[which], sink, why))
            return false;
    }
    journal_reader *journal = &saved->journal;
    for (journal_rewind(journal); journal_next(journal);) {
        block_reader block = {journal->record.words, journal->record.length, 0};
        for (block_part part; journal->record.kind == RECORD_BLOCK && block_next(&block, &part);) {
            size_t which = ledger_enter(book, &part);
            if (sink && which != NOT_FOUND &&
                !results_write(
                    sink, (value_tile){outputs[which].first_row, part.rows, part.first, part.count},
                    part.values, why))
                return false;
        }
    }
    return read_to_end(journal, why) && (!book->out_of_memory || NO_MEMORY(why));
}

bool archive_begin(archive *saved, const study *plan, bool replacing, journal_writer *writer,
                   problem *why) {
    journal_record record = {.kind = replacing ? RECORD_REPLACING_STUDY : RECORD_STUDY};
    record.words = recipe_pack(&plan->origin, &saved->memory, &record.length);
    if (!record.words)
        return NO_MEMORY(why);
    if (!saved->running)
        return journal_create(writer, saved->journal_path, &record, why);
    return journal_resume(writer, saved->journal_path, saved->journal.end, why) &&
           journal_append(writer, &record, why);
}

bool archive_complete(const char *path, const study *plan, const char *mpi_version, problem *why) {
    archive saved;
    ledger book = {0};
    results_writer writer = {0};
    bool done = archive_open(&saved, path, false, why) && ledger_init(&book, plan, why) &&
                results_begin(&writer, plan, path, why) &&
                archive_load(&saved, &book, &writer, why) &&
                results_commit(&writer, &book, mpi_version, why);
    if (done)
        unlink(saved.journal_path);
    results_discard(&writer);
    ledger_free(&book);
    archive_close(&saved);
    return done;
}
