/* One replication's panel, as a table. */
#ifndef SCCE_RUN_EXPORT_H
#define SCCE_RUN_EXPORT_H

#include "study/plan/lookup.h"

typedef struct {
    panel_address where;
    uint64_t replication;  /* from 1 */
    bool with_factors;     /* every time. variable */
    const char *variables; /* NULL, or a list of further ones */
    bool keeps_gaps;       /* as rows, in which what varies by unit and period is empty */
} export_request;

/* The columns are unit, time, y, x1, ... and the others asked for; the rows are those that are
 * observed. Remarks on what is doubtful. Free the frame's memory afterwards, whatever this returns.
 */
bool export_panel(const study *plan, const export_request *asked, frame *sheet, remarks *said,
                  problem *why);

#endif
