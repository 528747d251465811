#include "study/journal/backlog.h"

#include "study/plan/load.h"
#include "study/plan/released.h"

#include <inttypes.h>

static bool read_to_end(const journal_reader *reader, problem *why) {
    return !reader->error ||
           FAILURE(why, "cannot read %s: %s", reader->path, strerror(reader->error));
}

/* Each run repeats the study, so any sound copy will do. Without one the batches are of no use,
 * since they do not say which shard they belong to. */
static bool scan(backlog *past, const char *path, text *latest, problem *why) {
    journal_reader *reader = &past->reader;
    if (!journal_open(reader, path, why))
        return false;
    while (journal_next(reader)) {
        const journal_record *record = &reader->record;
        past->has_records = true;
        if (record->kind == RECORD_BATCH)
            continue;
        past->replaces |= record->kind == RECORD_REPLACING_STUDY;
        text_clear(latest);
        text_add(latest, (const char *)record->words, record->length * sizeof(uint64_t));
    }
    past->damaged = reader->damaged;
    past->has_study |= latest->length > 0;
    return read_to_end(reader, why) && (!latest->failed || NO_MEMORY(why));
}

static bool choose_reading(backlog *past, problem *why) {
    journal_reader *reader = &past->reader;
    study_readings both;
    bool started = readings_start(&both, past->plan, why);
    for (journal_rewind(reader); both.released && journal_next(reader);) {
        batch_reader batch = {reader->record.words, reader->record.length, 0};
        for (batch_part part; reader->record.kind == RECORD_BATCH && batch_next(&batch, &part);)
            readings_note_output(&both, part.id);
    }
    past->plan = readings_choose(&both, false);
    return started && read_to_end(reader, why);
}

bool backlog_open(backlog *past, const char *path, const estimator *const *added, problem *why) {
    text latest = {0};
    arena memory = {0};
    recipe origin;
    bool opened = scan(past, path, &latest, why);
    if (opened && latest.length) {
        opened = recipe_unpack(&origin, &memory, (const uint64_t *)(const void *)latest.bytes,
                               latest.length / sizeof(uint64_t), path, why);
        origin.added = added;
        opened = opened && (past->plan = study_create(&origin, why)) && choose_reading(past, why);
    }
    arena_free(&memory);
    text_free(&latest);
    return opened;
}

void backlog_close(backlog *past) {
    study_free(past->plan);
    journal_close(&past->reader);
    *past = (backlog){0};
}

bool backlog_reread(backlog *past, const char *path, problem *why) {
    text latest = {0};
    journal_close(&past->reader);
    bool read = scan(past, path, &latest, why);
    text_free(&latest);
    return read;
}

static bool load_batch(const journal_reader *reader, study_ledger *ledger, const value_sink *sink,
                       problem *why) {
    batch_reader batch = {reader->record.words, reader->record.length, 0};
    for (batch_part part; batch_next(&batch, &part);) {
        const output *target;
        if (!ledger_enter_saved(ledger, &part, reader->path, &target, why) ||
            (sink && target &&
             !sink->take(sink->state,
                         (value_tile){target->first_row, part.rows, part.first, part.count},
                         part.values, why)))
            return false;
    }
    return batch_was_whole(&batch) || ledger_refuse_layout(reader->path, why);
}

bool backlog_load(backlog *past, study_ledger *ledger, const value_sink *sink, problem *why) {
    journal_reader *reader = &past->reader;
    if (!past->has_study)
        return true;
    for (journal_rewind(reader); journal_next(reader);)
        if (reader->record.kind == RECORD_BATCH && !load_batch(reader, ledger, sink, why))
            return false;
    return read_to_end(reader, why);
}

void backlog_remark_damage(const backlog *past, remarks *said) {
    const journal_reader *reader = &past->reader;
    if (reader->file && !past->plan)
        REMARK(said, REMARK_WARNING,
               "%s is torn or corrupt where it names its study; its work will be recomputed",
               reader->path);
    else if (past->damaged)
        REMARK(said, REMARK_WARNING,
               "%s is torn or corrupt (%" PRIu64 " bytes); that work will be recomputed",
               reader->path, past->damaged);
}

bool backlog_continue(const backlog *past, const study *plan, const char *path,
                      journal_writer *writer, problem *why) {
    const journal_reader *reader = &past->reader;
    arena memory = {0};
    journal_record record = {.kind = past->replaces ? RECORD_REPLACING_STUDY : RECORD_STUDY};
    record.words = recipe_pack(&plan->origin, &memory, &record.length);
    uint64_t format = recipe_format(&plan->origin);
    bool begun = record.words || NO_MEMORY(why);
    if (!past->plan)
        begun = begun && journal_create(writer, path, format, &record, why);
    else
        begun = begun &&
                (reader->version >= format || reader->head_damaged ||
                 journal_upgrade(path, format, why)) &&
                journal_resume(writer, path, reader->end, why) &&
                journal_append(writer, &record, why);
    arena_free(&memory);
    return begun;
}
