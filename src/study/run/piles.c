#include "study/run/piles.h"

/* Enough panels to repay a trip, and few enough to stay in cache on their way. */
enum { MOST_PILED = 64, PILE_VALUES = 1 << 17 };

static size_t fitting_panels(const panel_pile *pile) {
    return larger(1, larger(PILE_VALUES, pile->declared->method->pile_values) / pile->stride);
}

pile_work *piles_add(pile_set *piles, const declaration *declared, const sampler *source,
                     arena *memory) {
    pile_work *added = ARENA_NEW(memory, pile_work, 1);
    pile_work **all = arena_grow(memory, piles->all, piles->count, sizeof(pile_work *));
    if (memory->failed)
        return NULL;
    panel_pile *pile = &added->pile;
    *pile = (panel_pile){.declared = declared,
                         .units = source->panel->units,
                         .periods = source->panel->periods,
                         .regressors = source->dgp->regressors};
    pile->stride = pile_place(pile, pile_series(pile)).offset;
    added->first_tap = piles->tap_count;
    piles->tap_count += pile_series(pile);
    piles->all = all;
    return all[piles->count++] = added;
}

void piles_finish(pile_set *piles, sampler *source, arena *memory) {
    piles->capacity = piles->count ? MOST_PILED : 1;
    for (size_t p = 0; p < piles->count; p++)
        piles->capacity = smaller(piles->capacity, fitting_panels(&piles->all[p]->pile));
    source->taps = piles->taps = ARENA_NEW(memory, tap, piles->tap_count);
    source->tap_count = piles->tap_count;
    for (size_t p = 0; p < piles->count && !memory->failed; p++) {
        panel_pile *pile = &piles->all[p]->pile;
        tap *taps = piles->taps + piles->all[p]->first_tap;
        pile->values = arena_array(memory, piles->capacity, pile->stride * sizeof(double));
        pile->keys = ARENA_NEW(memory, uint64_t, piles->capacity);
        taps_choose_model(taps, source->dgp);
        for (size_t i = 0; i < pile->declared->input_count; i++)
            taps[1 + pile->regressors + i].variable = pile->declared->inputs[i].variable;
    }
}

void piles_aim(pile_set *piles) {
    for (size_t p = 0; p < piles->count; p++) {
        const panel_pile *pile = &piles->all[p]->pile;
        for (size_t s = 0; s < pile_series(pile); s++) {
            series_place place = pile_place(pile, s);
            tap *own = &piles->taps[piles->all[p]->first_tap + s];
            own->target = pile->values + pile->count * pile->stride + place.offset;
            own->unit_step = place.unit_step;
            own->period_step = place.period_step;
        }
    }
}

/* The key follows the estimator's name alone, so an edit or another parameter changes no draw. */
void piles_keep(pile_set *piles, hash panels, uint64_t replication) {
    for (size_t p = 0; p < piles->count; p++) {
        panel_pile *pile = &piles->all[p]->pile;
        hash own = hash_text(hash_text(panels, "function"), pile->declared->method->name);
        pile->keys[pile->count++] = hash_word(own, replication).low;
    }
}
