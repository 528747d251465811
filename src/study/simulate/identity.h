/* The hashes of a design. They key its random streams and its stored results, so none may change.
 */
#ifndef SCCE_SIMULATE_IDENTITY_H
#define SCCE_SIMULATE_IDENTITY_H

#include "study/simulate/design.h"

/* What the design draws, whatever its names, spacing and comments. */
hash design_identity(const design *dgp);

/* All that a panel's random numbers depend on, but for the replication. */
hash draw_key(uint64_t seed, const design *dgp, size_t units, size_t periods);

/* All that estimators are given depends on, likewise. With separate draws it is the key above,
 * unless they are shown other than all of y, x and the time. variables. */
hash panel_key(uint64_t seed, const design *dgp, size_t units, size_t periods);

#endif
