#include <scce/scce.h>

const char *scce_status_text(scce_status status) {
    static const char *const texts[] = {
        [SCCE_OK] = "done",
        [SCCE_NO_MEMORY] = "out of memory",
        [SCCE_BAD_ARGUMENT] = "an argument is out of range",
        [SCCE_DUPLICATE_ROW] = "two rows share a unit and a time",
        [SCCE_NOT_FINITE] = "a value is not finite, or too large to square",
        [SCCE_TOO_FEW_UNITS] = "too few usable units",
        [SCCE_TOO_FEW_PERIODS] = "too few periods for the basis",
        [SCCE_ABSORBED] = "the basis absorbs a regressor",
        [SCCE_COLLINEAR] = "the regressors are collinear",
        [SCCE_EXACT_FIT] = "the model fits exactly",
        [SCCE_NOT_APPLICABLE] = "the method does not apply",
        [SCCE_TOO_LARGE] = "the work would take too long",
        [SCCE_NOT_CONVERGED] = "the iteration did not converge",
        [SCCE_INTERRUPTED] = "interrupted",
        [SCCE_RAISED] = "the function raised an error",
        [SCCE_CRASHED] = "the function crashed",
    };
    return (size_t)status < sizeof texts / sizeof *texts ? texts[status] : "unknown status";
}
