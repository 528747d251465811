/* The lists given for the options, and their combinations. */
#ifndef SCCE_OPTIONS_GRID_H
#define SCCE_OPTIONS_GRID_H

#include "options/options.h"

typedef struct {
    value_list lists[OPTION_COUNT], defaults[OPTION_COUNT];
    option_place place;
} option_grid;

/* An item of each list. Start with {0}. */
typedef struct {
    size_t at[OPTION_COUNT];
} grid_point;

/* Every option at its default. */
bool grid_init(option_grid *grid, arena *memory, option_place place, problem *why);
bool grid_read(option_grid *grid, arena *memory, option_id id, const char *typed, size_t column,
               problem *why);

/* Bad input if the lists contradict each other. */
bool grid_check(const option_grid *grid, option_id *culprit, problem *why);
option_set grid_outer_options(void);

/* Whether an option needs a choice that the point does not have. */
bool grid_is_needless(const option_grid *grid, const grid_point *point, option_id id);

/* Moves to the next combination of the wanted options; false, back at the first, after the last. */
bool grid_next(const option_grid *grid, grid_point *point, option_set wanted);

/* Adds those that vary to a label, as in "pi=0.2 J=3". NULL without memory, or if `label` is. */
const char *grid_label(const option_grid *grid, const grid_point *point, option_set wanted,
                       arena *memory, const char *label);

/* Adds "name=words" to a label, or only the words if the name is empty. */
const char *label_extended(arena *memory, const char *label, const char *name, const char *words);

typedef struct {
    size_t units, periods;
    option_id culprit; /* after a failure */
} grid_scale;

/* Bad input if a rule gives no allowed number at that N and T. */
bool grid_values(const option_grid *grid, const grid_point *point, option_set wanted,
                 grid_scale *scale, option_values *out, problem *why);

#endif
