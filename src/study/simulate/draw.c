#include "study/simulate/draw.h"

#include "study/simulate/stages.h"
#include "study/simulate/steps.h"

static void draw_block(stretch *at, const scce_panel *panel) {
    size_t rows = panel->variables * panel->periods;
    at->block = panel->patterns->values + at->unit * rows;
    at->to_next_block = at->unit + LANES < panel->units ? rows * LANES : 0;
    steps_run_block(at);
}

void sampler_take_factors(const sampler *to, const program *from) {
    size_t periods = to->panel->periods;
    for (size_t f = 0; f < from->factor_count; f++)
        memcpy(to->compiled.factors + f * periods, from->factor_sources[f] + from->burn_in,
               periods * sizeof(double));
}

static void run_stages(const staging *ahead, hash varying, hash fixed) {
    staging_resample(ahead, varying, fixed);
    for (size_t s = 0; s < ahead->count; s++) {
        stretch at = {.compiled = &ahead->stages[s]->fills};
        for (steps_start(&at, varying, fixed); at.unit < at.compiled->units; at.unit += LANES)
            steps_run_block(&at);
        stage_finish(ahead, ahead->stages[s]);
    }
}

static stretch start_drawing(sampler *source, hash key, uint64_t replication, bool checking) {
    stretch at = {.compiled = &source->compiled,
                  .block = source->panel->patterns->values,
                  .taps = source->taps,
                  .tap_count = source->tap_count,
                  .checking = checking};
    hash varying = hash_word(key, replication), fixed = hash_text(key, "fixed");
    run_stages(source->compiled.ahead, varying, fixed);
    steps_start(&at, varying, fixed);
    return at;
}

/* Each block is finished while it is in cache. */
static size_t draw(sampler *source, hash key, uint64_t replication, bool checking) {
    scce_panel *panel = source->panel;
    averages *means = &source->means;
    panel->patterns->values = source->room;
    source->may_have_offsets = true;
    stretch at = start_drawing(source, key, replication, checking);
    sampler_take_factors(source, &source->compiled);
    averages_start(means);
    for (size_t first = 0; first < panel->blocks; first += AVERAGED_AT_ONCE) {
        for (; at.unit < smaller(panel->units, (first + AVERAGED_AT_ONCE) * LANES);
             at.unit += LANES) {
            draw_block(&at, panel);
            if (panel->units - at.unit < LANES)
                panel_clear_padding(panel);
            if (!checking && source->is_ready)
                panel_centre_block(panel, at.unit / LANES);
        }
        averages_add(means, panel->patterns, first, (const lanes *)panel->weights);
    }
    averages_fold(means, panel->patterns, (const lanes *)panel->weights);
    averages_finish(means);
    taps_finish(source->taps, source->tap_count, source->dgp, panel);
    return at.fault == SIZE_MAX ? at.exploded : at.fault;
}

bool draw_blocks(sampler *source, hash key, uint64_t replication, size_t first) {
    stretch at = start_drawing(source, key, replication, false);
    for (steps_skip(&at, first * LANES); at.unit < source->panel->units; at.unit += LANES)
        draw_block(&at, source->panel);
    return at.exploded == SIZE_MAX;
}

bool draw_panel(sampler *source, hash key, uint64_t replication) {
    return draw(source, key, replication, false) == SIZE_MAX;
}

size_t draw_find_fault(sampler *source, hash key, uint64_t replication) {
    return draw(source, key, replication, true);
}

bool sampler_init(sampler *source, const sampling *wanted, problem *why) {
    const design *dgp = wanted->dgp;
    size_t line;
    *source = (sampler){.dgp = dgp,
                        .is_unbalanced = design_is_unbalanced(dgp, wanted->units, wanted->periods)};
    source->is_ready = !source->is_unbalanced && !dgp->outside_count;
    source->panel = panel_balanced(dgp->regressors + 1 + dgp->outside_count,
                                   smaller(wanted->units, wanted->most_units), wanted->periods);
    if (!source->panel || !averages_init(&source->means, &source->memory, source->panel))
        return NO_MEMORY(why);
    source->room = source->panel->patterns->values;
    if (!program_compile(&source->compiled, &source->memory, dgp, wanted->units, wanted->periods,
                         wanted->watching, &line, why))
        return false;
    staging_allocate(source->compiled.ahead, &source->memory);
    return !source->memory.failed || NO_MEMORY(why);
}

void sampler_free(sampler *source) {
    scce_panel_free(source->panel);
    arena_free(&source->memory);
}
