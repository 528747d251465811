/* The keys of a config, but for the options, which have their own table. */
#ifndef SCCE_CONFIG_KEYS_H
#define SCCE_CONFIG_KEYS_H

#include "options/grid.h"
#include "study/config/config.h"
#include "study/simulate/design.h"

enum { MOST_REPLICATIONS = 1000000000, FEWEST_PERIODS = 2, MOST_PERIODS = 10000000 };

typedef enum {
    KEY_OUTPUT,
    KEY_REPLICATIONS,
    KEY_SEED,
    KEY_DRAWS,
    KEY_KEEP,
    KEY_MEMORY_LIMIT,
    KEY_DGP,
    KEY_N,
    KEY_T,
    KEY_ESTIMATORS,
    KEY_PI,
    KEY_FACTOR_PROCESS,
    KEY_FACTOR_SD,
    KEY_LOADING_MEANS,
    KEY_SE,
    KEY_TESTS,
    KEY_ALTERNATIVES,
    KEY_LONG_RUN,
    KEY_BETA,
    KEY_BURN_IN,
    KEY_PARAMETER,
    KEY_COUNT
} key_id;

typedef struct {
    const setting *from; /* NULL for a default */
    value_item *items;
    size_t count;
} key_values;

const char *key_name(key_id key);

/* Whether a list under this key is a set, to which a later run may add. */
bool key_is_set(const char *name);

/* Reads one setting as the given key, or the key's default if `from` is NULL. */
bool key_read(key_values *out, arena *memory, key_id key, const section *part, const setting *from,
              problem *why);

/* What a study offers under `estimators`, `se` and `tests`. Each list ends with NULL. */
typedef struct {
    const char **estimators, **intervals, **tests;
} key_choices;

/* Fills values[key] for every key of a [run] or [experiment] section, and refuses unknown keys.
 * An experiment's options and parameters are left to the caller. */
bool keys_read(key_values *values, arena *memory, const section *part, const key_choices *offered,
               problem *why);

bool keys_read_options(option_grid *grid, arena *memory, const section *part, problem *why);

#endif
