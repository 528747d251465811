/* The piles of plain panels that a group's draws fill, for the estimators that are not built in. */
#ifndef SCCE_RUN_PILES_H
#define SCCE_RUN_PILES_H

#include "estimate/record/outcome.h"
#include "estimate/record/pile.h"
#include "study/simulate/draw.h"

/* One declaration's. */
typedef struct {
    panel_pile pile;
    struct pile_resampler *resampler;
    size_t first_tap;
} pile_work;

/* Start with {0}. */
typedef struct {
    pile_work **all;
    size_t count, capacity; /* piles; panels in each */
    tap *taps;
    size_t tap_count;
} pile_set;

/* Failure shows in `memory`: add every pile, and then finish. */
pile_work *piles_add(pile_set *piles, const declaration *declared, const sampler *source,
                     arena *memory);
void piles_finish(pile_set *piles, sampler *source, arena *memory);

/* Sends the next draw to the top of each pile; keep it there or not afterwards. */
void piles_aim(pile_set *piles);
void piles_keep(pile_set *piles, hash panels, uint64_t replication);

/* Of the unit bootstrap of a replication. */
static inline uint64_t resampling_seed_of(hash panels, uint64_t replication) {
    return hash_word(hash_text(panels, "resamples"), replication).low;
}

#endif
