#include "study/store/checksums.h"

/* R reads integers as doubles. */
static uint64_t fit_for_a_double(hash sum) {
    return sum.low >> 11;
}

uint64_t results_state_checksum(const results_reader *contents) {
    const recipe *origin = &contents->origin;
    hash sum = hash_word(hash_text((hash){0, 0}, origin->source), origin->replications);
    sum = hash_word(hash_word(hash_word(sum, origin->seed), origin->shard), origin->shards);
    for (size_t i = 0; i < origin->attachment_count; i++)
        sum = attachment_hash(hash_text(sum, origin->attachments[i].name), &origin->attachments[i]);
    for (size_t i = 0; i < contents->output_count; i++) {
        const stored_output *at = &contents->outputs[i];
        sum = hash_word(hash_word(hash_join(sum, at->id), at->first_row), at->rows);
        sum = hash_word(hash_word(sum, at->first_word), at->words);
    }
    for (size_t i = 0; i < contents->word_count; i++)
        sum = hash_word(sum, (uint64_t)contents->tallies[i]);
    return fit_for_a_double(sum);
}

bool results_summary_checksum(const h5_reader *file, uint64_t *checksum) {
    arena memory = {0};
    hash sum = {0, 0};
    size_t count = 0;
    const char *order = h5_read_text(file, "columns", &memory);
    char **names = order ? text_split(&memory, order, &count) : NULL;
    bool read = names != NULL;
    for (size_t i = 0; read && i < count; i++) {
        const char *name = text_format(&memory, "summary/%s", names[i]);
        read = name && h5_read_digest(file, name, &sum);
    }
    arena_free(&memory);
    *checksum = fit_for_a_double(sum);
    return read;
}

void results_add_to_checksums(uint64_t *checksums, value_tile tile, const void *values) {
    const char *next = values;
    for (size_t row = tile.row; row < tile.row + tile.rows; row++)
        for (uint64_t r = tile.first, bits; r < tile.first + tile.count; r++, next += sizeof bits) {
            memcpy(&bits, next, sizeof bits);
            checksums[row] += hash_mix(bits + (r + 1) * GOLDEN_GAMMA);
        }
}
