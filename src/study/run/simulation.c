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
        /* The function supplies only its own findings. */
        one->declared.finding_count = declaration_own_findings(&one->declared);
        one->declared.is_unbalanced = false;
        one->pile->pile.watch = &around->watch;
        one->pile->pile.host = around->host;
        resampler_create(one->pile, outcomes, memory);
        return;
    }
    if (!work->drawn.is_ready)
        return;
    estimator_input input = sampler_input(&work->drawn);
    input.laws = &work->laws;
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
    size_t longest = work->longest_round =
        work->piles.count ? work->piles.capacity : LONGEST_SHARED_ROUND;
    work->round = 1;
    work->values = ARENA_NEW(memory, double, longest * work->rows);
    work->panels = ARENA_NEW(memory, drawn_panel, longest);
    if (!work->drawn.is_ready)
        observer_init(&work->seen, &work->drawn, memory);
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
    *work =
        (simulation){.plan = plan, .group = group, .around = around, .laws.memory = &work->memory};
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
    observer_free(&work->seen);
    sampler_free(&work->drawn);
    arena_free(&work->memory);
    free(work);
}

static bool is_finite(simulation *work) {
    const scce_panel *panel = work->drawn.panel;
    const program *compiled = &work->drawn.compiled;
    return !work->drawn.is_ready
               ? observer_choose(&work->seen)
               : values_are_finite(work->drawn.means.series, panel->variables * panel->periods) &&
                     values_are_finite(compiled->factors, compiled->factor_count * panel->periods);
}

static drawn_panel draw(simulation *work, size_t slot, uint64_t replication) {
    const design *dgp = work->group->dgp;
    hash key = work->group->draws;
    piles_aim(&work->piles);
    bool sound = ((work->wholes && corner_take(&work->drawn, &work->wholes[slot])) ||
                  draw_panel(&work->drawn, key, replication)) &&
                 is_finite(work);
    stopwatch_charge(work->around->timer, PHASE_DRAWING);
    if (!sound) {
        size_t fault = draw_find_fault(&work->drawn, key, replication);
        size_t otherwise = design_has_mask(dgp) ? design_mask(dgp) : dgp->variable_count - 1;
        return (drawn_panel){.status = SCCE_NOT_FINITE, .fault = smaller(fault, otherwise)};
    }
    if (!work->drawn.is_ready && !work->seen.rows)
        return (drawn_panel){.status = SCCE_TOO_FEW_UNITS, .fault = NOT_FOUND};
    for (size_t k = 0; work->drawn.is_unbalanced && k < work->piles.tap_count; k++)
        if (dgp->variables[work->piles.taps[k].variable].varies == SCOPE_OBSERVATION)
            observer_hide(&work->seen, &work->piles.taps[k]);
    piles_keep(&work->piles, key, replication);
    return (drawn_panel){SCCE_OK, NOT_FOUND, work->seen.rows, work->seen.units};
}

estimator_input simulation_input(const simulation *work) {
    return work->drawn.is_ready ? sampler_input(&work->drawn) : work->seen.input;
}

const declaration *simulation_declaration(const simulation *work, const declaration *declared,
                                          arena *memory) {
    const scce_panel *panel = simulation_input(work).panel;
    return panel->units == work->group->units && panel->periods == work->group->periods
               ? declared
               : declaration_resized(declared, panel->units, panel->periods, memory);
}

/* The workspace is laid out for the patterns of one panel, so each gets a new team. */
static bool run_on_observed(simulation *work, uint64_t seed) {
    if (work->piles.count == work->estimate_count)
        return true;
    if (!observer_arrange(&work->seen))
        return false;
    arena memory = {0};
    work->seen.input.laws = &work->laws;
    team *all = team_create(&memory, &work->seen.input, &work->around->watch, work->around->timer);
    for (size_t e = 0; e < work->estimate_count && !memory.failed; e++) {
        const simulated_estimate *one = &work->estimates[e];
        const declaration *declared =
            one->pile ? NULL : simulation_declaration(work, &one->declared, &memory);
        if (declared)
            team_add(all, declared, one->found);
    }
    bool done = !memory.failed && team_finish(all) && team_run(all, seed);
    arena_free(&memory);
    return done;
}

static double *rows_of(const simulation *work, const simulated_output *out, size_t slot) {
    return work->values + slot * work->rows + out->first_row;
}

static void lay_out(const simulation *work, const simulated_output *out, size_t slot,
                    const outcome *found) {
    size_t terms = out->what->rule.terms;
    const declaration *declared = &work->plan->cells[out->what->cell].declared;
    if (declaration_own_findings(declared) < declared->finding_count) {
        double *of_sample = found->findings + declaration_own_findings(declared);
        of_sample[FOUND_SHARE_OBSERVED] =
            (double)work->panels[slot].rows / (double)work->drawn.panel->rows;
        of_sample[FOUND_UNITS_USED] =
            (double)(out->source->pile ? work->panels[slot].units : found->units);
    }
    layout_outcome(out->what, found, out->measure, rows_of(work, out, slot));
    memcpy(out->estimates + slot * terms, found->estimates, terms * sizeof(double));
}

/* Draws it, and does all but the piles. */
static bool start_replication(simulation *work, size_t slot, uint64_t replication) {
    work->panels[slot] =
        work->estimate_count ? draw(work, slot, replication) : (drawn_panel){.fault = NOT_FOUND};
    scce_status status = work->panels[slot].status;
    uint64_t seed = resampling_seed_of(work->group->draws, replication);
    if (!status && !(work->built_in ? team_run(work->built_in, seed)
                                    : work->drawn.is_ready || run_on_observed(work, seed)))
        return false;
    for (const simulated_output *out = work->outputs; out < work->outputs + work->output_count;
         out++)
        if (!out->source || status)
            layout_failure(out->what, out->source ? status : SCCE_TOO_FEW_PERIODS,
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
        if (!work->panels[slot].status)
            notice_failure(work, one, k++, study_replication(work->plan, first + slot));
    for (size_t slot = 0, k = 0; slot < count && !watch->happened; slot++) {
        if (work->panels[slot].status)
            continue;
        uint64_t seed =
            resampling_seed_of(work->group->draws, study_replication(work->plan, first + slot));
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

void simulation_tally(const simulation *work, size_t count) {
    for (const simulated_output *out = work->outputs; out < work->outputs + work->output_count;
         out++)
        for (size_t slot = 0; slot < count; slot++) {
            const tally_rule *rule = &out->what->rule;
            if (out->source && work->panels[slot].fault != NOT_FOUND)
                tally_note_fault(out->tally, work->panels[slot].fault);
            tally_add(out->tally, rule, rows_of(work, out, slot),
                      out->estimates + slot * rule->terms);
        }
}

bool simulation_compute(simulation *work, uint64_t first, size_t count, problem *why) {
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

    if (work->piles.count) {
        double fitting = round_seconds * (double)count / (clock_seconds() - started + 1e-9);
        work->round = (size_t)fmax(1, fmin(fitting, (double)work->longest_round));
    }
    stopwatch_charge(work->around->timer, PHASE_REST);
    return true;
}

bool simulation_run(simulation *work, uint64_t first, size_t count, problem *why) {
    bool done = simulation_compute(work, first, count, why);
    if (done && !work->around->watch.happened)
        simulation_tally(work, count);
    return done;
}
