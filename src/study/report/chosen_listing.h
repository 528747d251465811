/* An experiment's chosen statistics, with a row for each cell. */
#ifndef SCCE_REPORT_CHOSEN_LISTING_H
#define SCCE_REPORT_CHOSEN_LISTING_H

#include "study/report/listing.h"
#include "study/report/statistics.h"

/* A table for each term, and one for any tests of the panel. */
void listing_write_chosen(listing *part, const chosen_statistics *chosen, arena *memory);

#endif
