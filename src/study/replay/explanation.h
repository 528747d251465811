/* The notes under a replayed estimate. */
#ifndef SCCE_REPLAY_EXPLANATION_H
#define SCCE_REPLAY_EXPLANATION_H

#include "format/table.h"
#include "study/plan/study.h"

/* What a built-in estimator says of itself on that panel, as it would in a fit. `counted` is its
 * status in the study, which is stricter. */
void explain_estimate(table *sheet, const declaration *declared, const estimator_input *input,
                      scce_status counted);

/* The options and parameters in force. */
void explain_settings(table *sheet, const declaration *declared);

#endif
