#include "options/default_rules.h"
#include "options/options.h"

#include <scce/scce.h>

enum {
    MOST_AVERAGE_LAGS = 250,
    MOST_ESTIMATED_FACTORS = 500,
    MOST_STARTS = 10000,
    MOST_CIPS_LAGS = 24
};

/* In the order of scce_basis. */
static const char *const sieve_names[] = {"spline", "hermite", NULL};

static const char *const effect_names[] = {"none", "unit", "time", "twoway", NULL};

/* A stored result is found by the place of its word here. */
static const char *const factor_criteria[] = {"auto", "er", "gr", NULL};

static const value_syntax level_in_fits = {IS_LEVEL, ONE_VALUE, "0.95", 0.5, 1, NULL};

/* With fewer than 19, the ends of a 90% interval would lie beyond the extreme resamples. */
static const value_syntax resamples_in_fits = {IS_WHOLE, ONE_VALUE, "999", 19, 1e6, NULL};

/* Stored configs are read again, so no name or default here may change. */
const option option_table[OPTION_COUNT] = {
    [OPTION_BASIS] = {.name = "basis",
                      .syntax = {IS_CHOICE, A_SET, "spline", 0, 0, sieve_names},
                      .value_name = "NAME",
                      .help = "the sieve",
                      .symbol = "",
                      .column = COLUMN_ELSEWHERE,
                      .caution = {"linear",
                                  "the linear basis is no sieve; ask for --estimators ccep,ccemg"}},
    [OPTION_KNOTS] = {.name = "knots",
                      .syntax = {IS_RULE_OR_AUTO, A_SET, DEFAULT_KNOT_RULE, 0, SCCE_MAX_KNOTS,
                                 NULL},
                      .value_name = "RULES",
                      .help = "numbers, formulas in N and T, or auto",
                      .symbol = "J",
                      .needs = {OPTION_BASIS, "spline", 0},
                      .fit_sweeps = true,
                      .column = COLUMN_KEY},
    [OPTION_DEGREE] = {.name = "degree",
                       .syntax = {IS_WHOLE, A_SET, "3", 1, SCCE_MAX_DEGREE, NULL},
                       .value_name = "K",
                       .help = "of the Hermite basis",
                       .needs = {OPTION_BASIS, "hermite", 3},
                       .column = COLUMN_SHAPE},

    /* Its value has a bit for each variable that it leaves out. */
    [OPTION_SIEVE] = {.name = "sieve",
                      .syntax = {IS_VERBATIM, ONE_VALUE, NULL, 0, 0, NULL},
                      .place = IN_FITS,
                      .value_name = "LIST",
                      .help = "the variables whose averages get nonlinear terms (default all)",
                      .column = COLUMN_ELSEWHERE,
                      .becomes_bits = true},
    [OPTION_PROXY] = {.name = "proxy",
                      .syntax = {IS_SWITCH, A_SET, "false", 0, 0, NULL},
                      .place = IN_CONFIGS,
                      .outer = true,
                      .column = COLUMN_DESIGN},

    /* Its value has a bit for each variable that it leaves out, and that of `common` one
     * for each factor that it names. */
    [OPTION_AVERAGES_OF] = {.name = "averages_of",
                            .syntax = {IS_VERBATIM, ONE_VALUE, NULL, 0, 0, NULL},
                            .value_name = "LIST",
                            .help = "the variables to average (default y and x, less their lags)",
                            .becomes_bits = true,
                            .needs = {OPTION_PROXY, "false", 0}},
    [OPTION_AVERAGE_LAGS] = {.name = "average_lags",
                             .syntax = {IS_RULE, A_SET, NULL, 0, MOST_AVERAGE_LAGS, NULL},
                             .value_name = "P",
                             .help = "lags of the averages (default " DEFAULT_LAG_RULE
                                     " with a lag of y, else 0)",
                             .needs = {OPTION_PROXY, "false", 0}},
    [OPTION_COMMON] = {.name = "common",
                       .syntax = {IS_VERBATIM, ONE_VALUE, NULL, 0, 0, NULL},
                       .value_name = "LIST",
                       .help = "observed factors, on which each unit has its own slopes",
                       .becomes_bits = true},
    [OPTION_TREND] = {.name = "trend",
                      .syntax = {IS_SWITCH, A_SET, "false", 0, 0, NULL},
                      .help = "give each unit a linear trend"},
    [OPTION_JACKKNIFE] = {.name = "jackknife",
                          .syntax = {IS_SWITCH, A_SET, "false", 0, 0, NULL},
                          .help = "correct the bias of order 1/T by the half-panel jackknife"},
    [OPTION_FACTORS] = {.name = "factors",
                        .syntax = {IS_RULE_OR_AUTO, A_SET, DEFAULT_FACTOR_RULE, 0,
                                   MOST_ESTIMATED_FACTORS, factor_criteria},
                        .value_name = "R",
                        .help = "of ife: a number, a formula, or a criterion",
                        .symbol = "R"},
    [OPTION_EFFECTS] = {.name = "effects",
                        .syntax = {IS_CHOICE, A_SET, "unit", 0, 0, effect_names},
                        .value_name = "NAME",
                        .help = "that ife removes first"},
    [OPTION_STARTS] = {.name = "starts",
                       .syntax = {IS_WHOLE, A_SET, "0", 0, MOST_STARTS, NULL},
                       .value_name = "K",
                       .help = "seeded starts of ife, beside the two of its definition"},
    [OPTION_BIAS_CORRECTION] = {.name = "bias_correction",
                                .syntax = {IS_SWITCH, A_SET, "false", 0, 0, NULL},
                                .help = "correct ife for its biases of order 1/N and 1/T"},
    [OPTION_BIAS_WINDOW] = {.name = "bias_window",
                            .syntax = {IS_RULE, A_SET, NULL, 0, 1e7, NULL},
                            .value_name = "L",
                            .help = "lags of feedback in that (default " DEFAULT_WINDOW_RULE
                                    " with a lag of y, else 0)",
                            .needs = {OPTION_BIAS_CORRECTION, "true", 0}},
    [OPTION_LEVEL] = {.name = "level",
                      .syntax = {IS_NUMBER, ONE_VALUE, "0.95", 0, 1, NULL},
                      .fit_syntax = &level_in_fits,
                      .value_name = "P",
                      .help = "of the intervals",
                      .column = COLUMN_ELSEWHERE,
                      .always_hashed = true},
    [OPTION_HAC_LAGS] = {.name = "hac_lags",
                         .syntax = {IS_RULE, ONE_VALUE, DEFAULT_HAC_RULE, 0, 1e7, NULL},
                         .value_name = "L",
                         .help = "a number or a formula",
                         .column = COLUMN_ELSEWHERE,
                         .always_hashed = true},
    [OPTION_RESAMPLES] = {.name = "resamples",
                          .syntax = {IS_WHOLE, ONE_VALUE, "999", 2, 1e6, NULL},
                          .fit_syntax = &resamples_in_fits,
                          .value_name = "B",
                          .help = "of the bootstrap",
                          .column = COLUMN_ELSEWHERE,
                          .always_hashed = true},
    [OPTION_COMPONENTS] =
        {.name = "components",
         .syntax = {IS_RULE_OR_AUTO, ONE_VALUE, NULL, 0, MOST_ESTIMATED_FACTORS, factor_criteria},
         .value_name = "P",
         .help = "that cd_star removes: a number, a formula, or a criterion (default auto)",
         .column = COLUMN_ELSEWHERE},
    [OPTION_LAGS] = {.name = "lags",
                     .syntax = {IS_RULE, ONE_VALUE, "1", 0, MOST_CIPS_LAGS, NULL},
                     .value_name = "P",
                     .help = "of the changes in cips",
                     .if_idle = "; the averages' lags are --average-lags",
                     .column = COLUMN_ELSEWHERE},
    [OPTION_NULL_DRAWS] =
        {.name = "null_draws",
         .syntax = {IS_WHOLE, ONE_VALUE, NULL, 19, 1e6, NULL},
         .value_name = "B",
         .help = "from the null law of cips (default 9999, and fewer for a large panel)",
         .column = COLUMN_ELSEWHERE},
};
