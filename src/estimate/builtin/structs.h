/* The option structs of scce.h, as descriptors and options. */
#ifndef SCCE_BUILTIN_STRUCTS_H
#define SCCE_BUILTIN_STRUCTS_H

#include "estimate/record/estimator.h"

const estimator *structs_estimator(const scce_model *chosen, option_values *options);
size_t structs_columns(const scce_model *chosen, size_t regressors);

/* NULL if the struct is out of range. */
const measure *structs_interval(const scce_inference *chosen, option_values *options);

#endif
