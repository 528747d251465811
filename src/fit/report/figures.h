/* How a fit's numbers are written for people. The texts belong to the table, and NaN is empty. */
#ifndef SCCE_REPORT_FIGURES_H
#define SCCE_REPORT_FIGURES_H

#include "format/table.h"

/* That many decimals, or as many as give the standard error two digits, or a value without one
 * four. Far from 1, an exponent. */
const char *figure_beside(table *sheet, double value, double se, int least_decimals);
const char *figure_fixed(table *sheet, double value, int decimals);
const char *figure_p(table *sheet, double p);

enum { MOST_STARS = 3 };

const char *figure_stars(double p);

extern const char figure_stars_note[], figure_bootstrap_note[];

#endif
