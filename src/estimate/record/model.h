/* A model's variables, and what the options that are about them mean: which are averaged, with how
 * many lags, and which factors are observed. Designs and samples share it. */
#ifndef SCCE_RECORD_MODEL_H
#define SCCE_RECORD_MODEL_H

#include "estimate/panel/input.h"
#include "estimate/panel/window.h"
#include "estimate/record/dynamics.h"
#include "options/grid.h"

/* Any estimator may list these, and the code that all share carries them out. */
#define PANEL_OPTIONS                                                                              \
    (OPTION_BIT(OPTION_COMMON) | OPTION_BIT(OPTION_TREND) | OPTION_BIT(OPTION_JACKKNIFE))
#define AVERAGE_OPTIONS (OPTION_BIT(OPTION_AVERAGES_OF) | OPTION_BIT(OPTION_AVERAGE_LAGS))

typedef struct {
    const char *name; /* in messages */
    panel_size size;
    lag_pattern lags;
    const char *const *names; /* y, the regressors, and any variables from outside */
    const char *const *factor_names;
} panel_model;

/* Each has a bit for each variable, or for each factor. */
typedef struct {
    uint32_t unaveraged, linear_only, common;
} model_roles;

/* The lists of names that were typed for those roles. NULL where there is none, or where no
 * estimator takes it. */
typedef struct {
    const char *averaged, *curved, *common;
    bool has_lags; /* of the averages: their number was typed */
} role_lists;

role_lists model_role_lists(const option_grid *grid, option_set taken);

/* The option that lists the averaged ones. */
#define AVERAGED_OPTION OPTION_AVERAGES_OF

/* Finds the roles from the names in the options. Bad input if one is not the model's; `culprit` is
 * then the option. */
bool model_read_roles(const panel_model *shape, const option_values *options, model_roles *out,
                      option_id *culprit, problem *why);

/* Gives the options that an estimator has taken their values in this model. Failure shows in
 * `memory`. */
void model_settle(const panel_model *shape, model_roles roles, option_set taken,
                  option_values *options, arena *memory);

/* The names whose bits are set, with commas between. */
const char *model_list_names(arena *memory, const char *const *names, size_t count,
                             uint32_t chosen);

/* Those of the PANEL_OPTIONS that were asked for, and are not among the `taken`. */
option_set model_options_lacked(const option_grid *grid, option_set taken);

/* What settled options ask for. */
typedef struct {
    const char *averaged, *common; /* NULL for the default, and for none */
    const char *lag_rule;
    size_t lags;
    bool trend, jackknife;
} model_extras;

model_extras model_extras_of(const option_values *options);

static inline period_range model_periods(const option_values *options, const panel_size *size,
                                         sample_part part) {
    return periods_choose(size->times, size->reach, size->periods,
                          option_whole(options, OPTION_AVERAGE_LAGS), part);
}

/* The periods of the shortest regression that these options ask for. */
static inline size_t model_fewest_periods(const option_values *options, const panel_size *size) {
    return model_periods(options, size, options->of[OPTION_JACKKNIFE] ? SECOND_HALF : WHOLE_SAMPLE)
        .count;
}

#endif
