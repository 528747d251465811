/* What any of a study's cells has, and so what its table needs columns for. */
#ifndef SCCE_SUMMARY_SURVEY_H
#define SCCE_SUMMARY_SURVEY_H

#include "estimate/inference/catalog.h"
#include "study/plan/study.h"

typedef struct {
    size_t rows;
    bool measured[MOST_MEASURES]; /* by the catalog's order */
    bool has_periods_rule, has_iterations;
    option_set further_options;
    const char **parameters, **choices, **counts;
    double *offsets;
    size_t parameter_count, choice_count, count_count, offset_count;
} study_survey;

/* Of the cells from `first` to before `end`. Failure shows in `memory`. */
study_survey survey_cells(const study *plan, const cell *first, const cell *end, arena *memory);

/* The number of the cell's choice with that name, or NOT_FOUND. */
size_t survey_choice(const study *plan, const cell *at, const char *name);

#endif
