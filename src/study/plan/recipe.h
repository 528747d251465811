/* All that defines a study: its config's text, the files that it names, and a few settings.
 * Results and journals store it, and workers are sent it. */
#ifndef SCCE_PLAN_RECIPE_H
#define SCCE_PLAN_RECIPE_H

#include "estimate/record/estimator.h"

enum { MOST_SHARDS = 100000, MOST_ATTACHMENTS = 2000, LARGEST_ATTACHMENT = 64 << 20 };

/* A zero byte follows the bytes. */
typedef struct {
    const char *name; /* as the config gives it */
    const char *bytes;
    size_t length;
} attachment;

struct study;

typedef struct recipe {
    const char *path, *source; /* of the config */
    attachment *attachments;
    size_t attachment_count;
    uint64_t replications; /* 0: the config's */
    uint64_t seed;
    bool has_seed;
    uint64_t shard, shards; /* from 1; 1 of 1 is the whole */

    /* The rest is not stored. */
    bool as_released;              /* its estimators lack the options that they gained since */
    bool reads_files;              /* beside `path`, where they are not attached */
    const estimator *const *added; /* to the study's catalog; NULL, or it ends with NULL */

    /* NULL, or gives the recipe that is saved under the study's output, if any is. Its copy of some
     * data serves once their file is gone. The study has only its [run] settings so far. */
    const struct recipe *(*find_saved)(void *context, struct study *plan);
    void *context;
} recipe;

static inline uint64_t recipe_share(const recipe *origin) {
    return (origin->replications + origin->shards - origin->shard) / origin->shards;
}

/* Only a study with attachments needs more than the first format. */
enum { LATEST_FORMAT = 2 };

static inline uint64_t recipe_format(const recipe *origin) {
    return origin->attachment_count ? 2 : 1;
}

/* As 64-bit words; docs/results.md gives their layout. NULL without memory. */
uint64_t *recipe_pack(const recipe *origin, arena *memory, size_t *length);

/* It points into the words. `name` stands for the config's path in messages. */
bool recipe_unpack(recipe *origin, arena *memory, const uint64_t *words, size_t length,
                   const char *name, problem *why);

/* NULL if it has none of that name. */
const attachment *recipe_find(const recipe *origin, const char *name);

/* Unless it has one of that name. The name and the bytes stay the caller's. */
bool recipe_add(recipe *origin, arena *memory, attachment added, problem *why);

/* The attachment of that name, which is read now if the recipe allows that. A text is read as a
 * config is, so that its encoding and line ends make no difference. */
bool recipe_attach(recipe *origin, arena *memory, const char *name, bool is_text, attachment *found,
                   problem *why);

/* Where a file that the config names is. NULL without memory. */
const char *recipe_file_path(const char *config_path, const char *name, arena *memory);
hash attachment_hash(hash state, const attachment *file);

#endif
