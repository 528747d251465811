/* All that an estimator is given, drawn or read, and its dimensions. */
#ifndef SCCE_PANEL_INPUT_H
#define SCCE_PANEL_INPUT_H

#include "estimate/panel/averages.h"
#include "estimate/panel/unit_clusters.h"

/* The variables that can be averaged: the panel's, and then any from outside the model. */
enum { MOST_AVERAGED = 32 };

typedef struct {
    const double *values; /* [series][period of the whole panel] */
    size_t count;
} series_list;

typedef struct {
    const scce_panel *panel;
    const scce_panel *outside; /* NULL, or more variables to average, from the same rows */
    series_list factors;       /* the true ones in a simulation, and the observed ones in a fit */
    const averages *means;     /* NULL, unless the caller keeps them up to date */
    struct null_laws *laws;    /* NULL, or where tests keep what they simulate */
    lead_in earlier;
    unit_clusters clusters;
} estimator_input;

typedef struct {
    size_t units, periods, variables, factors;
    size_t patterns;      /* 0 counts as one */
    size_t outside;       /* further variables that are averaged */
    const int64_t *times; /* NULL if there are no gaps */
    const size_t *reach;  /* of a lead-in, or NULL */
} panel_size;

static inline panel_size input_size(const estimator_input *input) {
    const scce_panel *panel = input->panel;
    return (panel_size){.units = panel->units,
                        .periods = panel->periods,
                        .variables = panel->variables,
                        .factors = input->factors.count,
                        .patterns = panel->pattern_count,
                        .outside = input->outside ? input->outside->variables : 0,
                        .times = panel->times,
                        .reach = input->earlier.reach};
}

static inline double panel_values(const panel_size *size) {
    return (double)padded(size->units) * (double)size->periods * (double)size->variables;
}

#endif
