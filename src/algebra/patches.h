/* Each point's nearest centre, as the kernel `nearest` finds it to the bit, but at a cost that
 * hardly grows with the centres. The points are sorted into patches of neighbours, and a centre is
 * offered only to those patches where it could win a point. */
#ifndef SCCE_ALGEBRA_PATCHES_H
#define SCCE_ALGEBRA_PATCHES_H

#include "algebra/lanes.h"

typedef struct {
    nearness plain;  /* the caller's arrays; `first` and `end` are not read */
    size_t count;    /* of points */
    size_t *members; /* [patch][point]; the last point fills the last patch */
    offering sorted;
    patch_boxes all, loosened; /* the latter have a point whose centre has moved away */
    double *centres;           /* as they were last seen */
    bool *has_moved;
} patches;

/* For up to `most` centres. Failure shows in `memory`. */
void patches_init(patches *job, arena *memory, nearness plain, size_t count, size_t most);

/* Whenever the points have changed. */
void patches_sort(patches *job);

/* These two update the caller's distances and labels. Centre 0 starts afresh. */
void patches_add_centre(patches *job, size_t centre);
void patches_follow_centres(patches *job, size_t centres);

#endif
