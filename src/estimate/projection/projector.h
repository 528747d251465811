/* Projects each unit off any number of sieves of the same series, in one pass over the panel. */
#ifndef SCCE_PROJECTION_PROJECTOR_H
#define SCCE_PROJECTION_PROJECTOR_H

#include "base/stopwatch.h"
#include "estimate/projection/banded.h"

/* How a sweep gets a tier's moments for the pattern in use. */
typedef enum { ROUTE_NONE, ROUTE_DENSE, ROUTE_BANDED } route;

/* A sieve, built on its parent's work. Its numbers depend on its ancestors and on no other tier. */
typedef struct sieve_tier {
    sieve shape;
    struct sieve_tier *parent, *next;
    bool asked, built;
    route way;
    column_set columns; /* for the pattern in use, once built; the parent's come first */
    banded *splines;    /* NULL if no pattern gains by that form */
    size_t *ranks;      /* [pattern] */
    lanes *moments;     /* [block][pair]: Z'MZ for each unit */
    lanes *error_scale; /* likewise: what the subtraction's errors scale with; Z'Z if dense */

    /* If the projector keeps them: Q'Z as [block][variable][column], for the columns that the
     * tier's route adds. Not to be used if a banded sweep lost digits. */
    lanes *kept;
    bool lost_digits;
} sieve_tier;

typedef struct {
    const scce_panel *panel;
    arena *memory;
    basis source;
    sieve_tier *tiers; /* parents first */
    lanes *gram;       /* [block][pair]: Z'Z */
    lanes *known_gram; /* NULL, or the same from another projector of the panel */
    const size_t *periods_in_use;
    orthonormal_space space;
    banded_space band_space;
    double *coefficients, *sweep_coefficients, *residuals, *scratch;
    bool keeps_coefficients; /* for recall.h; set it before finishing */
    stopwatch *timer;
} projector;

/* Make it, ask for the tiers, then finish it. Failure shows in `memory`. */
bool projector_init(projector *work, arena *memory, const scce_panel *panel, size_t series);
sieve_tier *projector_tier(projector *work, sieve shape);
bool projector_finish(projector *work);

/* What a tier holds, for stating memory needs ahead. */
double projector_tier_bytes(sieve shape, size_t series, size_t variables, size_t units,
                            size_t periods);

/* Takes new series, as basis_set_series does, and computes the moments of each tier asked for.
 * Patterns with no weight are skipped. False if a series is not finite. */
bool projector_sweep(projector *work, const double *series, const double *counts,
                     const double *magnitudes, const lanes *weights);

bool projector_bands_pay(const projector *work, const sieve_tier *tier,
                         const unit_pattern *pattern);

/* Makes the source's rows those of the given periods. */
void projector_use_rows(projector *work, const size_t *periods, size_t rows);

/* A tier's columns for the given periods; valid until others are asked for. */
const column_set *projector_columns(projector *work, const sieve_tier *tier, const size_t *periods,
                                    size_t rows);

/* MZ for one of a pattern's blocks; valid until the next call. */
double *projector_residuals(projector *work, const sieve_tier *tier, const unit_pattern *pattern,
                            size_t block);

/* Z - Q times work->coefficients, likewise. */
double *projector_subtract(projector *work, const column_set *columns, const double *values);

/* Q'Z for `count` columns from `first`, as [variable][column][lane]. `next` is NULL, or the
 * values to fetch for the next call. */
void projector_coefficients(const sieve_tier *tier, size_t first, size_t count,
                            const double *values, size_t variables, const double *next,
                            double *out);

#endif
