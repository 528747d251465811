#include "study/store/results_check.h"

#include "study/plan/ranks.h"
#include "study/store/checksums.h"
#include "study/tally/tally.h"

#include <math.h>

enum { AT_ONCE = 1 << 13 };

bool results_summary_is_sound(const results_reader *reader) {
    uint64_t stored, found;
    return !reader->flawed && results_summary_checksum(&reader->file, &found) &&
           (!h5_read_count(&reader->file, "summary_checksum", &stored) || stored == found);
}

bool results_have_checksums(const results_reader *reader) {
    uint64_t ignored;
    return h5_read_count(&reader->file, "summary_checksum", &ignored);
}

bool results_check_layout(const results_reader *reader, const study *plan, bool *as_planned,
                          problem *why) {
    *as_planned = reader->output_count == plan->output_count;
    for (size_t i = 0; i < reader->output_count; i++) {
        batch_part part = results_part(reader, i);
        size_t which = hash_map_find(&plan->output_numbers, part.id);
        if (which != NOT_FOUND && !ledger_fits(plan, which, &part))
            return BAD_INPUT(why,
                             "%s does not match its own config: output %zu has another layout than "
                             "this version of scce gives it",
                             reader->path, i + 1);
        *as_planned &= which == i && reader->outputs[i].first_row == plan->outputs[i].first_row;
    }
    return true;
}

void results_adopt_ranks(const results_reader *reader, study *plan) {
    arena memory = {0};
    size_t count = 0, row = 0;
    const int32_t *ranks = h5_read_integers(&reader->file, "summary/rank", &memory, &count);
    for (size_t c = 0; c < plan->cell_count; c++)
        row += plan->cells[c].declared.terms.count;

    /* Release 1.0.0 did not look for ties, and has no checksum to vouch for the column. */
    bool is_vouched = results_have_checksums(reader);
    bool is_whole = ranks && count == row;
    row = 0;
    for (cell *at = plan->cells; is_whole && at < plan->cells + plan->cell_count; at++) {
        cell_settle_rank(at, is_vouched ? (size_t)ranks[row] : at->rank);
        row += at->declared.terms.count;
    }
    arena_free(&memory);
}

typedef struct {
    const results_reader *reader;
    const study *plan;
    const uint64_t *stored_checksums; /* NULL in a file of release 1.0.0 */
    uint64_t *checksums;
    int64_t *tallies;
    size_t row_count;
    double *values, *estimates;
} inspection;

static bool read_rows(const inspection *work, const stored_output *what, uint64_t first,
                      double *out, value_tile *tile) {
    problem ignored;
    *tile = (value_tile){what->first_row, what->rows, first,
                         smaller(AT_ONCE, work->plan->share - first)};
    return results_read(work->reader, *tile, out, &ignored);
}

static bool matches_checksums(const inspection *work, const stored_output *what) {
    value_tile tile;
    if (what->first_row > work->row_count || what->rows > work->row_count - what->first_row)
        return false;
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
static bool matches_tally(const inspection *work, size_t which, const output *what) {
    const study *plan = work->plan;
    const stored_output *own = &work->reader->outputs[which], *of_slopes = NULL;

    /* An estimate is stored before its intervals. */
    for (size_t i = which + 1; what->rule.layout != LAYOUT_TEST && !of_slopes && i-- > 0;)
        if (hash_equal(work->reader->outputs[i].id, plan->cells[what->cell].declared.identity))
            of_slopes = &work->reader->outputs[i];
    const int64_t *stored = results_part(work->reader, which).tally;
    int64_t *tally = work->tallies + what->first_word;
    value_tile tile;
    for (uint64_t first = 0; first < plan->share; first += AT_ONCE) {
        if ((of_slopes && !read_rows(work, of_slopes, first, work->estimates, &tile)) ||
            !read_rows(work, own, first, work->values, &tile))
            return false;
        for (size_t r = 0; r < tile.count; r++) {
            double rows[MOST_OUTPUT_ROWS], slopes[MOST_TERMS];
            rows[ROW_STATUS] = NAN;
            for (size_t row = 0; row < what->rows; row++)
                rows[row] = work->values[row * tile.count + r];
            for (size_t j = 0; j < what->rule.terms; j++)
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
    size_t rows = 0;
    inspection work = {
        .reader = reader,
        .plan = plan,
        .stored_checksums = h5_read_words(&reader->file, "state/checksums", &memory, &rows),

        .tallies = ARENA_NEW(&memory, int64_t, plan->word_count),
        .values = arena_array(&memory, MOST_OUTPUT_ROWS, AT_ONCE * sizeof(double)),
        .estimates = arena_array(&memory, MOST_OUTPUT_ROWS, AT_ONCE * sizeof(double))};
    work.row_count = rows;
    work.checksums = ARENA_NEW(&memory, uint64_t, rows);
    size_t stored_rows = 0;
    for (size_t i = 0; i < reader->output_count; i++)
        stored_rows += reader->outputs[i].rows;
    bool has_checksums = work.stored_checksums && rows >= stored_rows, done = !memory.failed;
    for (size_t i = 0; done && i < reader->output_count; i++) {
        size_t which = hash_map_find(&plan->output_numbers, reader->outputs[i].id);
        damaged[i] =
            which != NOT_FOUND && !(has_checksums ? matches_checksums(&work, &reader->outputs[i])
                                                  : matches_tally(&work, i, &plan->outputs[which]));
    }
    arena_free(&memory);
    return done;
}
