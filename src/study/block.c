#include "study/block.h"

bool block_next(block_reader *reader, block_part *part) {
    size_t at = reader->at ? reader->at : BLOCK_HEAD;
    if (reader->length < at + PART_HEAD)
        return false;
    const uint64_t *block = reader->words, *head = block + at;
    uint64_t room = reader->length - at - PART_HEAD, count = block[BLOCK_COUNT];
    if (!count || head[PART_WORDS] > room || head[PART_ROWS] > (room - head[PART_WORDS]) / count)
        return false;
    *part = (block_part){.id = {head[PART_ID_HIGH], head[PART_ID_LOW]},
                         .first = block[BLOCK_FIRST],
                         .count = count,
                         .kernels = (unsigned)block[BLOCK_KERNELS],
                         .tally = (const int64_t *)(head + PART_HEAD),
                         .values = head + PART_HEAD + head[PART_WORDS],
                         .words = head[PART_WORDS],
                         .rows = head[PART_ROWS]};
    reader->at = at + PART_HEAD + part->words + part->rows * count;
    return true;
}
