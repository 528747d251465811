#include "study/plan/recipe.h"

#include "base/decode.h"

#include <errno.h>
#include <stdlib.h>

enum { WORD_REPLICATIONS, WORD_SEED, WORD_SHARD, WORD_SHARDS, WORD_TEXT };

/* With at least one zero byte after them. */
static size_t words_for(size_t bytes) {
    return bytes / sizeof(uint64_t) + 1;
}

static uint64_t *put_bytes(uint64_t *at, const char *bytes, size_t length) {
    memcpy(at, bytes, length);
    return at + words_for(length);
}

uint64_t *recipe_pack(const recipe *origin, arena *memory, size_t *length) {
    const attachment *files = origin->attachments;
    *length = WORD_TEXT + words_for(strlen(origin->source));
    for (size_t i = 0; i < origin->attachment_count; i++)
        *length += 1 + words_for(strlen(files[i].name)) + words_for(files[i].length);
    uint64_t *words = ARENA_NEW(memory, uint64_t, *length);
    if (!words)
        return NULL;
    words[WORD_REPLICATIONS] = origin->replications;
    words[WORD_SEED] = origin->seed;
    words[WORD_SHARD] = origin->shard;
    words[WORD_SHARDS] = origin->shards;
    uint64_t *at = put_bytes(words + WORD_TEXT, origin->source, strlen(origin->source));
    for (size_t i = 0; i < origin->attachment_count; i++) {
        at = put_bytes(at, files[i].name, strlen(files[i].name));
        *at = files[i].length;
        at = put_bytes(at + 1, files[i].bytes, files[i].length);
    }
    return words;
}

const attachment *recipe_find(const recipe *origin, const char *name) {
    for (size_t i = 0; i < origin->attachment_count; i++)
        if (!strcmp(origin->attachments[i].name, name))
            return &origin->attachments[i];
    return NULL;
}

bool recipe_add(recipe *origin, arena *memory, attachment added, problem *why) {
    if (memory->failed)
        return NO_MEMORY(why);
    if (recipe_find(origin, added.name))
        return true;
    if (origin->attachment_count == MOST_ATTACHMENTS)
        return BAD_INPUT(why, "a study stores at most %d files and columns of data",
                         MOST_ATTACHMENTS);
    attachment *grown =
        arena_grow(memory, origin->attachments, origin->attachment_count, sizeof added);
    if (memory->failed)
        return NO_MEMORY(why);
    origin->attachments = grown;
    grown[origin->attachment_count++] = added;
    return true;
}

bool recipe_unpack(recipe *origin, arena *memory, const uint64_t *words, size_t length,
                   const char *name, problem *why) {
    const uint64_t *end = words + length;
    if (length <= WORD_TEXT || ((const char *)end)[-1])
        return BAD_INPUT(why, "%s: the stored config is damaged", name);
    *origin = (recipe){.path = name,
                       .source = (const char *)(words + WORD_TEXT),
                       .replications = words[WORD_REPLICATIONS],
                       .seed = words[WORD_SEED],
                       .has_seed = true,
                       .shard = words[WORD_SHARD],
                       .shards = words[WORD_SHARDS]};
    for (const uint64_t *at = words + WORD_TEXT + words_for(strlen(origin->source)); at < end;) {
        attachment file = {.name = (const char *)at};
        at += words_for(strlen(file.name));
        if (at == end || words_for(*at) >= (size_t)(end - at))
            return BAD_INPUT(why, "%s: a stored file is damaged", name);
        file.length = *at++;
        file.bytes = (const char *)at;
        at += words_for(file.length);
        if (!recipe_add(origin, memory, file, why))
            return false;
    }
    return true;
}

const char *recipe_file_path(const char *config_path, const char *name, arena *memory) {
    const char *slash = strrchr(config_path, '/'), *home = getenv("HOME");
    if (home && text_starts(name, "~/"))
        return text_format(memory, "%s%s", home, name + 1);
    return *name == '/' || !slash
               ? name
               : text_format(memory, "%.*s/%s", (int)(slash - config_path), config_path, name);
}

static bool read_bytes(const char *path, text *out, problem *why) {
    FILE *file = fopen(path, "rb");
    char piece[1 << 14];
    for (size_t got; file && out->length <= LARGEST_ATTACHMENT && !out->failed &&
                     (got = fread(piece, 1, sizeof piece, file));)
        text_add(out, piece, got);
    bool read =
        (file && !ferror(file)) || BAD_INPUT(why, "cannot read %s: %s", path, strerror(errno));
    if (file)
        fclose(file);
    return read && (!out->failed || NO_MEMORY(why)) &&
           (out->length <= LARGEST_ATTACHMENT ||
            BAD_INPUT(why, "%s is larger than %d MB", path, LARGEST_ATTACHMENT >> 20));
}

bool recipe_attach(recipe *origin, arena *memory, const char *name, bool is_text, attachment *found,
                   problem *why) {
    if (recipe_find(origin, name)) {
        *found = *recipe_find(origin, name);
        return true;
    }
    if (!origin->reads_files)
        return BAD_INPUT(why, "%.200s is not stored with the study; only scce_mc reads and runs it",
                         name);
    const char *path = recipe_file_path(origin->path, name, memory);
    text content = {0};
    bool read = !path     ? NO_MEMORY(why)
                : is_text ? decode_file(path, LARGEST_ATTACHMENT, &content, why)
                          : read_bytes(path, &content, why);
    *found = (attachment){name, arena_copy(memory, text_string(&content), content.length),
                          content.length};
    text_free(&content);
    return read && recipe_add(origin, memory, *found, why);
}

hash attachment_hash(hash state, const attachment *file) {
    for (size_t at = 0; at < file->length; at += sizeof(uint64_t)) {
        uint64_t word = 0;
        memcpy(&word, file->bytes + at, smaller(sizeof word, file->length - at));
        state = hash_word(state, word);
    }
    return hash_word(state, file->length);
}
