/* What `scce diagnose` finds: each variable's dependence, unit root and number of factors. */
#ifndef SCCE_ANALYSIS_SCREENING_H
#define SCCE_ANALYSIS_SCREENING_H

#include "estimate/record/test_details.h"
#include "fit/analysis/request.h"
#include "fit/sample/sample.h"

typedef enum { SCREEN_CD, SCREEN_CIPS, SCREEN_ER, SCREEN_GR, SCREEN_COUNT } screen;

extern const char *const screen_names[SCREEN_COUNT];

/* On the rows where it has a value. What does not exist is NaN, and a count has no p-value. */
typedef struct {
    size_t units, periods, rows;
    scce_test_result found[SCREEN_COUNT];
    test_details details[SCREEN_COUNT];
    size_t most_factors;
} screened_variable;

/* Start with {0}. It keeps nothing of the request or of the table. */
typedef struct {
    sample rows;
    remarks said;
    interruption watch;
    bool trend;
    screened_variable variables[MOST_VARIABLES];
} screening;

/* Reads the rows of an open table, frees the table, and tests. The remarks explain what is missing.
 */
bool screening_run(screening *result, data_table *data, const fit_request *request, problem *why);
void screening_free(screening *result);

#endif
