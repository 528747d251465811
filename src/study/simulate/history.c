#include "study/simulate/history.h"

/* After such growth a projection cannot tell a variable's shocks from rounding. */
static const double explosive_growth = 1e8;

enum { EARLY_ROWS = 8 };

static double largest(const stretch *at, const history *past, size_t first_row, size_t end_row) {
    size_t width = row_width(at->varies);
    size_t lanes_used = smaller(width, at->compiled->units - at->unit);
    double found = 0;
    for (size_t row = first_row; row < end_row; row++)
        for (size_t lane = 0; lane < lanes_used; lane++) {
            double size = fabs(past->now.base[row * width + lane]);
            found = size > found ? size : found;
        }
    return found;
}

static void watch_growth(stretch *at, history *past, bool is_last) {
    if (at->row == 0)
        past->early = fmax(1, largest(at, past, 0, smaller(EARLY_ROWS, at->rows)));
    if (is_last && largest(at, past, at->rows - 1, at->rows) > explosive_growth * past->early)
        at->exploded = smaller(at->exploded, past->variable);
}

void histories_advance(stretch *at) {
    const program *compiled = at->compiled;
    bool is_last = at->row + at->rows == compiled->periods;
    for (size_t h = 0; h < compiled->history_count; h++) {
        history *past = &compiled->histories[h];
        if (past->now.varies != at->varies)
            continue;
        if (past->feeds_back)
            watch_growth(at, past, is_last);
        if (at->varies == SCOPE_TIME)
            continue;

        /* The next block starts from a past of zeros. */
        double *oldest = past->now.base - past->depth * LANES;
        if (is_last)
            memset(oldest, 0, past->depth * sizeof(lanes));
        else
            memmove(oldest, oldest + at->rows * LANES, past->depth * sizeof(lanes));
    }
}
