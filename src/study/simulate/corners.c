#include "study/simulate/corners.h"

#include "study/simulate/reading.h"

enum { MOST_LENT = 2 };

bool whole_panel_init(whole_panel *whole, const sampling *wanted, problem *why) {
    arena *memory = &whole->drawn.memory;
    if (!sampler_init(&whole->drawn, wanted, why))
        return false;
    size_t rows = whole->drawn.panel->variables * wanted->periods;
    whole->reach = design_links_neighbours(wanted->dgp) ? NEIGHBOURS : 0;
    whole->spare = arena_array(memory, MOST_LENT * rows, sizeof(lanes));
    whole->known_averages = ARENA_NEW(memory, double, MOST_KNOWN_AVERAGES *rows);
    return !memory->failed || NO_MEMORY(why);
}

bool whole_panel_draw(whole_panel *whole, hash key, uint64_t replication) {
    whole->key = key;
    whole->replication = replication;
    whole->periods = whole->drawn.panel->periods;
    whole->lent_blocks = whole->known_count = 0;
    return draw_blocks(&whole->drawn, key, replication, 0);
}

static size_t block_length(const whole_panel *whole) {
    return whole->drawn.panel->variables * whole->periods * LANES;
}

static void shorten(whole_panel *whole, size_t periods) {
    const scce_panel *panel = whole->drawn.panel;
    double *values = whole->drawn.room;
    memcpy(values + whole->first_lent * block_length(whole), whole->spare,
           whole->lent_blocks * block_length(whole) * sizeof *values);
    for (size_t series = 1; periods < whole->periods && series < panel->blocks * panel->variables;
         series++)
        memmove(values + series * periods * LANES, values + series * whole->periods * LANES,
                periods * sizeof(lanes));
    whole->periods = periods;
}

static bool end_corner(sampler *source, whole_panel *whole) {
    scce_panel *panel = source->panel;
    size_t reach =
        panel->units < whole->drawn.panel->units ? smaller(whole->reach, panel->units) : 0;
    whole->first_lent = (panel->units - reach) / LANES;
    whole->lent_blocks = panel->blocks - whole->first_lent;
    memcpy(whole->spare, whole->drawn.room + whole->first_lent * block_length(whole),
           whole->lent_blocks * block_length(whole) * sizeof(double));
    if (reach && !draw_blocks(source, whole->key, whole->replication, whole->first_lent))
        return false;
    if (panel->units % LANES)
        panel_clear_padding(panel);
    return true;
}

static void find_averages(sampler *source, whole_panel *whole, bool is_centred) {
    const scce_panel *panel = source->panel;
    averages *means = &source->means;
    size_t longest = whole->drawn.panel->periods, k = 0;
    while (k < whole->known_count && whole->known_units[k] != panel->units)
        k++;
    bool is_known = k < whole->known_count && !is_centred;
    if (!is_known)
        averages_compute(means, (const lanes *)panel->weights);
    if (is_centred || k == MOST_KNOWN_AVERAGES)
        return;
    for (size_t v = 0; v < panel->variables; v++) {
        double *own = means->series + v * panel->periods,
               *kept = whole->known_averages + (k * panel->variables + v) * longest;
        memcpy(is_known ? own : kept, is_known ? kept : own, panel->periods * sizeof *own);
    }
    for (size_t t = 0; t < panel->periods; t++)
        means->counts[t] = (double)panel->units;
    whole->known_units[k] = panel->units;
    whole->known_count += !is_known;
}

bool corner_take(sampler *source, whole_panel *whole) {
    scce_panel *panel = source->panel;
    if (panel->periods > whole->periods)
        return false;
    shorten(whole, panel->periods);
    panel->patterns->values = whole->drawn.room;
    if (!end_corner(source, whole))
        return false;

    /* Centring in place would change the values of the other corners. */
    bool is_centred = panel_needs_centring(panel);
    if (is_centred)
        panel->patterns->values = memcpy(source->room, whole->drawn.room,
                                         panel->blocks * block_length(whole) * sizeof(double));
    for (size_t block = 0; (is_centred || source->may_have_offsets) && block < panel->blocks;
         block++)
        panel_centre_block(panel, block);
    source->may_have_offsets = is_centred;
    sampler_take_factors(source, &whole->drawn.compiled);
    find_averages(source, whole, is_centred);
    return true;
}
