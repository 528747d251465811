/* phases CONFIG REPLICATIONS: runs a study in this process, without the journal, and prints as JSON
 * where its time goes. A third argument leaves the stopwatch out, for an undisturbed total. */
#include "cli/program.h"
#include "study/runner.h"
#include "study/schedule.h"

#include <stdio.h>

static bool run_all(const ledger *book, runner *engine, problem *why) {
    schedule queue;
    bool fine = schedule_init(&queue, book, 1, why);
    for (size_t length; fine && (length = schedule_next(&queue));)
        for (fine = runner_start(engine, queue.task, length, why); fine && runner_busy(engine);) {
            fine = runner_slice(engine, why);
            if (runner_due(engine))
                runner_pack(engine);
        }
    runner_free(engine);
    schedule_free(&queue);
    return fine;
}

/* Two flops for each value of the panel and each column of a basis, nested columns counted once. */
static double projection_flops(const study *plan, problem *why) {
    double flops = 0;
    for (size_t g = 0; g < plan->group_count; g++) {
        const group *panels = &plan->groups[g];
        simulation *work = simulation_create(plan, g, panels->outputs, panels->output_count, why);
        for (size_t p = 0; work && p < COUNT_OF(work->projectors); p++)
            for (const tier *level = work->projectors[p].tiers; level; level = level->next) {
                size_t series = work->projectors[p].source.count;
                size_t columns = sieve_columns(level->shape, series) -
                                 (level->parent ? sieve_columns(level->parent->shape, series) : 0);
                flops += 2 * (double)(columns * work->panel->variables * panels->units *
                                      panels->periods);
            }
        simulation_free(work);
    }
    return flops * (double)plan->share;
}

int main(int argc, char **argv) {
    problem why = {EXIT_BAD_INPUT, "usage: phases CONFIG REPLICATIONS [total]"};
    recipe origin = {.path = argv[1], .shard = 1, .shards = 1};
    ledger book = {0};
    text out = {0};
    bool fine =
        program_start("phases", &why) && argc > 2 && text_to_count(argv[2], &origin.replications);
    study *plan = fine ? study_load(&origin, &why) : NULL;
    double start = clock_seconds(), observations = 0;
    stopwatch watch = {.last = start};
    fine = plan && ledger_init(&book, plan, &why) &&
           run_all(&book, &(runner){.plan = plan, .watch = argc > 3 ? NULL : &watch}, &why);
    double total = clock_seconds() - start;
    for (size_t g = 0; fine && g < plan->group_count; g++)
        observations += (double)(plan->groups[g].units * plan->groups[g].periods * plan->share);
    if (fine)
        text_print(&out,
                   "{\"total\": %g, \"drawing\": %g, \"basis\": %g, \"projection\": %g, "
                   "\"rest\": %g, \"observations\": %g, \"flops\": %g}\n",
                   total, watch.seconds[PHASE_DRAWING], watch.seconds[PHASE_BASIS],
                   watch.seconds[PHASE_PROJECTION], watch.seconds[PHASE_REST], observations,
                   projection_flops(plan, &why));
    ledger_free(&book);
    study_free(plan);
    return program_finish(fine, &out, &why);
}
