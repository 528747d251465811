/* Groups of units within which errors may be correlated. */
#ifndef SCCE_PANEL_UNIT_CLUSTERS_H
#define SCCE_PANEL_UNIT_CLUSTERS_H

#include <stddef.h>

/* {0} is each unit by itself. */
typedef struct {
    const size_t *of_unit;
    size_t count;
} unit_clusters;

#endif
