#include "study/journal/logbook.h"

#include "base/disk.h"
#include "base/path.h"
#include "study/journal/backlog.h"
#include "study/journal/lock.h"
#include "study/journal/names.h"
#include "study/plan/extension.h"

#include <stdlib.h>

struct logbook {
    arena memory;
    const char *path, *output;
    output_lock *lock;
    journal_writer writer;
};

/* The host may change its folder meanwhile, so the names are from the root. */
static bool claim(logbook *book, const char *named, problem *why) {
    arena *memory = &book->memory;
    const char *path = journal_as_named(memory, named);
    path = path ? path_target(memory, path) : NULL;
    if (path && !file_prepare_place(path, why))
        return false;
    book->path = path ? path_absolute(memory, path) : NULL;
    book->output = book->path ? output_of_journal(memory, book->path) : NULL;
    if (!book->output)
        return NO_MEMORY(why);
    book->lock = lock_take(book->output, why);
    return book->lock != NULL;
}

/* A new journal beside a results file would be taken to extend it. */
static bool admits(const logbook *book, const backlog *past, const study *plan, problem *why) {
    if (backlog_is_stranger(past))
        return BAD_INPUT(why, "%s is not a journal; name another file", book->path);
    if (!past->plan)
        return book->output == book->path || !file_exists(book->output) ||
               BAD_INPUT(why,
                         "%s would be the journal of %s, which is finished; read that, or name "
                         "another journal",
                         book->path, book->output);
    if (study_is_same_shard(plan, past->plan, why) && study_extends(plan, past->plan, why))
        return true;
    problem_append(why, ". Nothing was changed. To start again, delete it or name another journal");
    return LOCATED(why, "%s holds a different study: ", book->path);
}

static void discard(logbook *book) {
    journal_abandon(&book->writer);
    lock_release(book->lock);
    arena_free(&book->memory);
    free(book);
}

logbook *logbook_open(const char *named, study_ledger *ledger, const value_sink *sink,
                      remarks *said, problem *why) {
    logbook *book = calloc(1, sizeof *book);
    if (!book) {
        problem_set(why, EXIT_FAILED, "out of memory");
        return NULL;
    }
    const study *plan = ledger->plan;
    backlog past = {0};
    bool opened = claim(book, named, why) &&
                  backlog_open(&past, book->path, plan->origin.added, why) &&
                  admits(book, &past, plan, why) && backlog_load(&past, ledger, sink, why) &&
                  lock_confirm(book->lock, false, why) &&
                  backlog_continue(&past, plan, book->path, &book->writer, why);

    /* An empty file is how a host reserves a temporary name. */
    if (opened && past.reader.size)
        backlog_remark_damage(&past, said);
    backlog_close(&past);
    if (opened)
        return book;
    discard(book);
    return NULL;
}

const char *logbook_path(const logbook *book) {
    return book->path;
}

bool logbook_append(logbook *book, const uint64_t *batch, size_t length, problem *why) {
    return lock_confirm(book->lock, false, why) &&
           journal_append_batch(&book->writer, batch, length, why);
}

bool logbook_close(logbook *book, problem *why) {
    if (!book)
        return true;
    bool durable = lock_is_inherited(book->lock) ||
                   (lock_confirm(book->lock, true, why) && journal_finish(&book->writer, why));
    discard(book);
    return durable;
}
