#include "study/store/results_files.h"

#include "study/store/h5.h"

/* A text stays one, so that h5dump shows it. Anything else is padded to words. */
static bool write_content(hid_t group, const char *name, const attachment *file, arena *memory) {
    if (strlen(file->bytes) == file->length)
        return h5_put_texts(group, name, &file->bytes, 0);
    hsize_t count = file->length / sizeof(uint64_t) + 1;
    uint64_t *words = ARENA_NEW(memory, uint64_t, count);
    return words && h5_put(group, name, H5T_NATIVE_INT64, 1, &count,
                           memcpy(words, file->bytes, file->length));
}

bool results_write_files(int64_t file, const recipe *origin, arena *memory) {
    hsize_t count = origin->attachment_count;
    if (!count)
        return true;
    hid_t group = h5_create_group(file, "files");
    uint64_t *lengths = ARENA_NEW(memory, uint64_t, count);
    for (size_t i = 0; i < count; i++) {
        const attachment *one = &origin->attachments[i];
        const char *name = text_format(memory, "name_%zu", i + 1),
                   *content = text_format(memory, "content_%zu", i + 1);
        if (memory->failed || !h5_put_texts(group, name, &one->name, 0) ||
            !write_content(group, content, one, memory))
            return false;
        lengths[i] = one->length;
    }
    return h5_put(group, "lengths", H5T_NATIVE_INT64, 1, &count, lengths);
}

static const char *read_content(const h5_reader *file, const char *name, size_t length,
                                arena *memory) {
    size_t count;
    const char *bytes = h5_read_words(file, name, memory, &count);
    if (bytes)
        return length / sizeof(uint64_t) < count ? bytes : NULL;
    bytes = h5_read_text(file, name, memory);
    return bytes && strlen(bytes) == length ? bytes : NULL;
}

bool results_read_files(results_reader *reader) {
    arena *memory = &reader->memory;
    size_t count;
    const uint64_t *lengths = h5_read_words(&reader->file, "files/lengths", memory, &count);
    attachment *files =
        lengths && count <= MOST_SECTIONS ? ARENA_NEW(memory, attachment, count) : NULL;
    for (size_t i = 0; files && i < count; i++) {
        const char *name = text_format(memory, "files/name_%zu", i + 1);
        const char *content = text_format(memory, "files/content_%zu", i + 1);
        if (memory->failed)
            return false;
        files[i] =
            (attachment){h5_read_text(&reader->file, name, memory),
                         read_content(&reader->file, content, lengths[i], memory), lengths[i]};
        if (!files[i].name || !files[i].bytes)
            return false;
    }
    reader->origin.attachments = files;
    reader->origin.attachment_count = files ? count : 0;
    return files != NULL;
}
