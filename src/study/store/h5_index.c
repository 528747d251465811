#include "study/store/h5_index.h"

#include "base/disk.h"
#include "base/text.h"

/* These end any circle. The bytes are enough for the structures of some 50,000 datasets. */
enum { MOST_BYTES = 1 << 25, BYTES_PER_LOAD = 128, MOST_DEPTH = 200 };
enum { MOST_CHILDREN = 32, MOST_ENTRIES = 8 };

enum {
    MESSAGE_NIL = 0,
    MESSAGE_SPACE = 1,
    MESSAGE_LINK_INFO = 2,
    MESSAGE_TYPE = 3,
    MESSAGE_OLD_FILL = 4,
    MESSAGE_FILL = 5,
    MESSAGE_LAYOUT = 8,
    MESSAGE_GROUP_INFO = 10,
    MESSAGE_FILTERS = 11,
    MESSAGE_ATTRIBUTE = 12,
    MESSAGE_COMMENT = 13,
    MESSAGE_CONTINUATION = 16,
    MESSAGE_SYMBOL_TABLE = 17,
    MESSAGE_TIME = 18,
    MESSAGE_KINDS
};

#define KIND(message) (UINT64_C(1) << (message))

typedef struct {
    h5_index *index;
    int descriptor;
    uint64_t size, bytes_loaded;
    unsigned depth;
} walk;

typedef struct {
    arena memory;
    const char *path;
    uint64_t messages_left, kinds;   /* a bit for each kind in `bodies` */
    h5_cursor bodies[MESSAGE_KINDS]; /* of the messages that an object has only once */
    h5_cursor names;                 /* a group's heap */
} object;

static bool expect(const walk *file, bool holds) {
    file->index->flawed |= !holds;
    return holds;
}

static h5_cursor load(walk *file, arena *memory, uint64_t address, uint64_t length) {
    bool inside = length && address <= file->size && length <= file->size - address &&
                  file->bytes_loaded + length <= MOST_BYTES;
    file->bytes_loaded += inside ? length + BYTES_PER_LOAD : 0;
    unsigned char *bytes = inside ? arena_array(memory, length, 1) : NULL;
    file->index->memory.failed |= memory->failed;
    if (expect(file, bytes && file_read_at(file->descriptor, bytes, length, address)))
        return (h5_cursor){bytes, length, address, false};
    return (h5_cursor){.next = (const unsigned char *)"", .overrun = true};
}

static bool take_signature(h5_cursor *from, const char *signature) {
    h5_cursor found = h5_take_part(from, strlen(signature));
    return !found.overrun && !memcmp(found.next, signature, found.left);
}

static void add_array(const walk *file, const char *name, h5_array array) {
    h5_index *index = file->index;
    size_t count = index->names.count;
    if (!name || array.address == H5_NOWHERE ||
        !expect(file, array.address <= file->size &&
                          array.count <= (file->size - array.address) / array.item_size &&
                          !h5_index_find(index, name)))
        return;
    h5_array *grown = arena_grow(&index->memory, index->arrays, count, sizeof array);
    if (grown && hash_map_add(&index->names, hash_text((hash){0, 0}, name)) == count) {
        index->arrays = grown;
        grown[count] = array;
    } else {
        index->memory.failed = true;
    }
}

static void read_messages(walk *file, object *owner, uint64_t address, uint64_t length);

static void read_message(walk *file, object *owner, uint64_t kind, h5_cursor body) {
    const char *name;
    h5_array array;
    if (kind == MESSAGE_CONTINUATION) {
        uint64_t address = h5_take(&body, 8), length = h5_take(&body, 8);
        read_messages(file, owner, address, length);
    } else if (kind == MESSAGE_ATTRIBUTE) {
        if (expect(file, h5_decode_attribute(body, &name, &array)))
            add_array(file, text_format(&owner->memory, "%s@%s", owner->path, name), array);
    } else if (kind == MESSAGE_COMMENT) {
        expect(file, strnlen((const char *)body.next, body.left) + 8 >= body.left);
    } else if (kind != MESSAGE_NIL && expect(file, kind < MESSAGE_KINDS)) {
        owner->bodies[kind] = body;
        owner->kinds |= KIND(kind);
    }
}

static void read_messages(walk *file, object *owner, uint64_t address, uint64_t length) {
    enum { CONSTANT_OR_UNSHARED = 5 };
    if (!expect(file, file->depth < MOST_DEPTH))
        return;
    file->depth++;
    h5_cursor rest = load(file, &owner->memory, address, length);
    while (rest.left && expect(file, owner->messages_left > 0)) {
        uint64_t kind = h5_take(&rest, 2), size = h5_take(&rest, 2), flags = h5_take(&rest, 4);
        h5_cursor body = h5_take_part(&rest, size);
        owner->messages_left--;
        expect(file, !(flags & ~(uint64_t)CONSTANT_OR_UNSHARED));
        if (expect(file, !body.overrun && size % 8 == 0))
            read_message(file, owner, kind, body);
    }
    file->depth--;
}

/* The empty name if it is not in the heap. */
static const char *name_at(const walk *file, const object *group, uint64_t offset) {
    h5_cursor heap = group->names;
    h5_take_part(&heap, offset);
    return expect(file, memchr(heap.next, 0, heap.left)) ? (const char *)heap.next : "";
}

static void read_object(walk *file, const char *path, uint64_t address);

/* A group's names rise from after `low` to `high`, or the library would not find them. */
static void read_entries(walk *file, object *group, uint64_t address, const char *low,
                         const char *high) {
    enum { ENTRY_SIZE = 40, SOFT_LINK = 2 };
    h5_cursor node = load(file, &group->memory, address, 8 + MOST_ENTRIES * ENTRY_SIZE);
    if (!expect(file, take_signature(&node, "SNOD") && h5_take(&node, 2) == 1))
        return;
    for (uint64_t left = h5_take(&node, 2); left && expect(file, node.left > 0); left--) {
        h5_cursor entry = h5_take_part(&node, ENTRY_SIZE);
        const char *name = name_at(file, group, h5_take(&entry, 8));
        uint64_t header = h5_take(&entry, 8), cached = h5_take(&entry, 4);
        expect(file, strcmp(low, name) < 0 && strcmp(name, high) <= 0 && cached <= SOFT_LINK);
        low = name;
        const char *path =
            text_format(&group->memory, "%s%s%s", group->path, *group->path ? "/" : "", name);
        if (path && !(cached == SOFT_LINK && header == H5_NOWHERE))
            read_object(file, path, header);
    }
}

static void read_tree(walk *file, object *group, uint64_t address, const char *low,
                      const char *high) {
    h5_cursor node = load(file, &group->memory, address, 32 + 16 * MOST_CHILDREN);
    if (!expect(file, file->depth < MOST_DEPTH && take_signature(&node, "TREE") &&
                          h5_take(&node, 1) == 0))
        return;
    uint64_t level = h5_take(&node, 1), children = h5_take(&node, 2);
    h5_take_part(&node, 16); /* the siblings */
    const char *key = name_at(file, group, h5_take(&node, 8));
    expect(file, strcmp(low, key) >= 0);
    file->depth++;
    for (; children && expect(file, node.left > 0); children--) {
        uint64_t child = h5_take(&node, 8);
        const char *next_key = name_at(file, group, h5_take(&node, 8));
        expect(file, strcmp(key, next_key) < 0 && (!high || strcmp(next_key, high) <= 0));
        (level ? read_tree : read_entries)(file, group, child, key, next_key);
        key = next_key;
    }
    file->depth--;
}

/* The library follows the list of free blocks whenever it opens the group. */
static bool free_list_ends(h5_cursor heap, uint64_t offset) {
    enum { END = 1, SMALLEST = 16 };
    for (size_t blocks = 0; offset != END; blocks++) {
        h5_cursor block = heap;
        h5_take_part(&block, offset);
        size_t room = block.left;
        offset = h5_take(&block, 8);
        if (h5_take(&block, 8) > room || block.overrun || blocks > heap.left / SMALLEST)
            return false;
    }
    return true;
}

static void read_group(walk *file, object *group, h5_cursor table) {
    uint64_t tree = h5_take(&table, 8);
    h5_cursor heap = load(file, &group->memory, h5_take(&table, 8), 32);
    if (!expect(file, take_signature(&heap, "HEAP") && h5_take(&heap, 4) == 0))
        return;
    uint64_t length = h5_take(&heap, 8), first_free = h5_take(&heap, 8);
    group->names = load(file, &group->memory, h5_take(&heap, 8), length);
    expect(file, free_list_ends(group->names, first_free));
    read_tree(file, group, tree, "", NULL);
}

static bool has_all(const object *owner, uint64_t kinds) {
    return (owner->kinds & kinds) == kinds;
}

static void read_dataset(const walk *file, const object *owner) {
    const uint64_t needed = KIND(MESSAGE_TYPE) | KIND(MESSAGE_SPACE) | KIND(MESSAGE_LAYOUT);
    const h5_cursor *bodies = owner->bodies;
    h5_array array = {0};
    if (!expect(file, has_all(owner, needed) && h5_decode_type(bodies[MESSAGE_TYPE], &array) &&
                          h5_decode_space(bodies[MESSAGE_SPACE], &array) &&
                          h5_decode_layout(bodies[MESSAGE_LAYOUT], &array)))
        return;
    uint64_t allowed = needed | KIND(MESSAGE_FILL) | KIND(MESSAGE_OLD_FILL) | KIND(MESSAGE_TIME) |
                       (array.chunked ? KIND(MESSAGE_FILTERS) : 0);
    expect(file, !(owner->kinds & ~allowed) && has_all(owner, KIND(MESSAGE_FILL)) &&
                     h5_decode_fill(bodies[MESSAGE_FILL]));
    file->index->foreign |= array.chunked;
    add_array(file, owner->path, array);
}

static void read_contents(walk *file, object *owner) {
    if (has_all(owner, KIND(MESSAGE_SYMBOL_TABLE)))
        read_group(file, owner, owner->bodies[MESSAGE_SYMBOL_TABLE]);
    else if (has_all(owner, KIND(MESSAGE_LINK_INFO) | KIND(MESSAGE_GROUP_INFO)))
        file->index->foreign = true;
    else
        read_dataset(file, owner);
}

static void read_object(walk *file, const char *path, uint64_t address) {
    enum { PREFIX_SIZE = 16 };
    object found = {.path = path};
    h5_cursor prefix = load(file, &found.memory, address, PREFIX_SIZE), newer = prefix;
    if (take_signature(&newer, "OHDR")) {
        file->index->foreign = true;
    } else if (expect(file, h5_take(&prefix, 2) == 1)) {
        found.messages_left = h5_take(&prefix, 2);
        expect(file, h5_take(&prefix, 4) > 0); /* its names */
        read_messages(file, &found, address + PREFIX_SIZE, h5_take(&prefix, 4));
        expect(file, !found.messages_left);
        read_contents(file, &found);
    }
    file->index->memory.failed |= found.memory.failed;
    arena_free(&found.memory);
}

static void read_superblock(walk *file, h5_cursor block) {
    /* Versions, the sizes of addresses and lengths, and half of the most entries and children. */
    static const unsigned char settings[] = {0, 0, 0, 0, 0, 8, 8, 0, 4, 0, 16, 0};

    /* Later versions have a checksum. The library also looks for one after a user's own bytes. */
    if (!take_signature(&block, "\211HDF\r\n\032\n") || (block.next[0] >= 2 && block.next[1])) {
        file->index->foreign = true;
        return;
    }
    expect(file, !memcmp(h5_take_part(&block, sizeof settings).next, settings, sizeof settings));
    uint64_t flags = h5_take(&block, 4), base = h5_take(&block, 8);
    uint64_t extension = h5_take(&block, 8), end = h5_take(&block, 8), driver = h5_take(&block, 8);
    expect(file, flags <= 7 && !base && extension == H5_NOWHERE && driver == H5_NOWHERE);
    h5_take_part(&block, 8); /* the root's name */
    if (!expect(file, end <= file->size))
        return;
    file->size = end;
    uint64_t root = h5_take(&block, 8);
    expect(file, h5_take(&block, 4) <= 1);
    read_object(file, "", root);
}

void h5_index_build(h5_index *index, int descriptor, uint64_t file_size) {
    enum { SUPERBLOCK_SIZE = 96 };
    *index = (h5_index){0};
    walk file = {index, descriptor, file_size, 0, 0};
    h5_cursor block = load(&file, &index->memory, 0, SUPERBLOCK_SIZE);
    if (!block.overrun)
        read_superblock(&file, block);
}

void h5_index_free(h5_index *index) {
    hash_map_free(&index->names);
    arena_free(&index->memory);
}

const h5_array *h5_index_find(const h5_index *index, const char *name) {
    size_t number = hash_map_find(&index->names, hash_text((hash){0, 0}, name));
    return number == NOT_FOUND ? NULL : &index->arrays[number];
}
