/* A fit's findings as named columns, for CSV files and for the library's callers. */
#ifndef SCCE_REPORT_FRAMES_H
#define SCCE_REPORT_FRAMES_H

#include "fit/analysis/findings.h"

typedef enum {
    FRAME_ESTIMATES,
    FRAME_COVARIANCES,
    FRAME_AVERAGES,
    FRAME_UNIT_ROOTS,
    FRAME_RESIDUALS, /* these two need the request to have kept them */
    FRAME_UNIT_SLOPES,
    FRAME_SAMPLE,
    FRAME_MESSAGES, /* the only one that a failed fit has */
    FRAME_FACTORS,  /* these have no rows unless an estimator found such things */
    FRAME_LOADINGS,
    FRAME_GROUPS,
    FRAME_DUMMIES,
    FRAME_FITTED, /* needs the residuals */
    FRAME_ENTRIES,
    FRAME_COUNT
} fit_frame;

/* Ends with NULL. */
extern const char *const fit_frame_names[FRAME_COUNT + 1];

/* Its texts belong to the analysis. Free its memory afterwards, whatever this returns. */
bool fit_build_frame(const fit_analysis *analysis, fit_frame which, frame *sheet);

#endif
