/* The options of estimators and measures. Their one table gives config keys, flags of `scce fit`,
 * grid axes, output columns and the identity of a result. */
#ifndef SCCE_OPTIONS_OPTIONS_H
#define SCCE_OPTIONS_OPTIONS_H

#include "base/hash.h"
#include "format/frame.h"
#include "options/values.h"

#include <math.h>

/* The later an option, the faster it varies in a grid. */
typedef enum {
    OPTION_BASIS,
    OPTION_KNOTS,
    OPTION_DEGREE,
    OPTION_SIEVE,
    OPTION_PROXY,
    OPTION_AVERAGES_OF,
    OPTION_AVERAGE_LAGS,
    OPTION_COMMON,
    OPTION_TREND,
    OPTION_JACKKNIFE,
    OPTION_FACTORS,
    OPTION_EFFECTS,
    OPTION_STARTS,
    OPTION_BIAS_CORRECTION,
    OPTION_BIAS_WINDOW,
    OPTION_LEVEL,
    OPTION_HAC_LAGS,
    OPTION_RESAMPLES,
    OPTION_COMPONENTS,
    OPTION_LAGS,
    OPTION_NULL_DRAWS,
    OPTION_COUNT
} option_id;

/* The bits of `effects`. */
enum { UNIT_EFFECTS = 1, TIME_EFFECTS = 2 };

typedef uint64_t option_set;
#define OPTION_BIT(id) (UINT64_C(1) << (id))

typedef enum { ANYWHERE, IN_CONFIGS, IN_FITS } option_place;

/* Where the tables for programs have it. */
typedef enum {
    COLUMN_IF_CHANGED,
    COLUMN_KEY,    /* among those that tell the rows apart */
    COLUMN_SHAPE,  /* always, after the basis */
    COLUMN_DESIGN, /* likewise, but only in studies */
    COLUMN_ELSEWHERE
} option_column;

typedef struct {
    const char *name;
    value_syntax syntax;            /* a set is an axis of the grid */
    const value_syntax *fit_syntax; /* where a fit reads it otherwise */
    option_place place;
    const char *value_name, *help;
    const char *symbol; /* stands for its value in labels and columns; the name by default */

    /* If `choice` is set, the option counts only when that earlier option has it. Otherwise its
     * column shows `idle_value`, or nothing if that is 0. */
    struct {
        option_id option;
        const char *choice;
        double idle_value;
    } needs;

    bool outer;      /* varies more slowly than the estimator */
    bool fit_sweeps; /* a fit takes a list too */

    const char *caution[2]; /* a value that users may expect, and what to tell them */
    const char *if_idle;    /* ends the warning that it has no effect, where another may be meant */

    /* A list of names enters a hash by its words, unless a model turns it into bits. */
    bool becomes_bits;

    /* What release 1.0.0 fixed. Any other option gets a column where it has an effect, and enters a
     * hash by name where it is not at its default. */
    option_column column;
    bool always_hashed;
} option;

extern const option option_table[OPTION_COUNT];

/* OPTION_COUNT if no option has that name in that place. */
option_id option_named(const char *name, option_place place);

static inline bool option_is_in(option_id id, option_place place) {
    return option_table[id].place == ANYWHERE || option_table[id].place == place;
}

static inline const char *option_symbol(option_id id) {
    return option_table[id].symbol ? option_table[id].symbol : option_table[id].name;
}

/* A rule with a symbol has two columns: as typed, and its value. */
static inline bool option_shows_number(option_id id) {
    value_type type = option_table[id].syntax.type;
    return type != IS_CHOICE && type != IS_VERBATIM && type != IS_TEXT;
}

static inline bool option_shows_words(option_id id) {
    return !option_shows_number(id) ||
           (value_is_rule(option_table[id].syntax.type) && option_table[id].symbol);
}

/* One point of a grid, at one N and T. An option that is not used is zero, with no words. */
typedef struct {
    double of[OPTION_COUNT];
    const char *words[OPTION_COUNT];
    option_set used, changed; /* from the default */
    option_set idle;          /* asked for, but its need is not met */
    option_set automatic;     /* left to the data, and so zero here */
} option_values;

static inline bool option_used(const option_values *values, option_id id) {
    return values->used & OPTION_BIT(id);
}

static inline bool option_is_automatic(const option_values *values, option_id id) {
    return values->automatic & OPTION_BIT(id);
}

/* Of an automatic option: the number of its word among the syntax's choices. `auto` is 0. */
size_t option_criterion(const option_values *values, option_id id);

/* The word of the one that is automatic. */
static inline const char *options_criterion_word(const option_values *values) {
    const char *word = values->words[__builtin_ctzll(values->automatic)];
    return word ? word : "auto";
}

/* NaN if it has none. */
static inline double option_number(const option_values *values, option_id id) {
    return option_used(values, id) && !option_is_automatic(values, id) ? values->of[id] : NAN;
}

static inline size_t option_whole(const option_values *values, option_id id) {
    return (size_t)values->of[id];
}

static inline void option_assign(option_values *values, option_id id, double value) {
    values->of[id] = value;
    values->used |= OPTION_BIT(id);
}

/* For an option whose default depends on the model. At 0 it has no effect, and so no hash. */
static inline void option_settle(option_values *values, option_id id, double value,
                                 const char *words) {
    option_assign(values, id, value);
    values->words[id] = words;
    values->changed = (values->changed & ~OPTION_BIT(id)) | (value != 0 ? OPTION_BIT(id) : 0);
}

/* An estimator or measure sees only the options that it lists, so none can be left out of its
 * identity. */
option_values options_only(const option_values *values, option_set wanted);

hash options_hash(hash state, const option_values *values, option_set wanted);

/* One option's part in that. */
hash option_hash(hash state, const option *known, double value, const char *words, bool changed);

option_set options_in_column(option_column column);

/* The option of COLUMN_KEY, over which a fit may sweep. */
static inline option_id option_key(void) {
    return (option_id)__builtin_ctzll(options_in_column(COLUMN_KEY));
}

static inline bool option_is_text(const option *known) {
    return (known->syntax.type == IS_TEXT || known->syntax.type == IS_VERBATIM) &&
           !known->becomes_bits;
}

/* The options that need a column of their own, beyond those that have a place. */
option_set options_to_show(const option_values *values);

/* Adds their columns to the current row. */
void options_put(frame *sheet, const option_values *values, option_set wanted);

#endif
