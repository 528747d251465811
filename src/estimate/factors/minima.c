#include "estimate/factors/minima.h"

#include <math.h>

enum { MOST_FURTHER_STARTS = 20 };
static const double further_nanoseconds = 1e9;

static bool is_interrupted(const factor_job *job) {
    return interruption_check(job->work->root->watch);
}

/* Within the noise a minimum beats a descent that did not settle, and a seeded start beats none. */
static bool is_better(const attempt *found, const attempt *best) {
    bool settled = best->end == END_SETTLED;
    double least_gain = settled != (found->end == END_SETTLED) ? (settled ? 1 : -1)
                                                               : found->start >= DEFINED_STARTS;
    return best->loss - found->loss > least_gain * best->noise;
}

/* Returns whether the next start beats the others. Adds its work to `nanoseconds`. */
static bool try_next(factor_job *job, size_t count, bool may_merge, search *state,
                     double *nanoseconds) {
    attempt found = {.start = state->starts++};
    bool settled = found.start && state->best.end == END_SETTLED;
    job->route->descend(job, count, found.start, may_merge && settled, &found);
    state->steps += found.steps;
    *nanoseconds += found.nanoseconds;
    if (found.start && (found.end == END_MERGED || found.end == END_NO_START))
        return false;
    state->starts_differ |= settled && found.end == END_SETTLED &&
                            fabs(state->best.loss - found.loss) > state->best.noise;
    if (found.start && !is_better(&found, &state->best))
        return false;
    state->best = found;
    return true;
}

void minima_search(factor_job *job, size_t count, size_t seeded, search *out) {
    size_t starts = count ? DEFINED_STARTS + seeded : 1;
    *out = (search){0};
    do {
        if (try_next(job, count, true, out, &(double){0}))
            job->route->keep(job);
        if (out->starts == DEFINED_STARTS && (out->starts_differ || out->best.end != END_SETTLED))
            starts = larger(starts, DEFINED_STARTS + job->route->spare_starts);
    } while (out->starts < starts && !is_interrupted(job));
}

search minima_search_on(factor_job *job, size_t count, const search *done) {
    search state = *done;
    double spent = 0;
    while (count && state.starts < done->starts + MOST_FURTHER_STARTS &&
           spent + done->best.nanoseconds < further_nanoseconds && !is_interrupted(job))
        try_next(job, count, done->best.end == END_SETTLED, &state, &spent);
    return state;
}

/* Bai and Ng's (2002) ICp2, at each number's own least loss. None is below that of the most. */
static size_t by_information(factor_job *job, size_t most, size_t seeded) {
    const scce_panel *panel = job->work->panel;
    double penalty = counting_penalty(panel->units, panel->periods, panel->rows), least = INFINITY;
    search found;
    minima_search(job, most, seeded, &found);

    /* An exact fit leaves only rounding, of which more factors take more. */
    double rounding = found.best.end == END_RAN_OFF ? 0 : found.best.noise;
    double lowest = log(fmax(found.best.loss, rounding));
    size_t chosen = 0;
    for (size_t count = 0;
         count <= most && lowest + penalty * (double)count < least && !is_interrupted(job);
         count++) {
        minima_search(job, count, seeded, &found);
        double criterion = log(fmax(found.best.loss, rounding)) + penalty * (double)count;
        chosen = criterion < least ? count : chosen;
        least = fmin(criterion, least);
    }
    return chosen;
}

/* At the slopes of the most factors that have a minimum. */
static size_t by_ratio(factor_job *job, count_rule rule, size_t most, size_t seeded,
                       double *losses) {
    const scce_panel *panel = job->work->panel;
    search found;
    size_t tried = most;
    do
        minima_search(job, tried, seeded, &found);
    while (found.best.end != END_SETTLED && tried-- && !is_interrupted(job));
    job->route->spectrum(job, most + 1, losses);
    return counting_choose(rule, losses, most, panel->units, panel->periods, found.best.noise);
}

size_t minima_choose_count(factor_job *job, count_rule rule, size_t most, size_t seeded,
                           double *losses) {
    return !most                    ? 0
           : rule == BY_INFORMATION ? by_information(job, most, seeded)
                                    : by_ratio(job, rule, most, seeded, losses);
}
