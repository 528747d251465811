#include "options/grid.h"

bool grid_read(option_grid *grid, arena *memory, option_id id, const char *typed, size_t column,
               problem *why) {
    const option *known = &option_table[id];
    value_syntax syntax = known->syntax;
    if (grid->place == IN_FITS && known->fit_syntax)
        syntax = *known->fit_syntax;
    if (grid->place == IN_FITS && !known->fit_sweeps)
        syntax.shape = ONE_VALUE;
    value_list read;
    if (!values_read(&read, memory, &syntax, typed, column, why))
        return false;
    grid->lists[id] = read;
    return true;
}

bool grid_init(option_grid *grid, arena *memory, option_place place, problem *why) {
    *grid = (option_grid){.place = place};
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        if (!grid_read(grid, memory, id, NULL, 1, why))
            return false;
        grid->defaults[id] = grid->lists[id];
    }
    return true;
}

bool grid_check(const option_grid *grid, option_id *culprit, problem *why) {
    const value_list *bases = &grid->lists[OPTION_BASIS], *degrees = &grid->lists[OPTION_DEGREE];
    *culprit = OPTION_DEGREE;
    return bases->count > 1 || !grid_is_needless(grid, &(grid_point){0}, OPTION_DEGREE) ||
           (degrees->count == 1 &&
            degrees->items->number == option_table[OPTION_DEGREE].needs.idle_value) ||
           BAD_INPUT(why, "the spline is cubic; other degrees need basis = hermite");
}

option_set grid_outer_options(void) {
    option_set outer = 0;
    for (option_id id = 0; id < OPTION_COUNT; id++)
        outer |= option_table[id].outer ? OPTION_BIT(id) : 0;
    return outer;
}

static const value_item *item_at(const option_grid *grid, const grid_point *point, option_id id) {
    return &grid->lists[id].items[point->at[id]];
}

bool grid_is_needless(const option_grid *grid, const grid_point *point, option_id id) {
    const option *known = &option_table[id];
    return known->needs.choice &&
           strcmp(item_at(grid, point, known->needs.option)->words, known->needs.choice) != 0;
}

static bool is_active(const option_grid *grid, const grid_point *point, option_set wanted,
                      option_id id) {
    return wanted & OPTION_BIT(id) && grid->lists[id].count && !grid_is_needless(grid, point, id);
}

bool grid_next(const option_grid *grid, grid_point *point, option_set wanted) {
    for (option_id id = OPTION_COUNT; id-- > 0;) {
        if (!is_active(grid, point, wanted, id))
            continue;
        if (++point->at[id] < grid->lists[id].count)
            return true;
        point->at[id] = 0;
    }
    return false;
}

const char *label_extended(arena *memory, const char *label, const char *name, const char *words) {
    return label ? text_format(memory, "%s%s%s%s%s", label, *label ? " " : "", name,
                               *name ? "=" : "", words)
                 : NULL;
}

const char *grid_label(const option_grid *grid, const grid_point *point, option_set wanted,
                       arena *memory, const char *label) {
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if (is_active(grid, point, wanted, id) && grid->lists[id].count > 1)
            label =
                label_extended(memory, label, option_symbol(id), item_at(grid, point, id)->words);
    return label;
}

static bool value_of(option_id id, const value_item *item, const grid_scale *scale, double *value,
                     problem *why) {
    const value_syntax *syntax = &option_table[id].syntax;
    size_t whole;
    *value = item->number;
    if (!item->rule.label)
        return true;
    if (!size_rule_value(&item->rule, scale->units, scale->periods, (size_t)syntax->high, &whole,
                         why))
        return false;
    *value = (double)whole;
    return true;
}

static bool is_default(const option_grid *grid, option_id id, const grid_scale *scale, double value,
                       const char *words) {
    problem ignored;
    double usual;
    if (grid->defaults[id].count && option_is_text(&option_table[id]))
        return !strcmp(words, grid->defaults[id].items->words);
    return grid->defaults[id].count &&
           value_of(id, grid->defaults[id].items, scale, &usual, &ignored) && usual == value;
}

bool grid_values(const option_grid *grid, const grid_point *point, option_set wanted,
                 grid_scale *scale, option_values *out, problem *why) {
    *out = (option_values){0};
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        out->idle |= grid_is_needless(grid, point, id) ? wanted & OPTION_BIT(id) : 0;
        if (!is_active(grid, point, wanted, id))
            continue;
        scale->culprit = id;
        if (!value_of(id, item_at(grid, point, id), scale, &out->of[id], why))
            return false;
        out->words[id] = item_at(grid, point, id)->words;
        out->used |= OPTION_BIT(id);
        out->automatic |= item_at(grid, point, id)->automatic ? OPTION_BIT(id) : 0;
        if (option_is_automatic(out, id) ||
            !is_default(grid, id, scale, out->of[id], out->words[id]))
            out->changed |= OPTION_BIT(id);
    }
    return true;
}
