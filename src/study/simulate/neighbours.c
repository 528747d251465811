#include "study/simulate/neighbours.h"

#include <math.h>

enum { MOST_LINKS = 100000000, GRID_LINKS = 4 };

/* Of the most nearly square grid, the longer side. */
static size_t usual_columns(size_t units) {
    size_t rows = (size_t)sqrt((double)units);
    while (units % rows)
        rows--;
    return units / rows;
}

static bool find_reach(const design *dgp, size_t units, size_t periods, size_t *reach,
                       problem *why) {
    const neighbourhood *near = dgp->neighbours;
    if (!near->reach.count) {
        *reach = usual_columns(units);
        return *reach < units ||
               BAD_INPUT(why, "N = %zu is a prime, so it fills no grid of several rows", units);
    }
    double given = design_constant(dgp, &near->reach, units, periods);
    size_t most = near->layout == ON_RING ? (units - 1) / 2 : units - (near->layout == ON_LINE);
    if (!(given >= 1) || given != floor(given))
        return BAD_INPUT(why, "the %s must be a whole number from 1, not %g",
                         near->layout == ON_GRID ? "columns" : "neighbours on each side", given);
    *reach = given > (double)most ? 0 : (size_t)given;
    if (near->layout == ON_GRID)
        return (*reach && units % *reach == 0) ||
               BAD_INPUT(why, "N = %zu does not fill a grid of %g columns", units, given);
    return *reach ||
           BAD_INPUT(why, "N = %zu leaves room for %zu on each side, not %g", units, most, given);
}

/* Returns the end of the list. */
static size_t *list_neighbours(neighbour_layout layout, size_t i, size_t units, size_t reach,
                               size_t *next) {
    if (layout == ON_GRID) {
        const size_t around[GRID_LINKS] = {i - reach, i % reach ? i - 1 : units,
                                           (i + 1) % reach ? i + 1 : units, i + reach};
        for (size_t k = 0; k < GRID_LINKS; k++)
            if (around[k] < units)
                *next++ = around[k];
        return next;
    }
    for (size_t j = units + i - reach; j <= units + i + reach; j++)
        if (j != units + i && (layout == ON_RING || j / units == 1))
            *next++ = j % units;
    return next;
}

bool neighbours_matrix(sparse_matrix *w, arena *memory, const design *dgp, size_t units,
                       size_t periods, problem *why) {
    const neighbourhood *near = dgp->neighbours;
    size_t reach;
    *w = near->listed;
    if (near->layout == AS_LISTED)
        return w->size == units ||
               BAD_INPUT(why, "%.200s is for %zu units, but N is %zu", near->file, w->size, units);
    if (!find_reach(dgp, units, periods, &reach, why))
        return false;
    size_t each = near->layout == ON_GRID ? GRID_LINKS : 2 * reach;
    if (each > MOST_LINKS / units)
        return BAD_INPUT(why, "W has at most %d links", MOST_LINKS);
    *w = sparse_create(memory, units, units * each);
    for (size_t i = 0; i < units && !memory->failed; i++) {
        size_t first = w->starts[i];
        size_t end = w->starts[i + 1] =
            (size_t)(list_neighbours(near->layout, i, units, reach, w->columns + first) -
                     w->columns);
        for (size_t e = first; e < end; e++)
            w->entries[e] = 1 / (double)(end - first);
    }
    return !memory->failed || NO_MEMORY(why);
}
