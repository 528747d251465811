#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64 };

struct arena_piece {
    struct arena_piece *previous;
};

#ifdef MADV_HUGEPAGE
/* Only a hint, for the whole pages inside an array, so failure is ignored. */
static void advise(char *start, size_t bytes, size_t page, int advice) {
    size_t lead = (page - (uintptr_t)start % page) % page;
    if (bytes >= lead + page)
        madvise(start + lead, (bytes - lead) / page * page, advice);
}

/* Walking a panel of many megabytes in small pages spends much of its time on page tables. An
 * array too small for huge pages gets its pages in one call, not one fault at a time. */
static void advise_pages(char *start, size_t bytes) {
    advise(start, bytes, 1 << 21, MADV_HUGEPAGE);
#ifdef MADV_POPULATE_WRITE
    if (bytes >= 1 << 17 && bytes < 1 << 22)
        advise(start, bytes, 1 << 12, MADV_POPULATE_WRITE);
#endif
}
#else
#define advise_pages(start, bytes) ((void)0)
#endif

void *arena_array(arena *memory, size_t count, size_t size) {
    struct arena_piece *piece = NULL;
    if (size == 0 || count < SIZE_MAX / 2 / size)
        piece = calloc(1, sizeof *piece + ALIGNMENT + count * size);
    if (!piece) {
        memory->failed = true;
        return NULL;
    }
    piece->previous = memory->last;
    memory->last = piece;
    char *start = (char *)(piece + 1);
    advise_pages(start, count * size);
    return start + (ALIGNMENT - (uintptr_t)start % ALIGNMENT);
}

char *arena_copy(arena *memory, const char *text, size_t length) {
    char *copy = arena_array(memory, length + 1, 1);
    if (copy)
        memcpy(copy, text, length);
    return copy;
}

char *arena_string(arena *memory, const char *text) {
    return arena_copy(memory, text, strlen(text));
}

void arena_free(arena *memory) {
    /* The arena may live inside one of its own pieces. */
    struct arena_piece *piece = memory->last;
    *memory = (arena){0};
    while (piece) {
        struct arena_piece *previous = piece->previous;
        free(piece);
        piece = previous;
    }
}

void *arena_grow(arena *memory, void *items, size_t count, size_t size) {
    bool full = (count & (count - 1)) == 0;
    if (!full)
        return items;
    void *grown = arena_array(memory, count ? 2 * count : 1, size);
    if (grown && count)
        memcpy(grown, items, count * size);
    return grown;
}

bool memory_reserve(void *items, size_t *capacity, size_t count, size_t size) {
    if (count <= *capacity)
        return true;
    size_t wanted = larger(count, *capacity + *capacity / 2 + 16);
    if (wanted > SIZE_MAX / 2 / size)
        return false;
    void *array;
    memcpy(&array, items, sizeof array);
    array = realloc(array, wanted * size);
    if (!array)
        return false;
    memcpy(items, &array, sizeof array);
    *capacity = wanted;
    return true;
}
