/* What the estimators on one panel see and share. Create it, add their views and regressions,
 * finish it, and then update it whenever the panel or the units' weights change. */
#ifndef SCCE_REGRESSION_WORKSPACE_H
#define SCCE_REGRESSION_WORKSPACE_H

#include "base/interruption.h"
#include "estimate/regression/regression.h"
#include "estimate/regression/view.h"

typedef struct workspace {
    arena *memory;
    estimator_input input;
    panel_view seen;
    const scce_panel *panel; /* the periods in view */
    const lanes *weights;    /* of the last update */
    stopwatch *timer;
    interruption *watch;                 /* of the root, or NULL */
    bool is_of_fit;                      /* likewise */
    projector projectors[BASIS_SOURCES]; /* each is in use if it has tiers */

    double *errors;  /* one block's residuals, with as much room again after them */
    double *scratch; /* two blocks, so at least 32 rows of a basis */

    struct workspace *root, *next; /* the one that was created, and the list of its views */
    struct workspace *original;    /* of a resampled one */
    struct workspace *source;      /* of a derived one */
    scce_panel *derived;
    size_t updates;    /* of the root */
    void *factor_data; /* NULL, or what the estimates of interactive effects on this view share */
    window *part;      /* NULL if every period is in view */
    averages means[2]; /* of the root: the panel's, and the outside variables' */
    double *longer;    /* likewise: the same with a lead-in, [variable][its period], and room */
    double *series[BASIS_SOURCES], *magnitudes, *counts;
} workspace;

/* Each of these fails only without memory. */
workspace *workspace_create(arena *memory, const estimator_input *input);

/* The root's workspace for a view. It is finished and updated with the root. */
workspace *workspace_view(workspace *root, panel_view seen);

/* For one estimate alone, which fills the `derived` panel from the view's and then sweeps it. */
workspace *workspace_derived(workspace *source);

/* Its one regression: off the view's constant, observed factors and trend, or off up to
 * `most_columns` orthonormal columns. Those go in series[ON_NOTHING]. */
regression *derived_regression(workspace *work, bool on_view, size_t most_columns);
void derived_sweep(workspace *work, size_t columns);

/* A root for other weights on the same panel. It sweeps only what they change. */
workspace *workspace_resampled(workspace *original);
regression *workspace_regression(workspace *work, basis_source source, sieve shape,
                                 scce_pooling pooling);
bool workspace_finish(workspace *root);

/* Makes `errors` and `scratch`. */
bool workspace_reserve(workspace *work);

/* One sweep for each view and source in use. False if a series is not finite. */
bool workspace_update(workspace *root, const lanes *weights);

#endif
