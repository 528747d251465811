#include "study/config/neighbours_key.h"

bool neighbours_key_read(neighbourhood **out, arena *memory, const setting *at, problem *why) {
    static const char *const layouts[] = {
        [ON_LINE] = "line", [ON_RING] = "ring", [ON_GRID] = "grid", NULL};
    size_t length = strcspn(at->value, " (");
    const char *name = arena_copy(memory, at->value, length);
    const char *rest = at->value + length + strspn(at->value + length, " ");
    neighbourhood *near = *out = ARENA_NEW(memory, neighbourhood, 1);
    if (memory->failed)
        return NO_MEMORY(why);
    int layout = text_choice(name, layouts);
    bool is_call = *rest == '(' && rest[strlen(rest) - 1] == ')';
    if (is_call && layout < 0)
        return BAD_INPUT(why, "'%.80s' is not line(k), ring(k), grid or the name of a file",
                         at->value);
    *near = (neighbourhood){.layout = AS_LISTED, .file = at->value, .line = at->line};
    if (layout < 0 || (*rest && strchr(rest, '.') && !is_call))
        return true;
    near->layout = (neighbour_layout)layout;
    near->file = NULL;
    if (*rest)
        return expression_parse(&near->reach, memory, rest, at->column + (size_t)(rest - at->value),
                                why);
    return layout == ON_GRID ||
           BAD_INPUT(why, "write %s(k), with k neighbours on each side", layouts[layout]);
}
