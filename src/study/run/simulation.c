#include "study/run/simulation.h"

#include "study/run/layout.h"
#include "study/run/resampler.h"

#include <stdio.h>
#include <stdlib.h>

static const double round_seconds = 0.01;

static simulated_estimate *find_estimate(simulation *work, size_t cell_index) {
    const declaration *declared = &work->plan->cells[cell_index].declared;
    simulated_estimate *at = work->estimates, *end = at + work->estimate_count;
    while (at < end && !hash_equal(at->declared.identity, declared->identity))
        at++;
    if (at == end) {
        *at = (simulated_estimate){.declared = *declared, .cell = cell_index};
        at->declared.measures = NULL;
        at->declared.measure_count = 0;
        work->estimate_count++;
    }
    return at;
}

static size_t find_measure(declaration *declared, const declared_measure *wanted, arena *memory) {
    for (size_t m = 0; m < declared->measure_count; m++)
        if (hash_equal(declared->measures[m].identity, wanted->identity))
            return m;
    declared_measure *grown =
        arena_grow(memory, declared->measures, declared->measure_count, sizeof *grown);
    if (!grown)
        return 0;
    declared->measures = grown;
    grown[declared->measure_count] = *wanted;
    return declared->measure_count++;
}

static void attach_output(simulation *work, const output *what) {
    simulated_output *added = &work->outputs[work->output_count++];
    *added = (simulated_output){.what = what,
                                .first_row = work->rows,
                                .tally = ARENA_NEW(&work->memory, int64_t, what->words)};
    work->rows += what->rows;
    if (!output_is_identified(work->plan, what))
        return;
    simulated_estimate *source = find_estimate(work, what->cell);
    added->source = source;
    if (what->kind)
        added->measure =
            find_measure(&source->declared, output_measure(work->plan, what), &work->memory);
}

static void enlist(simulation *work, simulated_estimate *one) {
    arena *memory = &work->memory;
    run_context *around = work->around;
    size_t outcomes = one->pile ? work->piles.capacity : 1;
    one->found = ARENA_NEW(memory, outcome, outcomes);
    for (size_t k = 0; k < outcomes && !memory->failed; k++)
        outcome_init(&one->found[k], &one->declared, memory);
    if (one->pile) {
        one->pile->pile.watch = &around->watch;
        one->pile->pile.host = around->host;
        resampler_create(one->pile, outcomes, memory);
        return;
    }
    estimator_input input = sampler_input(&work->drawn);
    if (!work->built_in)
        work->built_in = team_create(memory, &input, &around->watch, around->timer);
    if (!memory->failed)
        team_add(work->built_in, &one->declared, one->found);
}

static bool prepare(simulation *work, const uint64_t *outputs, size_t count) {
    arena *memory = &work->memory;
    work->outputs = ARENA_NEW(memory, simulated_output, count);
    work->estimates = ARENA_NEW(memory, simulated_estimate, count);
    for (size_t i = 0; i < count && !memory->failed; i++)
        attach_output(work, &work->plan->outputs[outputs[i]]);
    for (size_t e = 0; e < work->estimate_count && !memory->failed; e++) {
        simulated_estimate *one = &work->estimates[e];
        if (one->declared.method->estimate)
            one->pile = piles_add(&work->piles, &one->declared, &work->drawn, memory);
    }
    piles_finish(&work->piles, &work->drawn, memory);
    for (size_t e = 0; e < work->estimate_count && !memory->failed; e++)
        enlist(work, &work->estimates[e]);
    size_t longest = work->longest_round = work->piles.capacity;
    work->round = 1;
    work->values = ARENA_NEW(memory, double, longest * work->rows);
    work->faults = ARENA_NEW(memory, size_t, longest);
    for (size_t i = 0; i < count && !memory->failed; i++)
        work->outputs[i].estimates =
            ARENA_NEW(memory, double, longest * work->outputs[i].what->rule.terms);
    return !memory->failed && (!work->built_in || team_finish(work->built_in));
}

simulation *simulation_create(const study *plan, size_t group_index, const uint64_t *outputs,
                              size_t count, run_context *around, problem *why) {
    simulation *work = calloc(1, sizeof *work);
    if (!work) {
        problem_set(why, EXIT_FAILED, "out of memory");
        return NULL;
    }
    const cell_group *group = &plan->groups[group_index];
    *work = (simulation){.plan = plan, .group = group, .around = around};
    if (sampler_init(&work->drawn,
                     &(sampling){group->dgp, group->units, group->periods, SIZE_MAX, false}, why) &&
        (prepare(work, outputs, count) || NO_MEMORY(why)))
        return work;
    simulation_free(work);
    return NULL;
}

void simulation_free(simulation *work) {
    if (!work)
        return;
    sampler_free(&work->drawn);
    arena_free(&work->memory);
    free(work);
}

static bool all_finite(const double *values, size_t count) {
    bool finite = true;
    for (size_t i = 0; i < count; i++)
        finite &= fabs(values[i]) < LARGEST_VALUE;
    return finite;
}

/* Returns the variable that was not finite, or NOT_FOUND. */
static size_t draw(simulation *work, uint64_t replication) {
    const scce_panel *panel = work->drawn.panel;
    const program *compiled = &work->drawn.compiled;
    hash key = work->group->key;
    piles_aim(&work->piles);
    bool stable = draw_panel(&work->drawn, key, replication);
    stopwatch_charge(work->around->timer, PHASE_DRAWING);
    if (!stable || !all_finite(work->drawn.means.series, panel->variables * panel->periods) ||
        !all_finite(compiled->factors, compiled->factor_count * panel->periods))
        return smaller(draw_find_fault(&work->drawn, key, replication), compiled->last_variable);
    piles_keep(&work->piles, key, replication);
    return NOT_FOUND;
}

static double *rows_of(const simulation *work, const simulated_output *out, size_t slot) {
    return work->values + slot * work->rows + out->first_row;
}

static void lay_out(const simulation *work, const simulated_output *out, size_t slot,
                    const outcome *found) {
    size_t terms = out->what->rule.terms;
    layout_outcome(out->what, found, out->measure, rows_of(work, out, slot));
    memcpy(out->estimates + slot * terms, found->estimates, terms * sizeof(double));
}

/* Draws it, and does all but the piles. */
static bool start_replication(simulation *work, size_t slot, uint64_t replication) {
    size_t fault = work->faults[slot] = work->estimate_count ? draw(work, replication) : NOT_FOUND;
    if (fault == NOT_FOUND && work->built_in &&
        !team_run(work->built_in, resampling_seed_of(work->group->key, replication)))
        return false;
    for (const simulated_output *out = work->outputs; out < work->outputs + work->output_count;
         out++)
        if (!out->source || fault != NOT_FOUND)
            layout_failure(out->what, out->source ? SCCE_NOT_FINITE : SCCE_TOO_FEW_PERIODS,
                           rows_of(work, out, slot));
        else if (!out->source->pile)
            lay_out(work, out, slot, out->source->found);
    return true;
}

static void notice_failure(simulation *work, const simulated_estimate *one, size_t panel_number,
                           uint64_t replication) {
    run_context *around = work->around;
    const outcome *found = &one->found[panel_number];
    scce_status cause = found->status ? found->status : SCCE_NOT_FINITE;
    if (!around->on_failure ||
        (!found->status && layout_can_tally(found->estimates, one->declared.terms.count)))
        return;
    size_t known = around->noticed.count;
    if (hash_map_add(&around->noticed,
                     hash_word(hash_text((hash){0, 0}, one->declared.method->name), cause)) < known)
        return;
    failure_notice notice = {one->cell, replication, one->pile->pile.keys[panel_number], cause, ""};
    const char *words = around->host ? around->host->explain(around->host, cause) : NULL;
    snprintf(notice.words, sizeof notice.words, "%s", words ? words : "");
    around->on_failure(around->context, &notice);
}

static bool finish_pile(simulation *work, const simulated_estimate *one, uint64_t first,
                        size_t count, problem *why) {
    panel_pile *pile = &one->pile->pile;
    const interruption *watch = &work->around->watch;
    if (pile->count && !one->declared.method->estimate(pile, one->found, why))
        return false;
    for (size_t slot = 0, k = 0; slot < count && !watch->happened; slot++)
        if (work->faults[slot] == NOT_FOUND)
            notice_failure(work, one, k++, study_replication(work->plan, first + slot));
    for (size_t slot = 0, k = 0; slot < count && !watch->happened; slot++) {
        if (work->faults[slot] != NOT_FOUND)
            continue;
        uint64_t seed =
            resampling_seed_of(work->group->key, study_replication(work->plan, first + slot));
        if (!resampler_run(one->pile, k, seed, &one->found[k], why))
            return false;
        for (const simulated_output *out = work->outputs; out < work->outputs + work->output_count;
             out++)
            if (out->source == one)
                lay_out(work, out, slot, &one->found[k]);
        k++;
    }
    return true;
}

static void tally_round(const simulation *work, size_t count) {
    for (const simulated_output *out = work->outputs; out < work->outputs + work->output_count;
         out++)
        for (size_t slot = 0; slot < count; slot++) {
            const tally_rule *rule = &out->what->rule;
            if (out->source && work->faults[slot] != NOT_FOUND)
                tally_note_fault(out->tally, work->faults[slot]);
            tally_add(out->tally, rule, rows_of(work, out, slot),
                      out->estimates + slot * rule->terms);
        }
}

bool simulation_run(simulation *work, uint64_t first, size_t count, problem *why) {
    const interruption *watch = &work->around->watch;
    double started = work->piles.count ? clock_seconds() : 0;
    for (size_t p = 0; p < work->piles.count; p++)
        work->piles.all[p]->pile.count = 0;
    for (size_t slot = 0; slot < count && !watch->happened; slot++)
        if (!start_replication(work, slot, study_replication(work->plan, first + slot)))
            return NO_MEMORY(why);
    for (size_t e = 0; e < work->estimate_count && !watch->happened; e++)
        if (work->estimates[e].pile && !finish_pile(work, &work->estimates[e], first, count, why))
            return false;
    if (!watch->happened)
        tally_round(work, count);
    if (work->piles.count) {
        double fitting = round_seconds * (double)count / (clock_seconds() - started + 1e-9);
        work->round = (size_t)fmax(1, fmin(fitting, (double)work->longest_round));
    }
    stopwatch_charge(work->around->timer, PHASE_REST);
    return true;
}
