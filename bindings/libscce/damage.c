/* docs/results.md describes the checksums. Files of release 1.0.0 have none. */
#include "damage.h"

#include "base/disk.h"
#include "base/text.h"
#include "study/store/h5_index.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    h5_index index;
    int descriptor;
} inspection;

/* Ends with a zero byte. */
static void *read_items(const inspection *file, const h5_array *array, arena *memory) {
    size_t length = array && array->kind != ITEMS_OTHER ? array->count * array->item_size : 0;
    void *bytes = length ? arena_array(memory, length + 1, 1) : NULL;
    return bytes && file_read_at(file->descriptor, bytes, length, array->address) ? bytes : NULL;
}

static bool summary_is_sound(const inspection *file, arena *memory) {
    const char *order = read_items(file, h5_index_find(&file->index, "columns"), memory);
    size_t count = 0;
    char **names = order ? text_split(memory, order, &count) : NULL;
    hash sum = {0, 0};
    for (size_t i = 0; names && i < count; i++) {
        const char *name = text_format(memory, "summary/%s", names[i]);
        const h5_array *column = name ? h5_index_find(&file->index, name) : NULL;
        const unsigned char *bytes = read_items(file, column, memory);
        if (!bytes)
            return false;
        for (size_t at = 0; at < column->count * column->item_size; at++)
            sum = hash_word(sum, bytes[at]);
    }
    const h5_array *attribute = h5_index_find(&file->index, "@summary_checksum");
    const uint64_t *stored =
        attribute && attribute->kind == ITEMS_WORDS ? read_items(file, attribute, memory) : NULL;
    return names && (!attribute || (stored && *stored == sum.low >> 11));
}

static bool values_are_sound(const inspection *file, arena *memory) {
    const h5_array *values = h5_index_find(&file->index, "replications/values");
    const h5_array *sums = h5_index_find(&file->index, "state/checksums");
    if (!values || !sums || !values->count)
        return true;
    if (values->kind != ITEMS_DOUBLES || sums->kind != ITEMS_WORDS ||
        values->count / values->width != sums->count)
        return false;
    const uint64_t *stored = read_items(file, sums, memory);
    uint64_t *words = ARENA_NEW(memory, uint64_t, values->width);
    size_t length = values->width * sizeof *words;
    for (size_t row = 0; row < sums->count; row++) {
        if (!stored || !words ||
            !file_read_at(file->descriptor, words, length, values->address + row * length))
            return false;
        uint64_t sum = 0;
        for (uint64_t r = 0; r < values->width; r++)
            sum += hash_mix(words[r] + (r + 1) * GOLDEN_GAMMA);
        if (sum != stored[row])
            return false;
    }
    return true;
}

static const char *find_damage(const inspection *file, bool wants_values, arena *memory) {
    if (file->index.flawed)
        return "HDF5's structures are broken";
    if (file->index.foreign || !h5_index_find(&file->index, "@format"))
        return NULL;
    if (!summary_is_sound(file, memory))
        return "its summary has changed";
    return wants_values && !values_are_sound(file, memory) ? "its replications have changed" : NULL;
}

const char *scce_packages_damage(const char *path, int wants_values) {
    inspection file = {.descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK)};
    struct stat found;
    if (file.descriptor < 0)
        return NULL;
    if (fstat(file.descriptor, &found) == 0)
        h5_index_build(&file.index, file.descriptor, (uint64_t)found.st_size);
    arena memory = {0};
    const char *damage = find_damage(&file, wants_values, &memory);
    if (memory.failed || file.index.memory.failed)
        damage = NULL;
    arena_free(&memory);
    h5_index_free(&file.index);
    close(file.descriptor);
    return damage;
}
