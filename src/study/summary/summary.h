/* A cell's statistics for one term, each with its Monte Carlo standard error. */
#ifndef SCCE_SUMMARY_SUMMARY_H
#define SCCE_SUMMARY_SUMMARY_H

#include "base/remarks.h"
#include "study/ledger/ledger.h"

/* NaN where it does not exist. */
typedef struct {
    double value, mcse;
} statistic;

typedef struct {
    statistic bias, mae, rmse, sd;
} accuracy;

typedef struct {
    statistic coverage, size, length, se_ratio; /* size is how often the t test rejects the truth */
    double failed_resamples, degrees;           /* means over replications, where they exist */
} interval_quality;

accuracy summary_accuracy(const study_ledger *ledger, const cell *at, size_t term_number);

/* `which` is an output, or NOT_FOUND. */
interval_quality summary_intervals(const study_ledger *ledger, size_t which, size_t term_number);

/* How often a test rejected, a term's t test did, or a choice was made. */
statistic summary_rate(const study_ledger *ledger, size_t which, size_t item);

/* Of a finding. */
statistic summary_mean(const study_ledger *ledger, size_t which, size_t item);

/* The causes of failure that a replication can have, for columns and notes. */
typedef struct {
    scce_status status;
    bool is_usual; /* so it has a column even where no declaration lists it */
    const char *name;
} failure_cause;

enum { CAUSE_COUNT = 12 };
extern const failure_cause failure_causes[CAUSE_COUNT];

const char *summary_cause_text(const cell *at, scce_status cause);
uint64_t summary_failed(const study_ledger *ledger, size_t which);

/* Lists the design's variables that were not finite in some replication. */
void summary_faults(const study_ledger *ledger, const cell *at, text *out);

/* What the user should know of a finished study before reading its tables. */
void summary_cautions(const study_ledger *ledger, remarks *said);

#endif
