/* From a config to its study. */
#ifndef SCCE_PLAN_LOAD_H
#define SCCE_PLAN_LOAD_H

#include "study/plan/study.h"

/* It draws nothing and runs nothing, so some ranks may be left in doubt; see ranks.h. */
study *study_create(const recipe *origin, problem *why);

/* Reads the config at origin->path, and the files that it names; its `source` is ignored. */
study *study_load(const recipe *origin, problem *why);

/* From the words of recipe_pack. */
study *study_unpack(const uint64_t *words, size_t length, const char *name, problem *why);

#endif
