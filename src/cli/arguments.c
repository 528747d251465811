#include "cli/arguments.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool unknown_flag(const command *syntax, const char *word, problem *why) {
    char name[81];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    const char *usual = syntax->usual_name ? syntax->usual_name(name + strspn(name, "-")) : NULL;
    if (usual)
        return BAD_INPUT(why, "unknown option '%s'; here it is --%s", name, usual);
    suggestion near = {.typed = name};
    for (size_t i = 0; i < syntax->flag_count; i++)
        suggestion_offer(&near, syntax->flags[i].name);
    problem_set(why, EXIT_BAD_INPUT, "unknown option '%.80s'", word);
    suggestion_append(&near, why);
    return false;
}

/* Takes --name value, --name=value, -N value and -Nvalue; `next` is NULL at the end. */
static bool take_flag(arguments *given, const command *syntax, const char *word, const char *next,
                      size_t *used, problem *why) {
    size_t length = word[1] == '-' ? strcspn(word, "=") : 2;
    const char *joined = word[length] ? word + length + (word[length] == '=') : NULL;
    for (size_t i = 0; i < syntax->flag_count; i++) {
        const flag *known = &syntax->flags[i];
        if (strlen(known->name) != length || strncmp(word, known->name, length) != 0)
            continue;
        if (given->values[i] && syntax->joiner)
            return BAD_INPUT(
                why, "%s is given twice; a list has commas, and %s starts a further specification",
                known->name, syntax->joiner->name);
        if (given->values[i])
            return BAD_INPUT(why, "%s is given twice", known->name);
        if (!known->value_name && joined)
            return BAD_INPUT(why, "%s takes no value", known->name);
        if (known->value_name && !joined && (!next || !strncmp(next, "--", 2)))
            return BAD_INPUT(why, "%s needs a value: %s", known->name, known->value_name);
        *used += known->value_name && !joined;
        given->values[i] = !known->value_name ? "" : joined ? joined : next;
        return true;
    }
    return unknown_flag(syntax, word, why);
}

static bool parse_rest(arguments *given, const command *syntax, char **words, size_t count,
                       problem *why) {
    command rest = *syntax;
    rest.fewest_operands = 0;
    if (!count || !strcmp(words[0], syntax->joiner->name))
        return BAD_INPUT(why, "%s needs options after it", syntax->joiner->name);
    given->next = malloc(sizeof *given->next);
    if (!given->next)
        return NO_MEMORY(why);
    bool parsed = arguments_parse(given->next, &rest, words, count, why);
    given->help |= given->next->help;
    given->version |= given->next->version;
    return parsed;
}

void arguments_free(arguments *given) {
    for (arguments *part = given->next, *next; part; part = next) {
        next = part->next;
        free(part);
    }
    given->next = NULL;
}

bool arguments_parse(arguments *given, const command *syntax, char **words, size_t count,
                     problem *why) {
    *given = (arguments){.operands = words, .flags = syntax->flags};
    bool only_operands = false;
    for (size_t i = 0; i < count && !given->next; i++) {
        char *word = words[i];
        if (only_operands || word[0] != '-' || !word[1])
            words[given->operand_count++] = word;
        else if (!strcmp(word, "--"))
            only_operands = true;
        else if (!strcmp(word, "--help") || !strcmp(word, "-h"))
            given->help = true;
        else if (!strcmp(word, "--version"))
            given->version = true;
        else if (syntax->joiner && !strcmp(word, syntax->joiner->name)
                     ? !parse_rest(given, syntax, words + i + 1, count - i - 1, why)
                     : !take_flag(given, syntax, word, i + 1 < count ? words[i + 1] : NULL, &i,
                                  why))
            return false;
    }
    if (given->help || given->version)
        return true;
    if (given->operand_count > syntax->most_operands)
        return BAD_INPUT(why, "unexpected argument '%.200s'; usage: %s %s",
                         words[syntax->most_operands], syntax->name, syntax->operands);
    if (given->operand_count < syntax->fewest_operands)
        return BAD_INPUT(why, "usage: %s %s (--help says more)", syntax->name, syntax->operands);
    return true;
}

static void describe_flag(text *out, const flag *known) {
    enum { HELP_COLUMN = 26 };
    size_t start = out->length;
    text_print(out, "  %s %s", known->name, known->value_name ? known->value_name : "");
    text_repeat(out, " ", larger(HELP_COLUMN, out->length - start + 2) - (out->length - start));
    text_print(out, "%s\n", known->help);
}

void arguments_help(const command *syntax, text *out) {
    text_print(out, "Usage: %s %s\n\n%s\n\nOptions:\n", syntax->name, syntax->operands,
               syntax->summary);
    for (size_t i = 0; i < syntax->flag_count; i++)
        describe_flag(out, &syntax->flags[i]);
    if (syntax->joiner)
        describe_flag(out, syntax->joiner);
    describe_flag(out, &(flag){"--help", NULL, "show this help"});
    describe_flag(out, &(flag){"--version", NULL, "show the version and the libraries"});
}

bool argument_count(const arguments *given, size_t which, uint64_t least, uint64_t most,
                    uint64_t *count, problem *why) {
    const char *value = given->values[which];
    if (!value || (text_to_count(value, count) && *count >= least && *count <= most))
        return true;
    return BAD_INPUT(why, "%s: '%.80s' is not a whole number from %" PRIu64 " to %" PRIu64,
                     given->flags[which].name, value, least, most);
}

bool argument_choice(const arguments *given, size_t which, const char *const *choices, int *index,
                     problem *why) {
    return !given->values[which] || text_choose(given->values[which], choices, index, why) ||
           LOCATED(why, "%s: ", given->flags[which].name);
}

bool argument_required(const arguments *given, size_t which, problem *why) {
    const flag *wanted = &given->flags[which];
    return given->values[which] ||
           BAD_INPUT(why, "%s %s is needed: %s", wanted->name, wanted->value_name, wanted->help);
}
