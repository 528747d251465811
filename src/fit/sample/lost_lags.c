#include "fit/sample/lost_lags.h"

enum { ABSENT, DROPPED, KEPT };

/* A panel that fills less of its units by periods is not examined. */
enum { MOST_CELLS_PER_ROW = 64 };

static bool has_loss(const table_rows *work, const bool *kept, const key_index *periods,
                     time_reach reach, arena *scratch) {
    size_t width = periods->count, count = work->unit_column->label_count * width;
    unsigned char *cells = count <= MOST_CELLS_PER_ROW * work->data->rows
                               ? ARENA_NEW(scratch, unsigned char, count)
                               : NULL;
    for (size_t row = 0; cells && row < work->data->rows; row++) {
        size_t period = periods->of_code[work->time_column->codes[row]];
        if (period == NOT_FOUND)
            continue;

        /* If rows repeat a unit and a time, the condition must act first. */
        unsigned char *cell = &cells[work->unit_column->codes[row] * width + period];
        if (*cell != ABSENT)
            return false;
        *cell = kept[row] ? KEPT : DROPPED;
    }
    for (size_t start = 0; cells && start < count; start += width)
        for (const unsigned char *at = cells + start + 1; at < cells + start + width; at++)
            if ((reach.lag && at[-1] == DROPPED && *at == KEPT) ||
                (reach.lead && at[-1] == KEPT && *at == DROPPED))
                return true;
    return false;
}

void lost_lags_examine(const table_rows *work, const bool *kept, const data_selection *wanted,
                       time_reach reach) {
    reach.lag += wanted->differences;
    if (!reach.lag && !reach.lead)
        return;
    remarks unsaid = {0};
    problem ignored;
    key_index periods;
    if (time_index_create(&periods, &unsaid.memory, work->data, work->time_column, wanted, &unsaid,
                          &ignored) &&
        has_loss(work, kept, &periods, reach, &unsaid.memory))
        REMARK(
            work->said, REMARK_DATA,
            "--where acts first, so the rows that it drops give no %s. With --sample they would.",
            reach.lag ? "lags" : "leads");
    arena_free(&unsaid.memory);
}
