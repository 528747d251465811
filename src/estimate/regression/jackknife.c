#include "estimate/regression/jackknife.h"

#include "estimate/panel/window.h"

#include <math.h>

static double correct_block(regression *out, size_t block, lanes *totals) {
    const regression *whole = out->parts[WHOLE_SAMPLE], *first = out->parts[FIRST_HALF],
                     *second = out->parts[SECOND_HALF];
    size_t regressors = out->work->panel->variables - 1;
    double *used = out->used[block];
    for (size_t lane = 0; lane < LANES; lane++)
        used[lane] =
            first->used[block][lane] && second->used[block][lane] ? whole->used[block][lane] : 0;
    for (size_t j = 0, at = block * regressors; j < regressors; j++, at++)
        for (size_t lane = 0; lane < LANES; lane++) {
            out->unit_slopes[at][lane] =
                jackknife_of(whole->unit_slopes[at][lane], first->unit_slopes[at][lane],
                             second->unit_slopes[at][lane]);
            totals[j][lane] += used[lane] * out->unit_slopes[at][lane];
        }
    return lanes_sum(used);
}

static scce_status correct_units(regression *out) {
    const scce_panel *panel = out->work->panel;
    scce_summary *summary = &out->summary;
    lanes totals[SCCE_MAX_REGRESSORS] = {{0}};
    summary->units = summary->observations = summary->residual_degrees = 0;
    for (size_t g = 0; g < panel->pattern_count; g++) {
        const unit_pattern *pattern = &panel->patterns[g];
        size_t units = 0;
        for (size_t block = 0; block < blocks_for(pattern->units); block++)
            units += (size_t)correct_block(out, pattern->first_block + block, totals);
        summary->units += units;
        summary->observations += units * pattern->rows;
        summary->residual_degrees +=
            units * (pattern->rows - out->tier->ranks[g] - (panel->variables - 1));
    }
    if (summary->units < 2)
        return SCCE_TOO_FEW_UNITS;
    for (size_t j = 0; j + 1 < panel->variables; j++)
        summary->slopes[j] = lanes_sum(totals[j]) / (double)summary->units;
    return SCCE_OK;
}

scce_status jackknife_update(regression *out, const regression *whole, const regression *first,
                             const regression *second) {
    scce_summary *summary = &out->summary;
    out->tier = whole->tier;
    out->parts[WHOLE_SAMPLE] = whole;
    out->parts[FIRST_HALF] = first;
    out->parts[SECOND_HALF] = second;
    *summary = whole->summary;
    out->unit_fault = whole->unit_fault;
    for (sample_part half = FIRST_HALF; half <= SECOND_HALF && !summary->status; half++) {
        summary->status = out->parts[half]->summary.status;
        summary->culprit = out->parts[half]->summary.culprit;
        out->unit_fault = out->unit_fault ? out->unit_fault : out->parts[half]->unit_fault;
    }
    if (!summary->status && out->pooling == SCCE_MEAN_GROUP)
        summary->status = correct_units(out);
    for (size_t j = 0; j < SCCE_MAX_REGRESSORS; j++)
        if (summary->status)
            summary->slopes[j] = NAN;
        else if (out->pooling == SCCE_POOLED)
            summary->slopes[j] = jackknife_of(whole->summary.slopes[j], first->summary.slopes[j],
                                              second->summary.slopes[j]);
    return summary->status;
}
