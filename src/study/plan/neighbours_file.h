/* A design's W from a file: a matrix, or a list of pairs. */
#ifndef SCCE_PLAN_NEIGHBOURS_FILE_H
#define SCCE_PLAN_NEIGHBOURS_FILE_H

#include "study/plan/study.h"

/* It does nothing unless the design names a file. */
bool neighbours_load(study *plan, design *dgp, problem *why);

#endif
