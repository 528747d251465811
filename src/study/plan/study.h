/* A config, expanded: cells for people, and the groups and outputs that the machine computes. */
#ifndef SCCE_PLAN_STUDY_H
#define SCCE_PLAN_STUDY_H

#include "base/hash_map.h"
#include "base/remarks.h"
#include "study/plan/labels.h"
#include "study/tally/tally.h"

enum { MOST_CELLS = 100000, MOST_OUTPUTS = 1000000, MOST_SCENARIOS = 5000 };

/* The unit of storing and resuming: a declaration's estimates, its findings, or one result of one
 * of its measures. Equal ones in different experiments are computed once. */
typedef struct {
    hash id;
    size_t cell;         /* the first that asked for it */
    const measure *kind; /* NULL for estimates and findings */
    size_t item;         /* in the cell's declaration: the measure, or the first finding */
    tally_rule rule;
    size_t sharers;           /* the outputs that one measurement serves */
    size_t rows, first_row;   /* values for each replication, the status first */
    size_t words, first_word; /* of its tally */
} output;

/* The outputs that share each drawn panel. */
typedef struct {
    const design *dgp;
    size_t units, periods;
    hash draws; /* keys the random numbers, which other groups may share */
    hash key;
    size_t *outputs, output_count;
    size_t first_cell, last_cell;
    size_t head, next_in_family; /* see families.h; the latter is NOT_FOUND after the last */
    bool has_varying_spread, is_unbalanced;
    size_t patterns; /* a guess, for the costs */
    size_t stage_count;
    double stage_bytes;
} cell_group;

/* One combination of an experiment's design keys. Texts are NULL where a key does not apply. */
typedef struct {
    design dgp;
    const section *definition; /* NULL for the paper's designs */
    const char *label;         /* the keys that vary in the experiment, such as "pi=0.2" */
    const char *factor_process, *loading_means;
    double pi, factor_sd; /* NaN where they do not apply */
} study_scenario;

/* One declaration at one point of an experiment's grid. */
typedef struct {
    const section *experiment;
    const study_scenario *scenario;
    const char *label;        /* of the scenario, the options and the parameters that vary */
    const char *periods_rule; /* the formula that gave T, or NULL */
    size_t units, periods, group;
    size_t next_in_group; /* NOT_FOUND after the last */
    declaration declared;
    size_t rank; /* the declared one, unless ties lower it and that leaves room */
    bool identified, rank_in_doubt;
    size_t *outputs, output_count; /* any estimates first */
} cell;

typedef struct study {
    arena memory;
    recipe origin; /* with the replications and seed in force */
    config file;
    config_labels labels;
    study_catalog catalog;
    const section *run;
    const char *output_path; /* NULL if the config names none */
    bool keeps_values, has_common_draws;
    double memory_limit;
    uint64_t share; /* this shard's replications */

    cell *cells;
    cell_group *groups;
    output *outputs;
    size_t scenario_count, cell_count, group_count, output_count, row_count, word_count;
    size_t cell_capacity, group_capacity, output_capacity;
    hash_map group_numbers, output_numbers;
    remarks doubts; /* about the config, from expanding it */
} study;

void study_free(study *plan);

/* Whether the study has an attachment, which is taken from the saved study if `file` is gone. */
bool study_recall_file(study *plan, const char *file, const char *name);

/* Shards take every Nth replication, so they cost the same. Both count from 0. */
static inline uint64_t study_replication(const study *plan, uint64_t index) {
    return index * plan->origin.shards + plan->origin.shard - 1;
}

/* Equal for studies whose tables would be the same. */
hash study_fingerprint(const study *plan);

/* Each gives one of a cell's outputs, or NOT_FOUND. Measures are told apart by their names. */
static inline size_t cell_estimates(const cell *at) {
    return declaration_estimates(&at->declared) ? at->outputs[0] : NOT_FOUND;
}

size_t cell_measure(const study *plan, const cell *at, const measure *kind);
size_t cell_power(const study *plan, const cell *at, const measure *kind, double offset);

/* `item` is set to the finding's place in the output. */
size_t cell_finding(const study *plan, const cell *at, const char *name, size_t *item);

/* The same for the choice of that name, which is NULL for any. */
size_t cell_choice(const study *plan, const cell *at, const char *name, size_t *item);

/* NULL unless the output has a measure. */
static inline const declared_measure *output_measure(const study *plan, const output *what) {
    return what->kind ? &plan->cells[what->cell].declared.measures[what->item] : NULL;
}

static inline bool output_is_identified(const study *plan, const output *what) {
    const cell *at = &plan->cells[what->cell];
    return what->kind ? at->rank < output_measure(plan, what)->rank_limit : at->identified;
}

static inline panel_size group_size(const cell_group *group) {
    return (panel_size){.units = group->units,
                        .periods = group->periods,
                        .variables = group->dgp->regressors + 1,
                        .factors = design_factor_count(group->dgp),
                        .patterns = group->patterns,
                        .outside = group->dgp->outside_count};
}

#endif
