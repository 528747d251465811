/* With common draws, smaller panels that are corners of one that was drawn. They are used where
 * they lie: a shorter T closes the blocks up, and a smaller N ends sooner. */
#ifndef SCCE_SIMULATE_CORNERS_H
#define SCCE_SIMULATE_CORNERS_H

#include "study/simulate/draw.h"

enum { MOST_KNOWN_AVERAGES = 16 };

typedef struct {
    sampler drawn;
    hash key;
    uint64_t replication;
    size_t reach;   /* a unit's values depend on whether this many more follow it */
    size_t periods; /* that each series still has */

    /* A corner has last blocks of its own, and meanwhile those of the whole wait in `spare`. */
    double *spare;
    size_t first_lent, lent_blocks;

    /* Corners of one N have the same averages, as far as they go. */
    size_t known_units[MOST_KNOWN_AVERAGES], known_count;
    double *known_averages;
} whole_panel;

/* Free its sampler afterwards, whatever this returns. */
bool whole_panel_init(whole_panel *whole, const sampling *wanted, problem *why);

/* False if a variable exploded, and there are then no corners. */
bool whole_panel_draw(whole_panel *whole, hash key, uint64_t replication);

/* Gives a sampler what draw_panel would, if design_corners allows that. Its panel is valid until
 * the next corner is taken. False if it must draw for itself after all, as when a shorter one came
 * first. */
bool corner_take(sampler *source, whole_panel *whole);

#endif
