#include "study/journal/names.h"

#include "base/disk.h"
#include "base/path.h"
#include "study/journal/journal.h"

#include <string.h>
#include <sys/stat.h>

#define RESULTS_SUFFIX ".h5"

/* NULL if the path does not end so. */
static const char *without(arena *memory, const char *path, const char *suffix) {
    size_t length = strlen(path), cut = strlen(suffix);
    return length > cut && !strcmp(path + length - cut, suffix)
               ? arena_copy(memory, path, length - cut)
               : NULL;
}

/* Looking into a pipe would use it up. */
static bool is_plain_file(const char *path) {
    struct stat found;
    return !stat(path, &found) && S_ISREG(found.st_mode);
}

static bool is_journal(const char *path) {
    journal_reader reader = {0};
    problem ignored;
    bool is_one = is_plain_file(path) && journal_open(&reader, path, &ignored) && reader.size &&
                  !reader.head_damaged;
    journal_close(&reader);
    return is_one;
}

static const char *left_by_package(arena *memory, const char *target) {
    const char *stem = without(memory, target, RESULTS_SUFFIX);
    const char *path = stem ? text_format(memory, "%s" JOURNAL_SUFFIX, stem) : NULL;
    const char *output = path ? output_of_journal(memory, path) : NULL;
    return output && !strcmp(output, target) && is_journal(path) ? path : NULL;
}

const char *journal_of_output(arena *memory, const char *named, const char *target, bool afresh) {
    const char *usual = text_format(memory, "%s" JOURNAL_SUFFIX, target);

    /* That is where release 1.0.0 kept it. */
    const char *beside_link = text_format(memory, "%s" JOURNAL_SUFFIX, named);
    if (memory->failed)
        return NULL;
    if (file_exists(usual))
        return usual;
    if (file_exists(beside_link))
        return beside_link;
    const char *left = afresh || file_exists(target) ? NULL : left_by_package(memory, target);
    return memory->failed ? NULL : left ? left : usual;
}

const char *journal_as_named(arena *memory, const char *named) {
    return text_format(memory, "%s%s", named,
                       without(memory, named, RESULTS_SUFFIX) ? JOURNAL_SUFFIX : "");
}

static bool is_hdf5(const char *path) {
    char head[4];
    FILE *file = is_plain_file(path) ? fopen(path, "rb") : NULL;
    bool is_one =
        file && fread(head, sizeof head, 1, file) && !memcmp(head, "\x89HDF", sizeof head);
    if (file)
        fclose(file);
    return is_one;
}

/* By its suffix, or because a results file of that name is finished or being written. */
static bool names_results(arena *memory, const char *path) {
    const char *lock = text_format(memory, "%s.lock", path);
    return is_hdf5(path) || (lock && file_exists(lock)) || without(memory, path, RESULTS_SUFFIX) ||
           without(memory, path, ".hdf5");
}

const char *output_of_journal(arena *memory, const char *journal) {
    const char *stem = without(memory, journal, JOURNAL_SUFFIX);
    if (!stem)
        return memory->failed ? NULL : journal;
    return names_results(memory, stem) ? stem : text_format(memory, "%s" RESULTS_SUFFIX, stem);
}

const char *output_meant(arena *memory, const char *path) {
    if (is_journal(path))
        return output_of_journal(memory, path);
    if (file_exists(path))
        return is_hdf5(path) || without(memory, path, RESULTS_SUFFIX) ? path : NULL;
    const char *target = path_target(memory, path);
    const char *journal = target ? journal_of_output(memory, path, target, false) : NULL;
    return journal && file_exists(journal) ? path : NULL;
}

bool journal_not_mistaken(const char *path, problem *why) {
    if (!is_journal(path))
        return true;
    arena memory = {0};
    const char *output = output_of_journal(&memory, path);
    if (output && output != path)
        problem_set(why, EXIT_BAD_INPUT, "%s is a journal; name its results file instead, %s", path,
                    output);
    else
        problem_set(why, EXIT_BAD_INPUT,
                    "%s is a journal; rename it to NAME.h5" JOURNAL_SUFFIX
                    ", and name NAME.h5 instead",
                    path);
    arena_free(&memory);
    return false;
}
