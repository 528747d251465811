/* The cross-sectional averages, and whether they trend. */
#ifndef SCCE_FIT_TRENDS_H
#define SCCE_FIT_TRENDS_H

#include "fit/analysis.h"

bool trends_examine(analysis *study, const scce_panel *panel, problem *why);

#endif
