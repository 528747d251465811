#include "base/hash_map.h"

#include <stdlib.h>

struct hash_slot {
    hash key;
    size_t number_plus_one;
};

static struct hash_slot *slot_for(const hash_map *map, hash key) {
    size_t at = key.low & (map->capacity - 1);
    while (map->slots[at].number_plus_one && !hash_equal(map->slots[at].key, key))
        at = (at + 1) & (map->capacity - 1);
    return &map->slots[at];
}

size_t hash_map_find(const hash_map *map, hash key) {
    return map->count ? slot_for(map, key)->number_plus_one - 1 : NOT_FOUND;
}

static bool grow(hash_map *map) {
    hash_map grown = {.capacity = map->capacity ? 2 * map->capacity : 64, .count = map->count};
    grown.slots = calloc(grown.capacity, sizeof *grown.slots);
    if (!grown.slots)
        return false;
    for (size_t i = 0; i < map->capacity; i++)
        if (map->slots[i].number_plus_one)
            *slot_for(&grown, map->slots[i].key) = map->slots[i];
    free(map->slots);
    *map = grown;
    return true;
}

size_t hash_map_add(hash_map *map, hash key) {
    if (2 * map->count >= map->capacity && !grow(map))
        return NOT_FOUND;
    struct hash_slot *slot = slot_for(map, key);
    if (!slot->number_plus_one)
        *slot = (struct hash_slot){key, ++map->count};
    return slot->number_plus_one - 1;
}

void hash_map_free(hash_map *map) {
    free(map->slots);
    *map = (hash_map){0};
}
