#include "study/journal/journal.h"

#include "base/clock.h"
#include "base/disk.h"
#include "base/hash.h"
#include "study/journal/sync.h"
#include "study/plan/recipe.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "journals are little-endian");

typedef struct {
    char magic[8];
    uint64_t version;
} file_head;

/* `shape` is the kind in the top byte, and the words that follow. */
typedef struct {
    uint64_t marker, shape, shape_check, checksum;
} record_head;

static const file_head this_format = {{'S', 'C', 'C', 'E', 'J', 'R', 'N', 'L'}, 1};
static const uint64_t record_marker = UINT64_C(0xfff8a5c3e1d2b497);
static const double seconds_between_syncs = 5;

/* Each word is mixed with its place, so the terms need not wait for each other. */
static record_head head_of(const journal_record *record) {
    uint64_t shape = (uint64_t)record->kind << 56 | record->length, sum = hash_mix(shape);
    for (size_t i = 0; i < record->length; i++)
        sum += hash_mix(record->words[i] + (i + 1) * GOLDEN_GAMMA);
    return (record_head){record_marker, shape, ~shape, sum};
}

bool journal_open(journal_reader *reader, const char *path, problem *why) {
    *reader = (journal_reader){.file = fopen(path, "rb"), .path = path};
    struct stat found;
    if (!reader->file || fstat(fileno(reader->file), &found) != 0)
        return errno == ENOENT || errno == ENOTDIR ||
               BAD_INPUT(why, "cannot read %s: %s", path, strerror(errno));
    reader->size = (uint64_t)found.st_size;
    file_head head = this_format;
    if (fread(&head, 1, sizeof head, reader->file) < sizeof head && ferror(reader->file))
        return BAD_INPUT(why, "cannot read %s: %s", path, strerror(errno));
    bool has_magic = !memcmp(head.magic, this_format.magic, sizeof head.magic);
    if (has_magic && head.version > LATEST_FORMAT && head.version <= UINT16_MAX)
        return BAD_INPUT(why,
                         "%s has format version %" PRIu64 ", which needs a newer scce; if none "
                         "wrote it, it is damaged and can be deleted",
                         path, head.version);
    reader->head_damaged = !has_magic || !head.version || head.version > LATEST_FORMAT;
    reader->version = head.version;
    journal_rewind(reader);
    return true;
}

void journal_rewind(journal_reader *reader) {
    reader->end = sizeof(file_head);
    reader->damaged = reader->head_damaged ? sizeof(file_head) : 0;
}

static bool read_exactly(journal_reader *reader, void *bytes, size_t length) {
    if (!length || fread(bytes, length, 1, reader->file) == 1)
        return true;
    reader->error = ferror(reader->file) ? errno : 0;
    return false;
}

static bool read_record_at(journal_reader *reader, uint64_t at) {
    journal_record *record = &reader->record;
    record_head head;
    if (fseeko(reader->file, (off_t)at, SEEK_SET) != 0 ||
        !read_exactly(reader, &head, sizeof head) || head.marker != record_marker ||
        head.shape_check != ~head.shape)
        return false;
    record->kind = (record_kind)(head.shape >> 56);
    record->length = head.shape & (UINT64_MAX >> 8);
    if (record->length > (reader->size - at - sizeof head) / sizeof(uint64_t))
        return false;
    if (!memory_reserve(&record->words, &reader->capacity, record->length, sizeof(uint64_t))) {
        reader->error = ENOMEM;
        return false;
    }
    return read_exactly(reader, record->words, record->length * sizeof(uint64_t)) &&
           head_of(record).checksum == head.checksum;
}

bool journal_next(journal_reader *reader) {
    if (!reader->file)
        return false;
    for (uint64_t at = reader->end; at + sizeof(record_head) <= reader->size && !reader->error;
         at += sizeof(uint64_t))
        if (read_record_at(reader, at)) {
            reader->damaged += at - reader->end;
            reader->end = at + sizeof(record_head) + reader->record.length * sizeof(uint64_t);
            return true;
        }
    reader->damaged += reader->size - smaller(reader->end, reader->size);
    return false;
}

void journal_close(journal_reader *reader) {
    if (reader->file)
        fclose(reader->file);
    free(reader->record.words);
    *reader = (journal_reader){0};
}

static bool write_failed(const journal_writer *writer, problem *why) {
    return FAILURE(why, "cannot write %s: %s", writer->path, strerror(errno));
}

static bool copy_bytes(int from, int to, uint64_t length) {
    char bytes[1 << 16];
    for (uint64_t at = 0; at < length;) {
        ssize_t got = pread(from, bytes, smaller(sizeof bytes, length - at), (off_t)at);
        if (got <= 0 || !file_write_all(to, bytes, (size_t)got))
            return false;
        at += (uint64_t)got;
    }
    return true;
}

static int create_temporary(const char *path, char (*temporary)[PATH_MAX]) {
    snprintf(*temporary, sizeof *temporary, "%s.tmp", path);
    unlink(*temporary);
    return open(*temporary, O_RDWR | O_APPEND | O_CLOEXEC | O_CREAT | O_EXCL, 0666);
}

/* An open file outlives its name, so its bytes can be copied back. */
static bool restore(journal_writer *writer, problem *why) {
    char temporary[PATH_MAX];
    file_make_folder(writer->path);
    int copy = create_temporary(writer->path, &temporary);
    bool copied = (copy >= 0 && copy_bytes(writer->descriptor, copy, writer->end)) ||
                  write_failed(writer, why);
    writer->restored = copied && file_replace(temporary, writer->path, why);
    int unwanted = writer->restored ? writer->descriptor : copy;
    writer->descriptor = writer->restored ? copy : writer->descriptor;
    if (unwanted >= 0)
        close(unwanted);
    unlink(temporary);
    return writer->restored || LOCATED(why, "the journal was deleted during the run: ");
}

static bool make_durable(journal_writer *writer, problem *why) {
    writer->synced_at = clock_seconds();
    if (!file_is_at(writer->descriptor, writer->path))
        return restore(writer, why);
    return sync_data(writer->descriptor) || write_failed(writer, why);
}

static bool write_record(journal_writer *writer, const journal_record *record, problem *why) {
    record_head head = head_of(record);
    size_t bytes = record->length * sizeof(uint64_t);
    if (!file_write_all(writer->descriptor, &head, sizeof head) ||
        !file_write_all(writer->descriptor, record->words, bytes)) {
        write_failed(writer, why);
        if (ftruncate(writer->descriptor, (off_t)writer->end) != 0)
            problem_append(why, " (its torn end will be recomputed)");
        return false;
    }
    writer->end += sizeof head + bytes;
    return true;
}

bool journal_append(journal_writer *writer, const journal_record *record, problem *why) {
    return write_record(writer, record, why) &&
           (clock_seconds() - writer->synced_at < seconds_between_syncs ||
            make_durable(writer, why));
}

bool journal_append_batch(journal_writer *writer, const uint64_t *batch, size_t length,
                          problem *why) {
    return journal_append(writer, &(journal_record){RECORD_BATCH, (uint64_t *)batch, length}, why);
}

bool journal_create(journal_writer *writer, const char *path, uint64_t version,
                    const journal_record *first, problem *why) {
    file_head head = this_format;
    head.version = version;
    char temporary[PATH_MAX];
    *writer = (journal_writer){.path = path,
                               .descriptor = create_temporary(path, &temporary),
                               .end = sizeof this_format,
                               .synced_at = clock_seconds()};
    if (((writer->descriptor >= 0 && file_write_all(writer->descriptor, &head, sizeof head)) ||
         write_failed(writer, why)) &&
        write_record(writer, first, why))
        return file_replace(temporary, path, why);
    unlink(temporary);
    return false;
}

bool journal_upgrade(const char *path, uint64_t version, problem *why) {
    int descriptor = open(path, O_WRONLY | O_CLOEXEC);
    bool written = (descriptor >= 0 && pwrite(descriptor, &version, sizeof version,
                                              offsetof(file_head, version)) == sizeof version) ||
                   write_failed(&(journal_writer){.path = path}, why);
    if (descriptor >= 0)
        close(descriptor);
    return written;
}

bool journal_resume(journal_writer *writer, const char *path, uint64_t end, problem *why) {
    *writer = (journal_writer){.path = path,
                               .descriptor = open(path, O_RDWR | O_APPEND | O_CLOEXEC),
                               .end = end,
                               .synced_at = clock_seconds()};
    return (writer->descriptor >= 0 && ftruncate(writer->descriptor, (off_t)end) == 0) ||
           write_failed(writer, why);
}

bool journal_finish(journal_writer *writer, problem *why) {
    bool durable = make_durable(writer, why);
    journal_abandon(writer);
    return durable;
}

void journal_abandon(journal_writer *writer) {
    if (writer->path && writer->descriptor >= 0)
        close(writer->descriptor);
    writer->descriptor = -1;
}
