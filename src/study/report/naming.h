/* What tables call things: the config's labels, or else their names. A journal's table sets those
 * as a paper would. None of these gives NULL; failure shows in `memory`. */
#ifndef SCCE_REPORT_NAMING_H
#define SCCE_REPORT_NAMING_H

#include "study/report/selection.h"

/* The label that holds for the cell, or NULL. `value` may be NULL. */
const char *naming_label(const report_options *options, const cell *at, const char *name,
                         const char *value);

const char *naming_experiment(const report_options *options, const cell *at);

/* For a test of the panel, the variable. */
const char *naming_estimator(const report_options *options, const cell *at);

typedef enum { OF_DESIGN = 1, OF_ESTIMATOR = 2, WHOLE_VARIANT = 3 } variant_part;

const char *naming_variant(const report_options *options, const cell *at, variant_part part,
                           arena *memory);

/* One key with its value, such as "J = 3". */
const char *naming_setting(const report_options *options, const cell *at, variant_setting given,
                           arena *memory);

/* A key, or anything else that has a name, in a paper's words: rho is a letter, and _ a space. */
const char *naming_symbol(const report_options *options, const cell *at, const char *name,
                          arena *memory);

const char *naming_rule(const char *rule, arena *memory);

/* Such as "the slope of x1". */
const char *naming_term(const report_options *options, const cell *at, arena *memory);

/* The cell's reference, as far as it differs from the cell. */
const char *naming_reference(const report_options *options, const cell *at, const cell *reference,
                             arena *memory);

/* What --relative-to named. */
const char *naming_references(const report_options *options, const cell *at, arena *memory);

/* Keeps the text in `memory`, and frees it. */
const char *naming_keep(text *words, arena *memory);

#define NAMING_FORMAT(memory, ...) naming_or_empty(text_format(memory, __VA_ARGS__))

static inline const char *naming_or_empty(const char *words) {
    return words ? words : "";
}

#endif
