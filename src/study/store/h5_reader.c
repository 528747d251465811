#include "study/store/h5_reader.h"

#include "base/disk.h"
#include "study/store/h5_fallback.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool h5_reader_open(h5_reader *reader, const char *path, problem *why) {
    /* Opening a named pipe would otherwise wait for a writer. */
    *reader = (h5_reader){.descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK)};
    reader->is_open = reader->descriptor >= 0;
    struct stat found;
    if (!reader->is_open || fstat(reader->descriptor, &found) != 0)
        return BAD_INPUT(why, "cannot read %s: %s", path, strerror(errno));
    if (S_ISREG(found.st_mode))
        h5_index_build(&reader->index, reader->descriptor, (uint64_t)found.st_size);
    if (reader->index.memory.failed)
        return NO_MEMORY(why);
    if (reader->index.foreign && !reader->index.flawed)
        reader->library = h5_open(path);
    return true;
}

void h5_reader_close(h5_reader *reader) {
    if (reader->library > 0)
        h5_close(reader->library);
    if (reader->is_open)
        close(reader->descriptor);
    h5_index_free(&reader->index);
    *reader = (h5_reader){0};
}

static const h5_array *find(const h5_reader *reader, const char *name, item_kind kind) {
    const h5_array *array = h5_index_find(&reader->index, name);
    return array && array->kind == kind && array->count ? array : NULL;
}

static const h5_array *find_attribute(const h5_reader *reader, const char *name, item_kind kind) {
    char marked[100];
    snprintf(marked, sizeof marked, "@%s", name);
    const h5_array *array = find(reader, marked, kind);
    return array && array->count == 1 ? array : NULL;
}

/* Ends with a zero byte. */
static void *read_whole(const h5_reader *reader, const h5_array *array, arena *memory) {
    size_t length = array ? array->count * array->item_size : 0;
    void *bytes = array ? arena_array(memory, length + 1, 1) : NULL;
    return bytes && file_read_at(reader->descriptor, bytes, length, array->address) ? bytes : NULL;
}

static void *read_numbers(const h5_reader *reader, const char *name, item_kind kind, arena *memory,
                          size_t *count) {
    if (reader->library > 0)
        return h5_get_integers(reader->library, name, kind == ITEMS_WORDS, memory, count);
    const h5_array *array = find(reader, name, kind);
    *count = array ? array->count : 0;
    return read_whole(reader, array, memory);
}

void *h5_read_words(const h5_reader *reader, const char *name, arena *memory, size_t *count) {
    return read_numbers(reader, name, ITEMS_WORDS, memory, count);
}

int32_t *h5_read_integers(const h5_reader *reader, const char *name, arena *memory, size_t *count) {
    return read_numbers(reader, name, ITEMS_INT32, memory, count);
}

char *h5_read_text(const h5_reader *reader, const char *name, arena *memory) {
    return reader->library > 0 ? h5_get_text(reader->library, name, memory)
                               : read_whole(reader, find(reader, name, ITEMS_TEXT), memory);
}

bool h5_read_digest(const h5_reader *reader, const char *name, hash *state) {
    if (reader->library > 0)
        return h5_digest(reader->library, name, state);
    arena memory = {0};
    const h5_array *array = h5_index_find(&reader->index, name);
    const unsigned char *bytes =
        array && array->kind != ITEMS_OTHER ? read_whole(reader, array, &memory) : NULL;
    for (size_t i = 0; bytes && i < array->count * array->item_size; i++)
        *state = hash_word(*state, bytes[i]);
    arena_free(&memory);
    return bytes != NULL;
}

static bool spans_within(h5_tile tile, size_t axis, uint64_t size) {
    return tile.size[axis] <= size && tile.start[axis] <= size - tile.size[axis];
}

bool h5_read_tile(const h5_reader *reader, const char *name, h5_tile tile, double *values) {
    if (reader->library > 0)
        return h5_get_tile(reader->library, name, tile.start, tile.size, values);
    const h5_array *array = find(reader, name, ITEMS_DOUBLES);
    bool read = array && array->rank == 2 && spans_within(tile, 0, array->count / array->width) &&
                spans_within(tile, 1, array->width);
    uint64_t rows_at_once = read && tile.size[1] == array->width ? tile.size[0] : 1;
    for (uint64_t row = 0; read && row < tile.size[0]; row += rows_at_once) {
        uint64_t first = (tile.start[0] + row) * array->width + tile.start[1];
        read = file_read_at(reader->descriptor, values + row * tile.size[1],
                            rows_at_once * tile.size[1] * sizeof *values,
                            array->address + first * sizeof *values);
    }
    return read;
}

char *h5_read_label(const h5_reader *reader, const char *name, arena *memory) {
    return reader->library > 0
               ? h5_get_label(reader->library, name, memory)
               : read_whole(reader, find_attribute(reader, name, ITEMS_TEXT), memory);
}

bool h5_read_count(const h5_reader *reader, const char *name, uint64_t *count) {
    if (reader->library > 0)
        return h5_get_count(reader->library, name, count);
    const h5_array *array = find_attribute(reader, name, ITEMS_WORDS);
    return array && file_read_at(reader->descriptor, count, sizeof *count, array->address);
}
