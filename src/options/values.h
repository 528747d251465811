/* Reads what a user typed for a config key or a flag. */
#ifndef SCCE_OPTIONS_VALUES_H
#define SCCE_OPTIONS_VALUES_H

#include "expr/size_rule.h"

enum { MOST_ITEMS = 1000 };

typedef enum {
    IS_TEXT,
    IS_VERBATIM, /* text that keeps its quotes, for another reader */
    IS_WHOLE,
    IS_NUMBER,
    IS_LEVEL, /* a share or a percentage */
    IS_CHOICE,
    IS_SWITCH,
    IS_RULE,          /* a whole number, or a formula in N and T that gives one */
    IS_RULE_OR_AUTO,  /* or one of the choices, if there are more ways to be automatic */
    IS_WHOLE_OR_RULE, /* of which the formula is in N alone */
    IS_SIZE
} value_type;

typedef enum { ONE_VALUE, A_SET, A_SEQUENCE } value_shape;

/* Whole numbers include the ends of their range, and other numbers exclude them. */
typedef struct {
    value_type type;
    value_shape shape;
    const char *fallback;
    double low, high;
    const char *const *choices; /* ends with NULL */
} value_syntax;

/* A choice gives its index as `whole` and `number`; a size gives bytes as `number`. */
typedef struct {
    const char *words;
    uint64_t whole;
    double number;
    size_rule rule; /* it has no label unless one was given */
    bool automatic;
} value_item;

typedef struct {
    value_item *items;
    size_t count;
    bool given; /* not the fallback */
} value_list;

static inline bool value_is_rule(value_type type) {
    return type == IS_RULE || type == IS_RULE_OR_AUTO;
}

/* Reads the fallback if `typed` is NULL. `column` is where it starts in a config's line, or
 * 0 for a flag. */
bool values_read(value_list *out, arena *memory, const value_syntax *syntax, const char *typed,
                 size_t column, problem *why);

#endif
