/* study.h: a finished study as plain words. After the head come the recipe, each cell's rank, and
 * one batch with every output. */
#include "api/study_handle.h"
#include "study/plan/load.h"
#include "study/plan/ranks.h"

#include <stdlib.h>

enum { HEAD_MARK, HEAD_LENGTH, HEAD_RECIPE_LENGTH, HEAD_CELLS, HEAD };

static const uint64_t state_mark = 0x3145544154534353; /* "SCSTATE1" */

static uint64_t *put_words(uint64_t *at, const void *words, size_t count) {
    return (uint64_t *)memcpy(at, words, count * sizeof *at) + count;
}

static void put_batch(const scce_study *handle, uint64_t *at) {
    const study *plan = handle->plan;
    const uint64_t head[BATCH_HEAD] = {0, plan->share, handle->ledger.kernels, plan->output_count};
    at = put_words(at, head, BATCH_HEAD);
    for (size_t i = 0; i < plan->output_count; i++) {
        const output *what = &plan->outputs[i];
        size_t rows = plan->keeps_values ? what->rows : 0;
        const uint64_t part[PART_HEAD] = {what->id.high, what->id.low, what->words, rows};
        at = put_words(at, part, PART_HEAD);
        at = put_words(at, ledger_tally(&handle->ledger, i), what->words);
        for (size_t row = 0; row < rows; row++)
            at = put_words(at, handle->values.rows[what->first_row + row], plan->share);
    }
}

size_t scce_study_pack(scce_study *handle, uint64_t *words) {
    if (!handle || !handle->plan)
        return 0;
    const study *plan = handle->plan;
    arena memory = {0};
    size_t length = 0;
    const uint64_t *origin = recipe_pack(&plan->origin, &memory, &length);
    bool can = handle->ledger.missing ? BAD_INPUT(&handle->why, "the study is not finished")
                                      : origin || NO_MEMORY(&handle->why);
    size_t whole = HEAD + length + plan->cell_count + BATCH_HEAD + PART_HEAD * plan->output_count +
                   plan->word_count + (plan->keeps_values ? plan->row_count * plan->share : 0);
    if (can && words) {
        words =
            put_words(words, (uint64_t[HEAD]){state_mark, whole, length, plan->cell_count}, HEAD);
        words = put_words(words, origin, length);
        for (size_t c = 0; c < plan->cell_count; c++)
            *words++ = plan->cells[c].rank;
        put_batch(handle, words);
    }
    arena_free(&memory);
    return can ? whole : 0;
}

static bool unpack(scce_study *handle, const uint64_t *words, size_t length, const char *name) {
    problem *why = &handle->why;
    if (!words || length < HEAD || words[HEAD_MARK] != state_mark || words[HEAD_LENGTH] != length ||
        words[HEAD_RECIPE_LENGTH] > length - HEAD ||
        words[HEAD_CELLS] > length - HEAD - words[HEAD_RECIPE_LENGTH])
        return BAD_INPUT(why, "%s is damaged, or needs a newer scce", name);
    const uint64_t *ranks = words + HEAD + words[HEAD_RECIPE_LENGTH],
                   *batch = ranks + words[HEAD_CELLS];
    study *plan = study_unpack(words + HEAD, words[HEAD_RECIPE_LENGTH], name, why);
    if (!plan)
        return false;
    for (size_t c = 0; c < smaller(plan->cell_count, words[HEAD_CELLS]); c++)
        cell_settle_rank(&plan->cells[c], ranks[c]);
    const value_sink sink = {value_store_take, &handle->values};
    return study_handle_adopt(handle, plan, 1) && study_handle_keep_values(handle, why) &&
           ledger_enter_batch(&handle->ledger, batch, length - (size_t)(batch - words),
                              plan->keeps_values ? &sink : NULL, why);
}

scce_status scce_study_unpack(scce_study **made, const uint64_t *words, size_t length,
                              const char *name) {
    scce_study *handle = study_handle_create(made);
    if (!handle)
        return made ? SCCE_NO_MEMORY : SCCE_BAD_ARGUMENT;
    locale_switch entered = locale_enter();
    bool done = unpack(handle, words, length, name ? name : "the study");
    locale_leave(entered);
    return done ? SCCE_OK : status_of_problem(&handle->why);
}

size_t scce_study_values(scce_study *handle, double *values) {
    if (!handle || !handle->plan || !handle->plan->keeps_values ||
        !study_handle_show_values(handle, &handle->why))
        return 0;
    const study *plan = handle->plan;
    for (size_t row = 0; values && row < plan->row_count; row++)
        memcpy(values + row * plan->share, handle->values.rows[row], plan->share * sizeof *values);
    return plan->row_count * plan->share;
}

void scce_study_numbering(const scce_study *handle, uint64_t numbering[3]) {
    const study *plan = handle ? handle->plan : NULL;
    numbering[0] = plan ? plan->share : 0;
    numbering[1] = plan ? plan->origin.shard : 1;
    numbering[2] = plan ? plan->origin.shards : 1;
}
