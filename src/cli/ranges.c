#include "cli/ranges.h"

static bool read_number(char *words, uint64_t *number) {
    return text_to_count(text_trim(words), number) && *number >= 1 && *number <= MOST_REPLICATIONS;
}

/* The ends are joined as in a print dialog, in R, or in the shell. */
static bool read_range(char *words, replication_range *range, bool *is_lone) {
    char *dots = strstr(words, ".."), *mark = dots ? dots : strpbrk(words, "-:");
    *is_lone &= !mark;
    if (mark)
        *mark = '\0';
    return read_number(words, &range->first) &&
           read_number(!mark ? words : mark + (dots ? 2 : 1), &range->last) &&
           range->first <= range->last;
}

bool argument_ranges(const arguments *given, size_t which, arena *memory, replication_list *out,
                     problem *why) {
    *out = (replication_list){0};
    if (!argument_required(given, which, why))
        return false;
    char **items = text_split(memory, given->values[which], &out->count);
    out->items = ARENA_NEW(memory, replication_range, out->count);
    if (memory->failed)
        return NO_MEMORY(why);
    out->is_lone = out->count == 1;
    bool read = out->count > 0;
    for (size_t k = 0; read && k < out->count; k++)
        read = read_range(items[k], &out->items[k], &out->is_lone);
    return read || BAD_INPUT(why,
                             "%s: '%.80s' is not a whole number from 1 to %d, nor a range or list "
                             "such as 1-20 or 3,7",
                             given->flags[which].name, given->values[which], MOST_REPLICATIONS);
}
