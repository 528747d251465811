#include "study/store/results_check.h"

#include "study/store/checksums.h"
#include "study/tally/tally.h"

#include <math.h>

enum { AT_ONCE = 1 << 13 };

bool results_summary_is_sound(const results_reader *reader) {
    uint64_t stored, found;
    return !reader->flawed && results_summary_checksum(&reader->file, &found) &&
           (!h5_read_count(&reader->file, "summary_checksum", &stored) || stored == found);
}

bool results_check_layout(const results_reader *reader, const study *plan, problem *why) {
    if (reader->output_count != plan->output_count)
        return BAD_INPUT(why, "%s does not match its own config: it has %zu outputs, not %zu",
                         reader->path, reader->output_count, plan->output_count);
    for (size_t i = 0; i < reader->output_count; i++) {
        batch_part part = results_part(reader, i);
        const output *what = &plan->outputs[i];
        if (!hash_equal(part.id, what->id) || reader->outputs[i].first_row != what->first_row ||
            !ledger_fits(plan, i, &part))
            return BAD_INPUT(why,
                             "%s does not match its own config: output %zu has another name or "
                             "layout than this version of scce gives it",
                             reader->path, i + 1);
    }
    return true;
}

typedef struct {
    const results_reader *reader;
    const study *plan;
    const uint64_t *stored_checksums; /* NULL in a file of release 1.0.0 */
    uint64_t *checksums;
    int64_t *tallies;
    double *values, *estimates;
} inspection;

static bool read_rows(const inspection *work, const output *what, uint64_t first, double *out,
                      value_tile *tile) {
    problem ignored;
    *tile = (value_tile){what->first_row, what->rows, first,
                         smaller(AT_ONCE, work->plan->share - first)};
    return results_read(work->reader, *tile, out, &ignored);
}

static bool matches_checksums(const inspection *work, const output *what) {
    value_tile tile;
    for (uint64_t first = 0; first < work->plan->share; first += AT_ONCE) {
        if (!read_rows(work, what, first, work->values, &tile))
            return false;
        results_add_to_checksums(work->checksums, tile, work->values);
    }
    return !memcmp(work->checksums + what->first_row, work->stored_checksums + what->first_row,
                   what->rows * sizeof(uint64_t));
}

/* What the tally would not show: a failure has no values, and no statistic is exactly zero. */
static bool is_possible(const output *what, const double *rows) {
    double status = rows[ROW_STATUS];
    if (!(status >= 0 && status < TALLY_STATUSES && status == floor(status)))
        return false;
    for (size_t row = ROW_FIRST_VALUE; row < what->rows; row++)
        if ((bool)isnan(rows[row]) != (status != SCCE_OK))
            return false;
    return what->rule.layout != LAYOUT_TEST || rows[ROW_FIRST_VALUE] != 0;
}

/* Tallies are exact, so summing the values again must give the same words. */
static bool matches_tally(const inspection *work, size_t which) {
    const study *plan = work->plan;
    const output *what = &plan->outputs[which];
    const output *of_slopes =
        what->rule.layout != LAYOUT_TEST
            ? &plan->outputs[hash_map_find(&plan->output_numbers, what->estimate_id)]
            : NULL;
    const int64_t *stored = results_part(work->reader, which).tally;
    int64_t *tally = work->tallies + what->first_word;
    value_tile tile;
    for (uint64_t first = 0; first < plan->share; first += AT_ONCE) {
        if ((of_slopes && !read_rows(work, of_slopes, first, work->estimates, &tile)) ||
            !read_rows(work, what, first, work->values, &tile))
            return false;
        for (size_t r = 0; r < tile.count; r++) {
            double rows[MOST_OUTPUT_ROWS] = {0}, slopes[SCCE_MAX_REGRESSORS];
            for (size_t row = 0; row < what->rows; row++)
                rows[row] = work->values[row * tile.count + r];
            for (size_t j = 0; j < what->rule.regressors; j++)
                slopes[j] = work->estimates[(ROW_FIRST_VALUE + j) * tile.count + r];
            if (!is_possible(what, rows))
                return false;
            tally_add(tally, &what->rule, rows, slopes);
        }
    }
    memcpy(tally + TALLY_FAULTS, stored + TALLY_FAULTS,
           (TALLY_SUMS - TALLY_FAULTS) * sizeof *tally);
    return !memcmp(tally, stored, what->words * sizeof *tally);
}

bool results_check_values(const results_reader *reader, const study *plan, bool *damaged) {
    if (!plan->keeps_values)
        return true;
    arena memory = {0};
    size_t rows;
    inspection work = {
        .reader = reader,
        .plan = plan,
        .stored_checksums = h5_read_words(&reader->file, "state/checksums", &memory, &rows),
        .checksums = ARENA_NEW(&memory, uint64_t, plan->row_count),
        .tallies = ARENA_NEW(&memory, int64_t, plan->word_count),
        .values = arena_array(&memory, MOST_OUTPUT_ROWS, AT_ONCE * sizeof(double)),
        .estimates = arena_array(&memory, MOST_OUTPUT_ROWS, AT_ONCE * sizeof(double))};
    bool has_checksums = work.stored_checksums && rows == plan->row_count, done = !memory.failed;
    for (size_t i = 0; done && i < plan->output_count; i++)
        damaged[i] = !(has_checksums ? matches_checksums(&work, &plan->outputs[i])
                                     : matches_tally(&work, i));
    arena_free(&memory);
    return done;
}
