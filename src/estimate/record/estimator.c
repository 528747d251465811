#include "estimate/record/estimator.h"

const measure own_measure = {.name = "own", .options = OPTION_BIT(OPTION_LEVEL)};

bool measure_needs_pooled(const estimator *method) {
    return method->pooling == SCCE_POOLED;
}
