/* One group's replications: draw a panel, get each declaration's outcome, and tally the outputs. */
#ifndef SCCE_RUN_SIMULATION_H
#define SCCE_RUN_SIMULATION_H

#include "estimate/builtin/team.h"
#include "estimate/record/test_details.h"
#include "study/run/piles.h"
#include "study/run/task.h"
#include "study/simulate/corners.h"
#include "study/simulate/observe.h"

/* What a simulation is given by the program around it. Any member may be zero. */
typedef struct {
    interruption watch;
    stopwatch *timer;
    pile_host *host;
    void (*on_failure)(void *context, const failure_notice *notice);
    void *context;
    hash_map noticed; /* each estimator and cause is told of once */
} run_context;

/* A declaration with only the measures that are wanted now. */
typedef struct {
    declaration declared;
    size_t cell;

    outcome *found;  /* one for a built-in estimator; else one for each panel of the pile */
    pile_work *pile; /* NULL for a built-in one */
} simulated_estimate;

typedef struct {
    const output *what;
    const simulated_estimate *source; /* NULL if it cannot be identified */
    size_t measure, first_row;
    double *estimates; /* [replication of the round][term] */
    int64_t *tally;
} simulated_output;

enum { LONGEST_SHARED_ROUND = 8 };

typedef struct {
    scce_status status; /* if estimators cannot be given it */
    size_t fault;       /* the variable that was not finite, or NOT_FOUND */
    size_t rows, units; /* that are observed */
} drawn_panel;

typedef struct {
    arena memory;
    const study *plan;
    const cell_group *group;
    run_context *around;
    sampler drawn;
    whole_panel *wholes; /* NULL, or the round's replications at a larger size, already drawn */
    observer seen;       /* unless the drawn panel is ready */
    team *built_in;      /* NULL if none is wanted, or if each replication needs its own */
    null_laws laws;      /* outlive the teams */
    simulated_estimate *estimates;
    simulated_output *outputs;
    size_t estimate_count, output_count;
    pile_set piles;

    /* A round is one replication, or a few milliseconds of them where panels go out in piles. */
    size_t round, longest_round, rows;
    double *values;      /* [replication of the round][row] */
    drawn_panel *panels; /* likewise */
} simulation;

/* `around` must outlive it. */
simulation *simulation_create(const study *plan, size_t group_index, const uint64_t *outputs,
                              size_t count, run_context *around, problem *why);
void simulation_free(simulation *work);

/* Runs at most work->round replications, numbered within the shard from 0. Sets `values` and adds
 * them to the tallies, unless it is interrupted. */
bool simulation_run(simulation *work, uint64_t first, size_t count, problem *why);

/* The same in two parts. */
bool simulation_compute(simulation *work, uint64_t first, size_t count, problem *why);
void simulation_tally(const simulation *work, size_t count);

/* What the built-in estimators were given in the last replication, unless its panel has a status;
 * and a declaration as it applied to that. NULL without memory. */
estimator_input simulation_input(const simulation *work);
const declaration *simulation_declaration(const simulation *work, const declaration *declared,
                                          arena *memory);

#endif
