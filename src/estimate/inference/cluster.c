/* Errors clustered by unit (Arellano 1987). */
#include "estimate/inference/above_units.h"
#include "estimate/inference/sandwich.h"

static scce_status intervals(measurement *job, slope_intervals *out) {
    const regression *result = job->subject->fitted;
    if (clusters_of(job->subject))
        return clusters_intervals(job, result->summary.slopes, out);
    clustered_covariance(result, result->summary.slopes, out);
    for (size_t j = 0; j < measurement_regressors(job); j++)
        out->degrees[j] = (double)result->summary.units - 1;
    return intervals_from_covariance(job, out);
}

const measure cluster_measure = {.name = "cluster",
                                 .options = OPTION_BIT(OPTION_LEVEL),
                                 .takes_clusters = true,
                                 .applies = measure_needs_pooled,
                                 .steps = &(const measure_steps){.intervals = intervals}};
