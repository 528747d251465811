#include "options/values.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static size_t digits_at(const char *at) {
    return strspn(at, "0123456789");
}

/* Whether a comma may be a thousands separator or a decimal mark, as in 1,000 or 0,5. */
static bool has_doubtful_comma(const value_syntax *syntax, const char *list) {
    const char *first = strchr(list, ',');
    bool spaced = strstr(list, ", ") != NULL, only = first == strrchr(list, ',');
    for (const char *comma = first; comma; comma = strchr(comma + 1, ',')) {
        size_t before = 0, after = digits_at(comma + 1);
        while (comma - before > list && text_is_digit(*(comma - before - 1)))
            before++;
        bool fraction_before = comma - before > list && *(comma - before - 1) == '.';
        if (!before || !after || fraction_before || comma[1 + after] == '.')
            continue;
        if (syntax->shape == ONE_VALUE || (comma[1] == '0' && after > 1) ||
            (syntax->type == IS_NUMBER ? spaced || (only && syntax->shape == A_SET)
                                       : before == 1 && after == 3))
            return true;
    }
    return false;
}

static bool read_size(arena *memory, value_item *item, problem *why) {
    static const char *const units[] = {"k",  "m",   "g",   "t",   "kb",  "mb", "gb",
                                        "tb", "kib", "mib", "gib", "tib", NULL};
    size_t length = text_number_length(item->words);
    const char *digits = arena_copy(memory, item->words, length);
    int unit = text_choice(item->words + length + strspn(item->words + length, " \t"), units);
    if (!digits || unit < 0 || !text_to_number(digits, &item->number) || item->number <= 0)
        return BAD_INPUT(why, "'%.80s' is not a size such as 500 MB or 4 GB", item->words);
    item->number = ldexp(item->number, 10 * (1 + unit % 4));
    return true;
}

static bool read_number(const value_syntax *syntax, value_item *item, problem *why) {
    if (!text_to_number(item->words, &item->number))
        return BAD_INPUT(why, "'%.80s' is not a number", item->words);
    item->number += 0.0; /* -0 becomes 0 */
    if (item->number > syntax->low && item->number < syntax->high)
        return true;
    return isinf(syntax->high) ? BAD_INPUT(why, "%s is not above %g", item->words, syntax->low)
                               : BAD_INPUT(why, "%.80s is not strictly between %g and %g",
                                           item->words, syntax->low, syntax->high);
}

/* 0.95, 95 or 95%. */
static bool read_level(const value_syntax *syntax, value_item *item, problem *why) {
    char digits[32];
    const char *typed = item->words;
    size_t length = strcspn(typed, "%");
    snprintf(digits, sizeof digits, "%.*s", (int)length, typed);
    bool read = strlen(typed) <= length + 1 && length < sizeof digits &&
                text_to_number(digits, &item->number);
    if (read && (item->number > 1 || typed[length]))
        item->number /= 100;
    return (read && item->number >= syntax->low && item->number < 1) ||
           BAD_INPUT(why, "'%.80s' is not a level from %g to below 1, such as 0.95 or 95", typed,
                     syntax->low);
}

static bool read_choice(const value_syntax *syntax, value_item *item, problem *why) {
    static const char *const switches[] = {"false", "true", "no", "yes", "off",
                                           "on",    "0",    "1",  NULL};
    const char *const *choices = syntax->type == IS_SWITCH ? switches : syntax->choices;
    int index;
    if (!text_choose(item->words, choices, &index, why))
        return false;
    item->whole = (uint64_t)(syntax->type == IS_SWITCH ? index % 2 : index);
    item->number = (double)item->whole;
    item->words = choices[item->whole];
    return true;
}

static bool read_whole(const value_syntax *syntax, value_item *item, problem *why) {
    bool read = text_to_count(item->words, &item->whole);
    item->number = (double)item->whole;
    return (read && item->number >= syntax->low && item->number <= syntax->high) ||
           BAD_INPUT(why, "'%.80s' is not a whole number from %.0f to %" PRIu64 "%s", item->words,
                     syntax->low, syntax->high < 0x1p64 ? (uint64_t)syntax->high : UINT64_MAX,
                     syntax->type == IS_WHOLE_OR_RULE ? ", nor a formula in N" : "");
}

static bool read_rule(arena *memory, value_item *item, size_t column, problem *why) {
    if (!size_rule_parse(&item->rule, memory, item->words, larger(column, 1), why))
        return !column && LOCATED(why, "'%.200s': ", item->words);
    item->words = item->rule.label;
    return true;
}

/* Only a formula with N in it is taken for one, since 50-20 or 20*5 may be meant as a range. */
static bool read_whole_or_rule(const value_syntax *syntax, arena *memory, value_item *item,
                               size_t column, problem *why) {
    value_item formula = *item;
    if (!strpbrk(item->words, "Nn"))
        return read_whole(syntax, item, why);
    if (!read_rule(memory, &formula, column, why))
        return false;
    if (!size_rule_uses(&formula.rule, RULE_UNITS) || size_rule_uses(&formula.rule, RULE_PERIODS))
        return read_whole(syntax, item, why);
    *item = formula;
    return true;
}

static bool read_automatic(const value_syntax *syntax, value_item *item) {
    static const char *const usual[] = {"auto", NULL};
    for (const char *const *word = syntax->choices ? syntax->choices : usual; *word; word++)
        if (text_same(item->words, *word)) {
            item->words = *word;
            item->automatic = true;
        }
    return item->automatic;
}

static bool read_item(const value_syntax *syntax, arena *memory, value_item *item, size_t column,
                      problem *why) {
    switch (syntax->type) {
    case IS_WHOLE:
        return read_whole(syntax, item, why);
    case IS_NUMBER:
        return read_number(syntax, item, why);
    case IS_CHOICE:
    case IS_SWITCH:
        return read_choice(syntax, item, why);
    case IS_LEVEL:
        return read_level(syntax, item, why);
    case IS_RULE:
        return read_rule(memory, item, column, why);
    case IS_RULE_OR_AUTO:
        return read_automatic(syntax, item) || read_rule(memory, item, column, why);
    case IS_WHOLE_OR_RULE:
        return read_whole_or_rule(syntax, memory, item, column, why);
    case IS_SIZE:
        return read_size(memory, item, why);
    default:
        return true;
    }
}

static bool same_item(const value_syntax *syntax, const value_item *a, const value_item *b) {
    bool plain = syntax->type == IS_WHOLE_OR_RULE && !a->rule.label && !b->rule.label;
    return syntax->type == IS_WHOLE || plain ? a->whole == b->whole
           : syntax->type == IS_NUMBER       ? a->number == b->number
                                             : text_same(a->words, b->words);
}

static bool read_list(value_list *out, arena *memory, const value_syntax *syntax, const char *list,
                      size_t column, problem *why) {
    if ((syntax->type == IS_WHOLE || syntax->type == IS_WHOLE_OR_RULE ||
         syntax->type == IS_NUMBER) &&
        has_doubtful_comma(syntax, list))
        return BAD_INPUT(
            why, "a comma in '%.80s' is ambiguous; write numbers like 1000 and 0.5%s", list,
            syntax->shape == ONE_VALUE ? "" : ", and put a space after a list's commas");
    bool whole_text =
        (syntax->type == IS_TEXT || syntax->type == IS_VERBATIM || syntax->type == IS_LEVEL) &&
        syntax->shape == ONE_VALUE;
    char *copy = arena_string(memory, list);
    out->count = 1;
    char **words = whole_text ? &copy : text_split(memory, list, &out->count);
    out->items = ARENA_NEW(memory, value_item, out->count);
    if (memory->failed)
        return NO_MEMORY(why);
    out->count -= out->count > 1 && !*words[out->count - 1];
    if (out->count > (syntax->shape == ONE_VALUE ? 1 : MOST_ITEMS))
        return syntax->shape == ONE_VALUE
                   ? BAD_INPUT(why, "takes one value, not a list")
                   : BAD_INPUT(why, "a list has at most %d items", MOST_ITEMS);
    for (size_t i = 0; i < out->count; i++) {
        char *item = words[i];
        size_t length = strlen(item);
        if (syntax->type != IS_VERBATIM && length > 1 && strchr("\"'", *item) &&
            item[length - 1] == *item) {
            item[length - 1] = '\0';
            item++;
        }
        out->items[i].words = item;
        if (!read_item(syntax, memory, &out->items[i],
                       column ? column + (size_t)(item - words[0]) : 0, why))
            return false;
        for (size_t k = 0; k < i && syntax->shape == A_SET; k++)
            if (same_item(syntax, &out->items[k], &out->items[i]))
                return BAD_INPUT(why, "%.80s is %s twice", item, column ? "listed" : "given");
    }
    return true;
}

bool values_read(value_list *out, arena *memory, const value_syntax *syntax, const char *typed,
                 size_t column, problem *why) {
    const char *list = typed ? typed : syntax->fallback;
    *out = (value_list){.given = typed != NULL};
    return !list || read_list(out, memory, syntax, list, column, why);
}
