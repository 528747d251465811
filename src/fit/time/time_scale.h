/* Puts a column's time labels on one scale of whole numbers. A message is about the scale's
 * culprit, and starts with a verb. */
#ifndef SCCE_TIME_SCALE_H
#define SCCE_TIME_SCALE_H

#include "fit/table/contents.h"
#include "fit/time/moments.h"

/* Set `order` and `expected`, and room for a moment of each label. Labels that are missing get
 * none, and neither do those that are no times if `skips_others`. */
bool time_scale_read(time_scale *scale, const data_column *column, bool skips_others, problem *why);

/* Sets the tick of each of its moments, of which there is at least one. */
bool time_scale_settle(time_scale *scale, problem *why);

/* Makes a tick one period of the calendar. */
bool time_scale_regroup(time_scale *scale, frequency each, problem *why);

#endif
