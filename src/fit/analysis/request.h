/* What the user asks for, set by name: the flags of `scce fit` and `scce diagnose`, and the
 * library's scce_spec. */
#ifndef SCCE_ANALYSIS_REQUEST_H
#define SCCE_ANALYSIS_REQUEST_H

#include "base/interruption.h"
#include "base/remarks.h"
#include "estimate/builtin/catalog.h"
#include "fit/sample/selection.h"
#include "options/grid.h"

typedef struct {
    arena memory;
    data_selection data;
    value_list estimators; /* by their numbers in the catalog */
    const measure *se;
    bool se_was_named;
    uint32_t tests; /* a bit for each measure of the catalog that is asked for */
    uint64_t named; /* a bit for each name that was set */
    value_list seed;
    const char *wald; /* or NULL */
    option_grid grid;
    bool keep_residuals, keep_unit_slopes;
    interruption watch;
} fit_request;

/* Free its memory afterwards, whatever this returns. */
bool request_init(fit_request *request, problem *why);

/* The names that can be set, from 0; NULL after the last. */
const char *request_name(size_t index);

typedef enum { FOR_FITS, FOR_SCREENING } request_purpose;

bool request_serves(size_t index, request_purpose purpose);

/* Such as "--hac-lags" for hac_lags. Messages use this form. */
const char *request_flag(arena *memory, const char *name);

/* Appends the help, and returns what stands for the value; NULL for a switch. */
const char *request_describe(size_t index, text *help);

/* In a name, case is ignored and - equals _. A failure changes nothing. */
bool request_set(fit_request *request, const char *name, const char *typed, problem *why);

/* Bad input if something is missing. Warns of what has no effect. */
bool request_check(const fit_request *request, remarks *said, problem *why);
bool request_check_screening(const fit_request *request, problem *why);

/* Those of the tests that are asked for. */
option_set request_test_options(const fit_request *request);

/* With the variables that the options name, if an estimator has a use for them. */
data_selection request_selection(const fit_request *request);

static inline const estimator *request_estimator(const fit_request *request, size_t index) {
    return estimator_catalog[request->estimators.items[index].whole];
}

#endif
