#include "estimate/projection/recall.h"

recalled_basis recall_basis(projector *work, const sieve_tier *tier, const unit_pattern *pattern) {
    recalled_basis found = {work, tier, pattern, .is_kept = tier->kept && !tier->lost_digits};
    projector_use_rows(work, pattern->periods, pattern->rows);
    if (found.is_kept && tier->way == ROUTE_BANDED) {
        found.is_kept = banded_columns(tier->splines, &work->band_space, &found.columns);
        if (found.is_kept)
            return found;
    }
    found.columns = *projector_columns(work, tier, pattern->periods, pattern->rows);
    return found;
}

const double *recall_residuals(const recalled_basis *recalled, size_t block) {
    projector *work = recalled->work;
    if (!recalled->is_kept)
        return projector_residuals(work, recalled->tier, recalled->pattern, block);
    size_t variables = work->panel->variables, rank = recalled->columns.rank, end = rank;
    for (const sieve_tier *tier = recalled->tier; end; tier = tier->parent) {
        size_t first = tier->way == ROUTE_DENSE && tier->parent ? tier->parent->columns.rank : 0;
        for (size_t v = 0; v < variables; v++)
            memcpy(work->coefficients + (v * rank + first) * LANES,
                   tier->kept + (block * variables + v) * (end - first),
                   (end - first) * sizeof(lanes));
        end = first;
    }
    return projector_subtract(work, &recalled->columns,
                              panel_block(work->panel, recalled->pattern, block, work->scratch));
}
