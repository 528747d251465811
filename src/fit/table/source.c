#include "fit/table/source.h"

#include "fit/table/cell.h"

static bool add_string(arena *memory, const char ***list, size_t *count, const char *string) {
    const char **grown = string ? arena_grow(memory, *list, *count, sizeof *grown) : NULL;
    if (!grown)
        return false;
    *list = grown;
    grown[(*count)++] = string;
    return true;
}

bool source_add_name(data_table *data, const char *name, problem *why) {
    const char *tidy = cell_tidy_copy(&data->memory, name);
    return add_string(&data->memory, &data->names, &data->name_count, tidy) || NO_MEMORY(why);
}

bool source_add_note(data_table *data, const char *note, problem *why) {
    return add_string(&data->memory, &data->notes, &data->note_count, note) || NO_MEMORY(why);
}

bool source_blame(const data_table *data, problem *why) {
    if (data->source->fault)
        problem_set(why, EXIT_BAD_INPUT, "%s", data->source->fault);
    return LOCATED(why, "%s: ", data->path);
}
