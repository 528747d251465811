/* A panel of the same shape as another, for an estimator that removes something across units. */
#ifndef SCCE_PANEL_DERIVED_H
#define SCCE_PANEL_DERIVED_H

#include "estimate/panel/panel.h"

/* It lives in `memory`; NULL without any. Its levels and offsets are zero. */
scce_panel *derived_create(arena *memory, const scce_panel *source);

/* How much of the data's level is copied. */
typedef enum {
    LEVEL_AS_STORED, /* for whoever will remove each unit's constant anyway */
    LEVEL_NONE,      /* each unit has mean zero */
    LEVEL_RELATIVE,  /* true but for one constant for each variable */
    LEVEL_TRUE
} level_kept;

void derived_copy(scce_panel *panel, const scce_panel *source, level_kept kept);

/* `series` is [variable][period]. */
void derived_subtract(scce_panel *panel, const double *series);

/* One unit's values of a variable, which lie the pattern's width apart. */
static inline double *unit_series(const scce_panel *panel, const unit_pattern *pattern,
                                  size_t member, size_t variable) {
    size_t series = member / LANES * panel->variables + variable;
    return pattern->values + series * pattern->rows * pattern->width + member % LANES;
}

#endif
