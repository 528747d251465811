#include "study/run/simulation.h"

#include "study/tally/tally.h"

#include <math.h>
#include <stdlib.h>

static bool attach_output(simulation *work, const output *what) {
    simulated_output *added = &work->outputs[work->output_count++];
    *added = (simulated_output){.what = what,
                                .values = ARENA_NEW(&work->memory, double, what->rows),
                                .tally = ARENA_NEW(&work->memory, int64_t, what->words)};
    if (!what->identified)
        return !work->memory.failed;
    for (const simulated_output *earlier = work->outputs; earlier < added; earlier++) {
        if (earlier->subject && hash_equal(earlier->what->estimate_id, what->estimate_id))
            added->subject = earlier->subject;
        if (earlier->measured && hash_equal(earlier->what->measurement_id, what->measurement_id))
            added->measured = earlier->measured;
    }
    if (!added->subject) {
        added->subject = estimate_create(work->shared, what->method, &what->options);
        added->updates_subject = work->has_estimates = true;
    }
    added->runs_measurement = what->kind && !added->measured;
    if (added->runs_measurement)
        added->measured = ARENA_NEW(&work->memory, shared_measurement, 1);
    return !work->memory.failed &&
           (!added->runs_measurement ||
            measurement_init(&added->measured->job, what->kind, added->subject, &what->options));
}

static bool prepare(simulation *work, const study *plan, const uint64_t *outputs, size_t count,
                    problem *why) {
    const cell_group *group = work->group;
    if (!sampler_init(&work->drawn,
                      &(sampling){group->dgp, group->units, group->periods, SIZE_MAX, false}, why))
        return false;
    estimator_input input = sampler_input(&work->drawn);
    work->shared = workspace_create(&work->memory, &input);
    work->outputs = ARENA_NEW(&work->memory, simulated_output, count);
    bool made = !work->memory.failed;
    for (size_t i = 0; made && i < count; i++)
        made = attach_output(work, &plan->outputs[outputs[i]]);
    return (made && workspace_finish(work->shared)) || NO_MEMORY(why);
}

simulation *simulation_create(const study *plan, size_t group_index, const uint64_t *outputs,
                              size_t count, problem *why) {
    simulation *work = calloc(1, sizeof *work);
    if (!work) {
        problem_set(why, EXIT_FAILED, "out of memory");
        return NULL;
    }
    work->group = &plan->groups[group_index];
    if (prepare(work, plan, outputs, count, why))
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

static scce_status find_test(simulated_output *out) {
    scce_test_result test;
    scce_status status = measurement_test(&out->measured->job, &test);
    out->values[ROW_FIRST_VALUE] = test.statistic;
    out->values[ROW_FIRST_VALUE + 1] = test.p_value;
    return status;
}

static void find_intervals(shared_measurement *measured) {
    measured->status = measurement_intervals(&measured->job, &measured->intervals);
    for (size_t j = 0; j < measurement_regressors(&measured->job) && !measured->status; j++)
        measured->status = measured->intervals.se[j] < LARGEST_TALLIED ? SCCE_OK : SCCE_NOT_FINITE;
}

static void lay_out(const slope_intervals *found, const tally_rule *rule, double *values) {
    for (size_t j = 0; j < rule->regressors; j++)
        if (rule->layout == LAYOUT_POWER) {
            double hypothesis = rule->beta[j] + rule->offset;
            *values++ = hypothesis < found->low[j] || hypothesis > found->high[j];
        } else {
            *values++ = found->se[j];
            *values++ = found->low[j];
            *values++ = found->high[j];
        }
    if (rule->layout == LAYOUT_INTERVALS)
        *values = (double)found->failed_resamples;
    if (rule->layout == LAYOUT_T_INTERVALS)
        memcpy(values, found->degrees, rule->regressors * sizeof *values);
}

static scce_status compute(const simulation *work, simulated_output *out, uint64_t replication) {
    const output *what = out->what;
    if (out->updates_subject)
        estimate_update(out->subject);
    if (what->kind && what->kind->resamples)
        out->measured->job.seed =
            hash_word(hash_text(work->group->key, "resamples"), replication).low;
    if (what->rule.layout == LAYOUT_TEST)
        return find_test(out);

    /* A mean group of the other units would be a different estimator, so this is a failure. */
    const regression *result = out->subject->answer;
    scce_status status = result->summary.status ? result->summary.status : result->unit_fault;
    for (size_t j = 0; j < what->rule.regressors && !status; j++)
        status = fabs(result->summary.slopes[j]) < LARGEST_TALLIED ? SCCE_OK : SCCE_NOT_FINITE;
    if (status)
        return status;
    double *values = out->values + ROW_FIRST_VALUE;
    if (out->runs_measurement)
        find_intervals(out->measured);
    if (what->kind)
        lay_out(&out->measured->intervals, &what->rule, values);
    else if (what->rule.layout == LAYOUT_CHOICE)
        *values = (double)out->subject->choice;
    else if (what->rule.layout == LAYOUT_COUNTS)
        for (size_t k = 0; k < what->rule.counts; k++)
            values[k] = (double)out->subject->counts[k];
    else
        memcpy(values, result->summary.slopes, what->rule.regressors * sizeof *values);
    return what->kind ? out->measured->status : SCCE_OK;
}

static bool all_finite(const double *values, size_t count) {
    bool finite = true;
    for (size_t i = 0; i < count; i++)
        finite &= fabs(values[i]) < LARGEST_VALUE;
    return finite;
}

/* Returns the variable that was not finite, or NOT_FOUND. */
static size_t draw_and_project(simulation *work, uint64_t replication) {
    const scce_panel *panel = work->drawn.panel;
    const double *series[] = {work->drawn.means.series, work->drawn.compiled.factors};
    hash key = work->group->key;
    bool stable = draw_panel(&work->drawn, key, replication);
    stopwatch_charge(work->watch, PHASE_DRAWING);
    if (!stable || !all_finite(series[0], panel->variables * panel->periods) ||
        !all_finite(series[1], work->drawn.compiled.factor_count * panel->periods))
        return smaller(draw_find_fault(&work->drawn, key, replication),
                       work->group->dgp->variable_count - 1);
    work->shared->watch = work->watch;
    workspace_update(work->shared, (const lanes *)panel->weights);
    return NOT_FOUND;
}

bool simulation_run(simulation *work, uint64_t replication) {
    size_t fault = work->has_estimates ? draw_and_project(work, replication) : NOT_FOUND;
    for (simulated_output *out = work->outputs; out < work->outputs + work->output_count; out++) {
        scce_status status = out->subject ? SCCE_NOT_FINITE : SCCE_TOO_FEW_PERIODS;
        if (out->subject && fault != NOT_FOUND)
            tally_note_fault(out->tally, fault);
        else if (out->subject)
            status = compute(work, out, replication);
        if (status == SCCE_NO_MEMORY)
            return false;
        out->values[ROW_STATUS] = status;
        for (size_t row = ROW_FIRST_VALUE; status && row < out->what->rows; row++)
            out->values[row] = NAN;
        tally_add(out->tally, &out->what->rule, out->values,
                  status ? NULL : out->subject->answer->summary.slopes);
    }
    stopwatch_charge(work->watch, PHASE_REST);
    return true;
}
