/* What the regressors come to once every variable of the model has stopped changing: L.x is then x,
 * and D.x is 0 if x is in the model too. */
#ifndef SCCE_SAMPLE_STEADY_STATE_H
#define SCCE_SAMPLE_STEADY_STATE_H

#include "fit/sample/lag_form.h"
#include "fit/sample/sample.h"

/* Sets `steady` from the model's forms, after `lags`. False without memory. */
bool steady_state_find(sample *chosen, const lag_form *forms);

#endif
