#include "kernels/kernels.h"
#include "study/store/checksums.h"

#include <inttypes.h>

/* No checksum covers the kernels, but the file has them both as bits and by name. */
static void read_kernels(results_reader *reader) {
    const char *names = h5_read_label(&reader->file, "kernels", &reader->memory);
    uint64_t bits = 0, named = 0;
    for (size_t id = 0; names && id < ISA_COUNT; id++)
        named |= (uint64_t)(strstr(names, isa_names[id]) != NULL) << id;
    reader->flawed |= !h5_read_count(&reader->file, "kernel_bits", &bits) || bits != named;
    reader->kernels = (unsigned)(named ? named : bits % (1U << ISA_COUNT));
}

static const char *read_content(const h5_reader *file, const char *name, size_t length,
                                arena *memory) {
    size_t count;
    const char *bytes = h5_read_words(file, name, memory, &count);
    if (bytes)
        return length / sizeof(uint64_t) < count ? bytes : NULL;
    bytes = h5_read_text(file, name, memory);
    return bytes && strlen(bytes) == length ? bytes : NULL;
}

/* The files that the config names, into the recipe. */
static bool read_files(results_reader *reader) {
    arena *memory = &reader->memory;
    size_t count;
    const uint64_t *lengths = h5_read_words(&reader->file, "files/lengths", memory, &count);
    attachment *files =
        lengths && count <= MOST_ATTACHMENTS ? ARENA_NEW(memory, attachment, count) : NULL;
    for (size_t i = 0; files && i < count; i++) {
        const char *name = text_format(memory, "files/name_%zu", i + 1);
        const char *content = text_format(memory, "files/content_%zu", i + 1);
        if (memory->failed)
            return false;
        files[i] =
            (attachment){h5_read_text(&reader->file, name, memory),
                         read_content(&reader->file, content, lengths[i], memory), lengths[i]};
        if (!files[i].name || !files[i].bytes)
            return false;
    }
    reader->origin.attachments = files;
    reader->origin.attachment_count = files ? count : 0;
    return files != NULL;
}

static bool read_state(results_reader *reader) {
    recipe *origin = &reader->origin;
    arena *memory = &reader->memory;
    const h5_reader *file = &reader->file;
    uint64_t checksum;
    size_t words;
    origin->source = h5_read_text(file, "config", memory);
    origin->path = text_format(memory, "the config in %s", reader->path);
    origin->has_seed = true;
    reader->made_by = (provenance){h5_read_label(file, "mpi", memory),
                                   h5_read_label(file, "interpreters", memory)};
    reader->outputs = h5_read_words(file, "state/outputs", memory, &words);
    reader->output_count = words * sizeof(uint64_t) / sizeof(stored_output);
    reader->tallies = h5_read_words(file, "state/tallies", memory, &reader->word_count);
    if (!origin->source || !origin->path || !reader->made_by.mpi || !reader->outputs ||
        !reader->tallies || !h5_read_count(file, "replications", &origin->replications) ||
        !h5_read_count(file, "seed", &origin->seed) ||
        !h5_read_count(file, "shard", &origin->shard) ||
        !h5_read_count(file, "shards", &origin->shards) || !origin->shards ||
        !h5_read_count(file, "checksum", &checksum))
        return false;
    reader->flawed = file->index.flawed;
    read_kernels(reader);
    for (size_t i = 0; i < reader->output_count; i++)
        if (reader->outputs[i].words > reader->word_count ||
            reader->outputs[i].first_word > reader->word_count - reader->outputs[i].words)
            return false;
    return checksum == results_state_checksum(reader);
}

bool results_open(results_reader *reader, const char *path, problem *why) {
    *reader = (results_reader){.path = path};
    if (!h5_reader_open(&reader->file, path, why))
        return false;
    const char *format = h5_read_label(&reader->file, "format", &reader->memory);
    uint64_t version;
    if (!format || strcmp(format, RESULTS_FORMAT) != 0 ||
        !h5_read_count(&reader->file, "format_version", &version))
        return BAD_INPUT(why, "%s is not a results file of scce_mc, or is damaged or cut short",
                         path);
    if (!version || version > LATEST_FORMAT)
        return BAD_INPUT(why,
                         "%s has format version %" PRIu64
                         ", which needs a newer scce; if none wrote it, it is damaged",
                         path, version);
    return ((version == 1 || read_files(reader)) && read_state(reader)) ||
           BAD_INPUT(why, "%s is damaged", path);
}

void results_close(results_reader *reader) {
    h5_reader_close(&reader->file);
    arena_free(&reader->memory);
    *reader = (results_reader){0};
}

batch_part results_part(const results_reader *reader, size_t which) {
    const stored_output *stored = &reader->outputs[which];
    return (batch_part){.id = stored->id,
                        .count = recipe_share(&reader->origin),
                        .kernels = reader->kernels,
                        .tally = reader->tallies + stored->first_word,
                        .words = stored->words,
                        .rows = stored->rows};
}

bool results_read(const results_reader *reader, value_tile tile, double *values, problem *why) {
    return !tile.count ||
           h5_read_tile(&reader->file, "replications/values",
                        (h5_tile){{tile.row, tile.first}, {tile.rows, tile.count}}, values) ||
           FAILURE(why, "cannot read the replications in %s", reader->path);
}
