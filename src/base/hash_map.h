/* Numbers distinct hashes 0, 1, 2, ... in the order of their first appearance. */
#ifndef SCCE_BASE_HASH_MAP_H
#define SCCE_BASE_HASH_MAP_H

#include "base/hash.h"

#include <stddef.h>

#define NOT_FOUND SIZE_MAX

/* Start with {0}. */
typedef struct {
    struct hash_slot *slots;
    size_t capacity, count;
} hash_map;

size_t hash_map_find(const hash_map *map, hash key);

/* The key's number, which is new if it equals the count before; NOT_FOUND without memory. */
size_t hash_map_add(hash_map *map, hash key);
void hash_map_free(hash_map *map);

#endif
