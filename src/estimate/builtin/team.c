#include "estimate/builtin/team.h"

#include "estimate/inference/long_run.h"

typedef struct {
    measurement job;
    hash identity;
    bool is_fresh;
    scce_status status;
    slope_intervals intervals;
} shared_measurement;

typedef struct {
    const declaration *declared;
    outcome *found;
    estimate *subject; /* NULL for tests of the panel */
    bool updates_subject;
    shared_measurement **measured;
} member;

struct team {
    workspace *work;
    member *members;
    size_t count;
    bool is_swept;
};

team *team_create(arena *memory, const estimator_input *input, interruption *watch,
                  stopwatch *timer) {
    team *all = ARENA_NEW(memory, team, 1);
    workspace *work = workspace_create(memory, input);
    if (!all || !work)
        return NULL;
    work->watch = watch;
    work->timer = timer;
    all->work = work;
    return all;
}

static estimate *find_estimate(const team *all, const declaration *declared) {
    for (const member *at = all->members; at && at < all->members + all->count; at++)
        if (hash_equal(at->declared->basis_identity, declared->basis_identity) &&
            at->declared->method->pooling == declared->method->pooling)
            return at->subject;
    return NULL;
}

static void join_fellows(measurement *job, measurement *fellow) {
    job->first_fellow = fellow->first_fellow ? fellow->first_fellow : fellow;
    job->next_fellow = fellow->next_fellow;
    fellow->next_fellow = job;
}

static shared_measurement *find_measurement(const team *all, estimate *subject,
                                            const declared_measure *wanted) {
    hash identity =
        options_hash(hash_text((hash){0, 0}, wanted->kind->name), &wanted->options, ~(option_set)0);
    shared_measurement *fellow = NULL;
    for (const member *at = all->members; subject && at && at < all->members + all->count; at++)
        for (size_t m = 0; at->subject && m < at->declared->measure_count; m++) {
            if (at->subject->work != subject->work ||
                !hash_equal(at->measured[m]->identity, identity))
                continue;
            fellow = at->measured[m];
            if (at->subject == subject)
                return fellow;
        }
    shared_measurement *made = ARENA_NEW(all->work->memory, shared_measurement, 1);
    if (!made)
        return NULL;
    made->identity = identity;
    if (subject)
        measurement_init(&made->job, wanted->kind, subject, &wanted->options);
    else
        made->job = measurement_of_panel(wanted->kind, all->work, &wanted->options);
    if (fellow)
        join_fellows(&made->job, &fellow->job);
    return made;
}

void team_add(team *all, const declaration *declared, outcome *found) {
    arena *memory = all->work->memory;
    member added = {declared, found,
                    .measured = ARENA_NEW(memory, shared_measurement *, declared->measure_count)};
    if (declaration_estimates(declared)) {
        added.subject = find_estimate(all, declared);
        added.updates_subject = !added.subject;
    }
    if (added.updates_subject)
        added.subject = estimate_create(all->work, declared->method, &declared->options);
    for (size_t m = 0; !memory->failed && m < declared->measure_count; m++)
        added.measured[m] = find_measurement(all, added.subject, &declared->measures[m]);
    member *members = arena_grow(memory, all->members, all->count, sizeof added);
    if (memory->failed)
        return;
    all->members = members;
    members[all->count++] = added;
}

bool team_finish(team *all) {
    return workspace_finish(all->work);
}

static void report_long_run(const member *at, shared_measurement *measured, measure_outcome *out) {
    const steady_state *state = at->declared->long_run;
    for (size_t v = 1, j = 0; v < state->count; v++) {
        if (!steady_has_effect(state, v))
            continue;
        effect found =
            long_run_effect(at->subject, state, v, measured ? &measured->intervals : NULL);
        if (measured) {
            long_run_enclose(&found, &measured->job.critical,
                             measured->job.options.of[OPTION_LEVEL]);
            out->se[j] = found.se;
            out->low[j] = found.low;
            out->high[j] = found.high;
            out->degrees[j] = found.degrees;
        }
        at->found->estimates[j++] = found.estimate;
    }
}

static scce_status report_estimates(const member *at) {
    const declaration *declared = at->declared;
    const regression *reported = at->subject->reported;
    const double *slopes = reported->summary.slopes;

    /* Without gaps to explain it, a mean group of the other units would be a different estimator.
     */
    at->found->units = reported->summary.units;
    if (reported->summary.status || (reported->unit_fault && !declared->is_unbalanced))
        return reported->summary.status ? reported->summary.status : reported->unit_fault;
    if (declared->long_run && !steady_is_reached(declared->long_run, slopes))
        return SCCE_NOT_APPLICABLE;
    if (declared->long_run)
        report_long_run(at, NULL, NULL);
    else
        memcpy(at->found->estimates, slopes, declared->terms.count * sizeof *slopes);
    for (size_t k = 0; k < declaration_own_findings(declared); k++)
        at->found->findings[k] =
            (double)(declared->findings[k].choices ? at->subject->choice : at->subject->counts[k]);
    return SCCE_OK;
}

static scce_status report_intervals(const member *at, shared_measurement *measured,
                                    measure_outcome *out) {
    const slope_intervals *found = &measured->intervals;
    if (!measured->is_fresh)
        measured->status = measurement_intervals(&measured->job, &measured->intervals);
    measured->is_fresh = true;
    out->failed_resamples = found->failed_resamples;
    if (at->declared->long_run) {
        report_long_run(at, measured, out);
        return measured->status;
    }
    for (size_t j = 0; j < at->declared->terms.count; j++) {
        out->se[j] = found->se[j];
        out->low[j] = found->low[j];
        out->high[j] = found->high[j];
        out->degrees[j] = found->degrees[j];
    }
    return measured->status;
}

static scce_status report_measure(const member *at, size_t m, uint64_t seed) {
    const measure *kind = at->declared->measures[m].kind;
    measure_outcome *out = &at->found->measures[m];
    if (!at->subject)
        return measurement_test_panel(&at->measured[m]->job, at->declared->variable, &out->test);
    at->measured[m]->job.seed = seed;
    if (kind->is_test)
        return measurement_test(&at->measured[m]->job, &out->test);
    return at->found->status ? at->found->status : report_intervals(at, at->measured[m], out);
}

static bool run_member(const member *at, uint64_t seed) {
    if (at->updates_subject)
        estimate_update(at->subject);
    at->found->status = at->subject ? report_estimates(at) : SCCE_OK;
    bool has_memory = at->found->status != SCCE_NO_MEMORY;
    for (size_t m = 0; m < at->declared->measure_count; m++) {
        at->found->measures[m].status = report_measure(at, m, seed);
        has_memory &= at->found->measures[m].status != SCCE_NO_MEMORY;
    }
    return has_memory;
}

bool team_run(team *all, uint64_t resampling_seed) {
    workspace *work = all->work;
    const member *end = all->members + all->count;
    all->is_swept = workspace_update(work, (const lanes *)work->panel->weights);
    for (const member *at = all->members; at < end; at++)
        for (size_t m = 0; at->subject && m < at->declared->measure_count; m++)
            at->measured[m]->is_fresh = at->measured[m]->job.is_served = false;
    for (const member *at = all->members; at < end; at++)
        if (!all->is_swept)
            outcome_fail(at->found, at->declared, SCCE_NOT_FINITE);
        else if (!run_member(at, resampling_seed))
            return false;
    return true;
}

size_t team_rank(const team *all, size_t member_number) {
    return all->is_swept ? all->members[member_number].subject->fitted->summary.rank
                         : all->work->panel->periods;
}

double team_bytes(const panel_size *size) {
    return 3 * projector_tier_bytes((sieve){.degree = 1}, size->variables, size->variables,
                                    size->units, size->periods);
}

/* For one variable of one unit. Nested columns count once, and a band's plain sums not at all. */
static double tier_multiplications(const sieve_tier *tier, size_t series, size_t periods) {
    size_t columns = sieve_columns(tier->shape, series);
    if (tier->way == ROUTE_BANDED)
        return (double)((BAND_WIDTH - 1) * series * periods + pair_count(columns));
    columns -= tier->parent ? sieve_columns(tier->parent->shape, series) : 0;
    return tier->way == ROUTE_DENSE ? (double)(columns * periods) : 0;
}

double team_multiplications(const team *all) {
    const scce_panel *panel = all->work->panel;
    double each = 0;
    for (size_t p = 0; p < BASIS_SOURCES; p++) {
        const projector *own = &all->work->projectors[p];
        for (const sieve_tier *tier = own->tiers; tier; tier = tier->next)
            each += tier_multiplications(tier, own->source.count, panel->periods);
    }
    return each * (double)(panel->variables * panel->units);
}
