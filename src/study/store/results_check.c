#include "study/store/results_check.h"

#include "study/plan/ranks.h"
#include "study/store/checksums.h"
#include "study/store/results_sums.h"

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
    summation sums;
    const uint64_t *stored_checksums; /* NULL in a file of release 1.0.0 */
    uint64_t *checksums;
    int64_t *tallies;
    size_t row_count;
} inspection;

static bool matches_checksums(const inspection *work, const stored_output *what) {
    uint64_t share = work->sums.plan->share;
    problem ignored;
    if (what->first_row > work->row_count || what->rows > work->row_count - what->first_row)
        return false;
    for (uint64_t first = 0; first < share; first += VALUES_AT_ONCE) {
        value_tile tile = {what->first_row, what->rows, first,
                           smaller(VALUES_AT_ONCE, share - first)};
        if (!results_read(work->sums.reader, tile, work->sums.values, &ignored))
            return false;
        results_add_to_checksums(work->checksums, tile, work->sums.values);
    }
    return !memcmp(work->checksums + what->first_row, work->stored_checksums + what->first_row,
                   what->rows * sizeof(uint64_t));
}

static bool matches_tally(const inspection *work, size_t which, const output *what) {
    const int64_t *stored = results_part(work->sums.reader, which).tally;
    int64_t *tally = work->tallies + what->first_word;
    memcpy(tally + TALLY_FAULTS, stored + TALLY_FAULTS,
           (TALLY_SUMS - TALLY_FAULTS) * sizeof *tally);
    return summation_run(&work->sums, which, work->sums.plan->share, tally) &&
           !memcmp(tally, stored, what->words * sizeof *tally);
}

bool results_check_values(const results_reader *reader, const study *plan, bool *damaged) {
    if (!plan->keeps_values)
        return true;
    arena memory = {0};
    size_t rows = 0;
    inspection work = {.sums = summation_start(reader, plan, &memory),
                       .stored_checksums =
                           h5_read_words(&reader->file, "state/checksums", &memory, &rows),
                       .tallies = ARENA_NEW(&memory, int64_t, plan->word_count)};
    work.sums.doubts = true;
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
