/* What a config calls things in tables: its keys `label` and `label.NAME`. They are taken out of
 * the sections before anything else reads those, so that no result depends on one. */
#ifndef SCCE_PLAN_LABELS_H
#define SCCE_PLAN_LABELS_H

#include "base/remarks.h"
#include "study/plan/catalog.h"

typedef struct {
    const section *part;
    setting from;
    const char *name;  /* after "label."; empty for the section's own label */
    const char *words; /* with any formulas marked, as in format/maths.h */
} config_label;

/* In the order of the config. */
typedef struct {
    config_label *items;
    size_t count;
} config_labels;

bool labels_take(config_labels *out, config *file, arena *memory, remarks *doubts, problem *why);

/* Bad input if a label is for nothing that the config could show. */
bool labels_check(const config_labels *labels, const config *file, const study_catalog *catalog,
                  problem *why);

bool labels_same(const config_labels *a, const config_labels *b);

/* The label that one section gives to a name, or with `value` to that value of it. NULL if it gives
 * none, or if `part` is NULL. */
const char *labels_find(const config_labels *labels, const section *part, const char *name,
                        const char *value);

#endif
