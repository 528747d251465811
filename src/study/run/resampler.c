#include "study/run/resampler.h"

#include "study/run/layout.h"

struct pile_resampler {
    declaration declared; /* with no measures */
    panel_pile pile;
    size_t capacity;
    outcome *found;
    quantiles *estimates;
};

void resampler_create(pile_work *work, size_t capacity, arena *memory) {
    const declaration *declared = work->pile.declared;
    size_t resamples = 0;
    for (size_t m = 0; m < declared->measure_count; m++)
        if (declared->measures[m].kind->resamples)
            resamples = larger(resamples, resampling_count(&declared->measures[m].options));
    struct pile_resampler *made = resamples ? ARENA_NEW(memory, struct pile_resampler, 1) : NULL;
    if (!made)
        return;
    *made = (struct pile_resampler){*declared, work->pile, capacity,
                                    ARENA_NEW(memory, outcome, capacity),
                                    ARENA_NEW(memory, quantiles, declared->terms.count)};
    made->declared.measure_count = 0;
    made->pile.declared = &made->declared;
    made->pile.values = arena_array(memory, capacity, work->pile.stride * sizeof(double));
    made->pile.keys = ARENA_NEW(memory, uint64_t, capacity);
    for (size_t k = 0; k < capacity && !memory->failed; k++)
        outcome_init(&made->found[k], &made->declared, memory);
    for (size_t j = 0; j < declared->terms.count && !memory->failed; j++)
        quantiles_init(&made->estimates[j], memory, resamples);
    work->resampler = made;
}

static void resample(const panel_pile *pile, const double *from, double *to, stream *source) {
    memcpy(to, from, pile->stride * sizeof *to);
    for (size_t unit = 0; unit < pile->units; unit++) {
        size_t drawn = stream_below(source, pile->units);
        for (size_t s = 0; s < pile_series(pile); s++) {
            series_place place = pile_place(pile, s);
            for (size_t t = 0; place.unit_step && t < (place.period_step ? pile->periods : 1);
                 t++) {
                size_t at = place.offset + t * place.period_step;
                to[at + unit * place.unit_step] = from[at + drawn * place.unit_step];
            }
        }
    }
}

/* Returns how many are now kept. */
static size_t keep_estimates(struct pile_resampler *again, size_t kept, scce_status *cause) {
    size_t terms = again->declared.terms.count;
    for (const outcome *found = again->found; found < again->found + again->pile.count; found++) {
        if (found->status || !layout_can_tally(found->estimates, terms)) {
            *cause = found->status ? found->status : SCCE_NOT_FINITE;
            continue;
        }
        for (size_t j = 0; j < terms; j++)
            again->estimates[j].values[kept] = found->estimates[j];
        kept++;
    }
    return kept;
}

static bool run_measure(const pile_work *work, size_t panel_number, uint64_t seed,
                        const option_values *options, measure_outcome *out, problem *why) {
    struct pile_resampler *again = work->resampler;
    panel_pile *pile = &again->pile;
    size_t resamples = resampling_count(options), kept = 0;
    stream source;
    resampling_seed(&source, seed);
    for (size_t r = 0; r < resamples && !interruption_check(pile->watch);) {
        for (pile->count = 0; pile->count < again->capacity && r < resamples; pile->count++) {
            resample(pile, work->pile.values + panel_number * pile->stride,
                     pile->values + pile->count * pile->stride, &source);
            pile->keys[pile->count] = hash_mix(work->pile.keys[panel_number] + ++r * GOLDEN_GAMMA);
        }
        if (!again->declared.method->estimate(pile, again->found, why))
            return false;
        kept = keep_estimates(again, kept, &out->status);
    }
    out->failed_resamples = resamples - kept;
    if (!resampling_suffices(kept, resamples))
        return true;
    out->status = SCCE_OK;
    for (size_t j = 0; j < again->declared.terms.count; j++) {
        quantiles *own = &again->estimates[j];
        out->se[j] = sqrt(resampling_covariance(own, own, kept));
        resampling_interval(own, kept, options->of[OPTION_LEVEL], &out->low[j], &out->high[j]);
    }
    return true;
}

bool resampler_run(pile_work *work, size_t panel_number, uint64_t seed, outcome *found,
                   problem *why) {
    const declaration *declared = work->pile.declared;
    for (size_t m = 0; !found->status && m < declared->measure_count; m++)
        if (declared->measures[m].kind->resamples &&
            !run_measure(work, panel_number, seed, &declared->measures[m].options,
                         &found->measures[m], why))
            return false;
    return true;
}
