/* phases CONFIG REPLICATIONS [OUTPUT]: runs a study in this process and prints as JSON where its
 * time goes. With OUTPUT it times the saving instead of the parts of a replication. */
#include "cli/program.h"
#include "study/plan/load.h"
#include "study/run/director.h"
#include "study/store/session.h"

typedef struct {
    session run; /* only its ledger is used if it has no path */
    double journal_seconds, results_seconds;
} saving;

static bool save_batch(void *context, uint64_t *batch, size_t length, problem *why) {
    saving *saver = context;
    double start = clock_seconds();
    bool saved = saver->run.path ? session_save(&saver->run, batch, length, why)
                                 : ledger_enter_batch(&saver->run.ledger, batch, length, NULL, why);
    saver->journal_seconds += clock_seconds() - start;
    return saved;
}

static bool run_all(saving *saver, stopwatch *timer, problem *why) {
    run_job job = {
        .ledger = &saver->run.ledger, .timer = timer, .save = save_batch, .context = saver};
    return director_run(&job, NULL, why);
}

static bool run_saving(saving *saver, problem *why) {
    session *run = &saver->run;
    bool fine = session_lock(run, why) && session_load(run, why) && session_begin(run, why) &&
                run_all(saver, NULL, why);
    double start = clock_seconds();
    fine = fine && session_pause(run, why);
    double synced = clock_seconds();
    fine = fine && session_complete(run, &(provenance){.mpi = ""}, why);
    saver->journal_seconds += synced - start;
    saver->results_seconds = clock_seconds() - synced;
    return fine;
}

/* By the routes that each group's first replication takes. */
static double projection_flops(const study *plan, problem *why) {
    double flops = 0;
    for (size_t g = 0; g < plan->group_count; g++) {
        const cell_group *group = &plan->groups[g];
        run_context around = {0};
        simulation *work =
            simulation_create(plan, g, group->outputs, group->output_count, &around, why);
        if (work && work->built_in && simulation_run(work, 0, 1, why))
            flops += 2 * team_multiplications(work->built_in);
        simulation_free(work);
    }
    return flops * (double)plan->share;
}

int main(int argc, char **argv) {
    problem why = {EXIT_BAD_INPUT, "usage: phases CONFIG REPLICATIONS [OUTPUT]"};
    recipe origin = {.path = argv[1], .shard = 1, .shards = 1};

    text out = {0};
    bool fine =
        program_start("phases", &why) && argc > 2 && text_to_count(argv[2], &origin.replications);
    study *plan = fine ? study_load(&origin, &why) : NULL;
    double start = clock_seconds(), observations = 0;
    stopwatch timer = {.last = start};
    saving saver = {.run = {.plan = plan, .path = argc > 3 ? argv[3] : NULL, .overwrites = true}};
    fine = plan && (saver.run.path ? run_saving(&saver, &why)
                                   : ledger_init(&saver.run.ledger, plan, &why) &&
                                         run_all(&saver, &timer, &why));
    double total = clock_seconds() - start;
    for (size_t g = 0; fine && g < plan->group_count; g++)
        observations += (double)(plan->groups[g].units * plan->groups[g].periods * plan->share);
    if (fine)
        text_print(&out,
                   "{\"total\": %g, \"drawing\": %g, \"basis\": %g, \"projection\": %g, "
                   "\"rest\": %g, \"observations\": %g, \"flops\": %g, \"journal\": %g, "
                   "\"results\": %g}\n",
                   total, timer.seconds[PHASE_DRAWING], timer.seconds[PHASE_BASIS],
                   timer.seconds[PHASE_PROJECTION], timer.seconds[PHASE_REST], observations,
                   projection_flops(plan, &why), saver.journal_seconds, saver.results_seconds);
    session_close(&saver.run);
    study_free(plan);
    return program_finish(fine, &out, &why);
}
