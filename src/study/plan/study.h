/* A config, expanded: cells for people, and the groups and outputs that the machine computes. */
#ifndef SCCE_PLAN_STUDY_H
#define SCCE_PLAN_STUDY_H

#include "base/hash_map.h"
#include "estimate/inference/measure.h"
#include "study/config/config.h"
#include "study/simulate/design.h"
#include "study/tally/tally.h"

enum { MOST_CELLS = 100000, MOST_OUTPUTS = 1000000, MOST_SCENARIOS = 5000, MOST_SHARDS = 100000 };

/* All that defines a study. Results and journals store it, and rebuild the study from it. */
typedef struct {
    const char *path, *source; /* of the config */
    uint64_t replications;     /* 0: the config's */
    uint64_t seed;
    bool has_seed;
    uint64_t shard, shards; /* from 1; 1 of 1 is the whole */
} recipe;

static inline uint64_t recipe_share(const recipe *origin) {
    return (origin->replications + origin->shards - origin->shard) / origin->shards;
}

/* The unit of storing and resuming: an estimate's slopes or choice, or one result of a measure of
 * it. Equal ones in different experiments are computed once. */
typedef struct {
    hash id, estimate_id, measurement_id;
    size_t group;
    const estimator *method;
    const measure *kind;   /* NULL for the slopes and the choice */
    option_values options; /* of both */
    bool identified;
    tally_rule rule;
    size_t sharers;           /* the outputs that one measurement serves */
    size_t rows, first_row;   /* values for each replication, the status first */
    size_t words, first_word; /* of its tally */
} output;

/* The outputs that share each drawn panel. */
typedef struct {
    const design *dgp;
    size_t units, periods;
    hash key;
    size_t *outputs, output_count;
    const section *first_asked;
    bool has_varying_spread;
} cell_group;

/* One combination of an experiment's design keys. Texts are NULL where a key does not apply. */
typedef struct {
    design dgp;
    const section *definition; /* NULL for the paper's designs */
    const char *label;         /* the keys that vary in the experiment, such as "pi=0.2" */
    const char *factor_process, *loading_means;
    double pi, factor_sd; /* NaN where they do not apply */
} study_scenario;

/* One estimator at one point of an experiment's grid. */
typedef struct {
    const section *experiment;
    const study_scenario *scenario;
    const char *label;        /* of the scenario and the options that vary */
    const char *periods_rule; /* the formula that gave T, or NULL */
    size_t units, periods, rank, group;
    const estimator *method;
    option_values options; /* the estimator's */
    bool identified;
    size_t *outputs, output_count; /* the slopes first */
} cell;

typedef struct {
    arena memory;
    recipe origin; /* with the replications and seed in force */
    config file;
    const section *run;
    const char *output_path; /* NULL if the config names none */
    bool keeps_values;
    double memory_limit;
    uint64_t share; /* this shard's replications */
    cell *cells;
    cell_group *groups;
    output *outputs;
    size_t scenario_count, cell_count, group_count, output_count, row_count, word_count;
    hash_map group_numbers, output_numbers;
} study;

void study_free(study *plan);

/* Shards take every Nth replication, so they cost the same. Both count from 0. */
static inline uint64_t study_replication(const study *plan, uint64_t index) {
    return index * plan->origin.shards + plan->origin.shard - 1;
}

/* Equal for studies whose tables would be the same. */
hash study_fingerprint(const study *plan);

/* A cell's outputs, or NOT_FOUND for what it lacks. */
size_t study_output(const study *plan, const cell *at, const measure *kind);
size_t study_power(const study *plan, const cell *at, const measure *kind, double offset);
size_t study_findings(const study *plan, const cell *at, tally_layout layout);

static inline size_t study_choice(const study *plan, const cell *at) {
    return study_findings(plan, at, LAYOUT_CHOICE);
}

static inline panel_size group_size(const cell_group *group) {
    return (panel_size){.units = group->units,
                        .periods = group->periods,
                        .variables = group->dgp->regressors + 1,
                        .factors = group->dgp->factor_count};
}

#endif
