/* Where a study that release 1.1.0 stored is not what its config gives today. */
#ifndef SCCE_PLAN_RELEASED_H
#define SCCE_PLAN_RELEASED_H

#include "study/plan/study.h"

/* An estimator that has since gained an option ran without it, so only the stored outputs tell
 * which study a config stands for. */
typedef struct {
    study *today, *released; /* the second is NULL if there is no difference */
    bool has_only_todays, has_only_released;
} study_readings;

/* Takes the study. Fails only without memory, and the study is then still `today`. */
bool readings_start(study_readings *both, study *plan, problem *why);
void readings_note_output(study_readings *both, hash id);

/* Returns the study that the outputs noted belong to, and frees the other. Unless those are all
 * of its outputs, today's has the benefit of the doubt. */
study *readings_choose(study_readings *both, bool is_finished);

/* Whether that release's numbers for the output have since been corrected. */
bool released_output_is_wrong(const study *plan, const output *what);

#endif
