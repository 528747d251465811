/* libscce by name: all that `scce fit` does between reading a table and printing one.
 *
 * Every estimator, interval and option is reached by its name, and every result is a named column,
 * so new ones need no new function. No function prints or exits, and every `free` accepts NULL.
 * Texts are UTF-8, and numbers in them have a decimal point whatever the locale. Distinct objects
 * may be used from distinct threads, and analyses may share a table and a specification. */
#ifndef SCCE_ANALYSIS_H
#define SCCE_ANALYSIS_H

#include <scce/scce.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Tables: named columns of numbers, where NaN is missing, or of texts, where NULL is. */

typedef struct scce_table scce_table;

/* `name` stands for the table in messages. NULL without memory. */
SCCE_API scce_table *scce_table_create(const char *name, size_t rows);
SCCE_API void scce_table_free(scce_table *table);

/* Each copies a value for every row. Texts are read as the cells of a file are. */
SCCE_API scce_status scce_table_add_numbers(scce_table *table, const char *name,
                                            const double *values);
SCCE_API scce_status scce_table_add_texts(scce_table *table, const char *name,
                                          const char *const *values);

/* Makes the column of texts that was added last one of categories, in this order. As a regressor
 * it gives dummies, for all but the first that is used, unless its texts are numbers. */
SCCE_API scce_status scce_table_set_levels(scce_table *table, const char *const *levels,
                                           size_t count);

/* A column whose values are all missing and take no memory, so that messages can list its name. */
SCCE_API scce_status scce_table_add_name(scce_table *table, const char *name);

SCCE_API size_t scce_table_rows(const scce_table *table);
SCCE_API size_t scce_table_columns(const scce_table *table);

/* The first column of that name, or the number of columns if there is none. */
SCCE_API size_t scce_table_find(const scce_table *table, const char *name);

/* NULL beyond the last column, or for a column of the other kind. */
SCCE_API const char *scce_table_name(const scce_table *table, size_t column);
SCCE_API const double *scce_table_numbers(const scce_table *table, size_t column);
SCCE_API const char *const *scce_table_texts(const scce_table *table, size_t column);

/* Specifications: the flags of `scce fit` without their dashes, and their values as typed. */

typedef struct scce_spec scce_spec;

/* With every default. It still needs unit, time, y and x. NULL without memory. */
SCCE_API scce_spec *scce_spec_create(void);
SCCE_API void scce_spec_free(scce_spec *spec);

/* The names that can be set, from 0; NULL after the last. */
SCCE_API const char *scce_spec_name(size_t index);

/* A switch takes "true" or "false". A failure changes nothing, and scce_spec_error explains it. */
SCCE_API scce_status scce_spec_set(scce_spec *spec, const char *name, const char *value);
SCCE_API const char *scce_spec_error(const scce_spec *spec);

/* 0 if what is set so far cannot need a column of this name. */
SCCE_API int scce_spec_may_use(const scce_spec *spec, const char *column);

/* During long work, an analysis calls this some twenty times a second, on
 * its own thread. Anything but 0 ends it with SCCE_INTERRUPTED. */
SCCE_API void scce_spec_watch(scce_spec *spec, int (*should_stop)(void *context), void *context);

/* Analyses */

typedef struct scce_analysis scce_analysis;

/* SCCE_OK if at least one estimator is identified. SCCE_BAD_ARGUMENT if the data or the
 * specification cannot be used; scce_analysis_error then says why. Always free the analysis. It
 * needs neither the table nor the specification afterwards. */
SCCE_API scce_status scce_analyse(scce_analysis **analysis, const scce_table *data,
                                  const scce_spec *spec);

/* What `scce diagnose` does, from its flags. The analysis then has the reports, and only the tables
 * "diagnostics" and "messages". A test that cannot be done is NaN, and the messages say why. */
SCCE_API scce_status scce_diagnose(scce_analysis **analysis, const scce_table *data,
                                   const scce_spec *spec);
SCCE_API void scce_analysis_free(scce_analysis *analysis);

/* Empty after a success. */
SCCE_API const char *scce_analysis_error(const scce_analysis *analysis);

/* The names of its tables, from 0; NULL after the last. */
SCCE_API const char *scce_analysis_table_name(size_t index);

/* What these two return belongs to the analysis. It is NULL for an unknown name, without memory, or
 * after a failure, but for "messages". */

/* "estimates", "covariances", "averages", "unit_roots", "residuals", "unit_slopes", "sample",
 * "messages", "factors", "loadings", "groups", "dummies", "fitted" or "entries". Factors and
 * loadings have rows only with ife, and groups only with gfe. */
SCCE_API const scce_table *scce_analysis_table(scce_analysis *analysis, const char *name);

/* What `scce fit` prints in the format "text", "csv", "json" or "latex". */
SCCE_API const char *scce_analysis_report(scce_analysis *analysis, const char *format);

/* Lineups: fits side by side in a journal's table. */

typedef struct scce_lineup scce_lineup;

/* NULL without memory. */
SCCE_API scce_lineup *scce_lineup_create(void);
SCCE_API void scce_lineup_free(scce_lineup *columns);

/* Copies an analysis's table "entries", or a table with the same columns, and gives each of its
 * results a column. `label` stands over those, and may be NULL. */
SCCE_API scce_status scce_lineup_add(scce_lineup *columns, const scce_table *entries,
                                     const char *label);

/* "stars", "digits", "below" or "title", as for `scce fit`; or "rename.NAME", for a variable of the
 * fits that were added before. */
SCCE_API scce_status scce_lineup_set(scce_lineup *columns, const char *name, const char *value);

/* In the format "text", "markdown" or "latex". It lasts until the next report. NULL on failure. */
SCCE_API const char *scce_lineup_report(scce_lineup *columns, const char *format);

/* Why the last call failed; empty after a success. */
SCCE_API const char *scce_lineup_error(const scce_lineup *columns);

#ifdef __cplusplus
}
#endif

#endif
