/* Command lines: one table of flags gives the parsing and the help. */
#ifndef SCCE_CLI_ARGUMENTS_H
#define SCCE_CLI_ARGUMENTS_H

#include "base/text.h"

/* `value_name` is NULL for a switch. */
typedef struct {
    const char *name, *value_name, *help;
} flag;

enum { MOST_FLAGS = 64 };

typedef struct arguments {
    const char *values[MOST_FLAGS]; /* by flag: NULL if absent, "" for a switch */
    char **operands;
    size_t operand_count;
    const flag *flags;
    bool help, version;
    struct arguments *next; /* what follows the command's joiner, where operands are optional */
} arguments;

typedef struct {
    const char *name, *operands, *summary;
    size_t fewest_operands, most_operands;
    const flag *flags;
    size_t flag_count;
    const flag *joiner; /* may be NULL */

    /* May be NULL. Its own name for what other programs call `name`, both without dashes. */
    const char *(*usual_name)(const char *name);

    /* Results go into `out`, which the caller prints. */
    bool (*run)(const arguments *given, text *out, problem *why);
} command;

/* `words` excludes the command's name, and is reordered. With a joiner, free them in any case. */
bool arguments_parse(arguments *given, const command *syntax, char **words, size_t count,
                     problem *why);
void arguments_free(arguments *given);
void arguments_help(const command *syntax, text *out);

/* Each leaves its result as it was if the flag is absent. */
bool argument_count(const arguments *given, size_t which, uint64_t least, uint64_t most,
                    uint64_t *count, problem *why);
bool argument_choice(const arguments *given, size_t which, const char *const *choices, int *index,
                     problem *why);

/* Bad input if the flag is absent. */
bool argument_required(const arguments *given, size_t which, problem *why);

#endif
