/* The notes under a replayed estimate. */
#ifndef SCCE_REPLAY_EXPLANATION_H
#define SCCE_REPLAY_EXPLANATION_H

#include "format/table.h"
#include "study/run/simulation.h"

/* What a built-in estimator says of itself on the last panel, as it would in a fit. `counted` is
 * its status in the study, which is stricter. */
void explain_estimate(table *sheet, const declaration *declared, const simulation *work,
                      scce_status counted);

/* The options and parameters in force. */
void explain_settings(table *sheet, const declaration *declared);

#endif
