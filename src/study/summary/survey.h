/* What any of a study's cells declares, and so what its table needs columns for. */
#ifndef SCCE_SUMMARY_SURVEY_H
#define SCCE_SUMMARY_SURVEY_H

#include "study/plan/study.h"

typedef struct {
    size_t rows;
    const measure **measures; /* one of each name, in the catalog's order */
    size_t measure_count;
    bool has_periods_rule;
    uint32_t causes;
    option_set further_options;
    name_array parameters, choices, findings;
    double *offsets;
    size_t offset_count;
} study_survey;

/* Of the cells from `first` to before `end`. Failure shows in `memory`. */
study_survey survey_cells(const study *plan, const cell *first, const cell *end, arena *memory);

/* Unless it is there already. Failure shows in `memory`. */
void survey_add_name(name_array *list, const char *name, arena *memory);

#endif
