/* A cell's statistics for one coefficient, each with its Monte Carlo standard error. */
#ifndef SCCE_SUMMARY_SUMMARY_H
#define SCCE_SUMMARY_SUMMARY_H

#include "base/remarks.h"
#include "study/ledger/ledger.h"

/* NaN where it does not exist. */
typedef struct {
    double value, mcse;
} measured;

typedef struct {
    measured bias, mae, rmse, sd;
} accuracy;

typedef struct {
    measured coverage, size, length, se_ratio; /* size is how often the t test rejects the truth */
    double failed_resamples, degrees;          /* means over replications, where they exist */
} interval_quality;

accuracy summary_accuracy(const study_ledger *ledger, const cell *at, size_t regressor);

/* `which` is an output, or NOT_FOUND. */
interval_quality summary_intervals(const study_ledger *ledger, size_t which, size_t regressor);

/* How often a test rejected, a term's t test did, or a choice was made. */
measured summary_rate(const study_ledger *ledger, size_t which, size_t item);

/* The mean of the estimator's count of that name, if the cell has it. */
measured summary_count(const study_ledger *ledger, const cell *at, const char *name, size_t *item);

/* The causes of failure that a replication can have, for columns and notes. */
typedef struct {
    scce_status status;
    const char *name;
} failure_cause;

enum { CAUSE_COUNT = 9 };
extern const failure_cause failure_causes[CAUSE_COUNT];

uint64_t summary_failed(const study_ledger *ledger, size_t which);

/* Lists the design's variables that were not finite in some replication. */
void summary_faults(const study_ledger *ledger, const cell *at, text *out);

/* What the user should know of a finished study before reading its tables. */
void summary_cautions(const study_ledger *ledger, remarks *said);

#endif
