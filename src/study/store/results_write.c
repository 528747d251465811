#include "base/build.h"
#include "base/disk.h"
#include "kernels/kernels.h"
#include "study/store/checksums.h"
#include "study/store/h5.h"
#include "study/summary/long_table.h"

#include <cblas.h>
#include <errno.h>
#include <lapacke.h>
#include <unistd.h>

static bool write_failed(const results_writer *writer, problem *why) {
    return FAILURE(why, "cannot write %s: %s", writer->path,
                   errno ? strerror(errno) : "HDF5 reported an error");
}

bool results_begin(results_writer *writer, const study *plan, const char *path, problem *why) {
    *writer = (results_writer){.plan = plan, .path = path};
    writer->temporary = text_format(&writer->memory, "%s.tmp", path);
    writer->row_checksums = ARENA_NEW(&writer->memory, uint64_t, plan->row_count);
    if (writer->memory.failed)
        return NO_MEMORY(why);
    unlink(writer->temporary);
    errno = 0;
    writer->file = h5_create(writer->temporary);
    if (writer->file >= 0 && plan->keeps_values)
        writer->values =
            h5_create_dataset(h5_create_group(writer->file, "replications"), "values",
                              H5T_NATIVE_DOUBLE, 2, (hsize_t[]){plan->row_count, plan->share});
    return (writer->file >= 0 && writer->values >= 0) || write_failed(writer, why);
}

bool results_write(results_writer *writer, value_tile tile, const void *values, problem *why) {
    results_add_to_checksums(writer->row_checksums, tile, values);
    return !tile.rows || !tile.count ||
           h5_put_tile(writer->values, (uint64_t[]){tile.row, tile.first},
                       (uint64_t[]){tile.rows, tile.count}, values) ||
           write_failed(writer, why);
}

static bool write_summary(hid_t file, frame *sheet) {
    hid_t summary = h5_create_group(file, "summary");
    int32_t *counts = ARENA_NEW(&sheet->memory, int32_t, sheet->row_count);
    hsize_t rows = sheet->row_count;
    text order = {0};
    bool written = counts != NULL;
    for (size_t c = 0; written && c < sheet->column_count; c++) {
        const frame_column *column = &sheet->columns[c];
        text_print(&order, "%s%s", c ? "," : "", column->name);
        for (size_t row = 0; column->whole && row < rows; row++)
            counts[row] = (int32_t)column->numbers[row];
        written = column->words ? h5_put_texts(summary, column->name, column->words, rows)
                  : column->whole
                      ? h5_put(summary, column->name, H5T_NATIVE_INT32, 1, &rows, counts)
                      : h5_put(summary, column->name, H5T_NATIVE_DOUBLE, 1, &rows, column->numbers);
    }
    written = written && !order.failed &&
              h5_put_texts(file, "columns", (const char *[]){text_string(&order)}, 0);
    text_free(&order);
    uint64_t checksum;
    return written && results_summary_checksum(&(h5_reader){.library = file}, &checksum) &&
           h5_put_count(file, "summary_checksum", checksum);
}

/* A text stays one, so that h5dump shows it. Anything else is padded to words. */
static bool write_content(hid_t group, const char *name, const attachment *file, arena *memory) {
    if (strlen(file->bytes) == file->length)
        return h5_put_texts(group, name, &file->bytes, 0);
    hsize_t count = file->length / sizeof(uint64_t) + 1;
    uint64_t *words = ARENA_NEW(memory, uint64_t, count);
    return words && h5_put(group, name, H5T_NATIVE_INT64, 1, &count,
                           memcpy(words, file->bytes, file->length));
}

/* The files that the config names, in format 2. */
static bool write_files(hid_t file, const recipe *origin, arena *memory) {
    hsize_t count = origin->attachment_count;
    if (!count)
        return true;
    hid_t group = h5_create_group(file, "files");
    uint64_t *lengths = ARENA_NEW(memory, uint64_t, count);
    for (size_t i = 0; i < count; i++) {
        const attachment *one = &origin->attachments[i];
        const char *name = text_format(memory, "name_%zu", i + 1),
                   *content = text_format(memory, "content_%zu", i + 1);
        if (memory->failed || !h5_put_texts(group, name, &one->name, 0) ||
            !write_content(group, content, one, memory))
            return false;
        lengths[i] = one->length;
    }
    return h5_put(group, "lengths", H5T_NATIVE_INT64, 1, &count, lengths);
}

static bool write_state(results_writer *writer, const study_ledger *ledger) {
    const study *plan = writer->plan;
    results_reader contents = {.origin = plan->origin,
                               .outputs =
                                   ARENA_NEW(&writer->memory, stored_output, plan->output_count),
                               .tallies = ledger->tallies,
                               .output_count = plan->output_count,
                               .word_count = plan->word_count};
    if (!contents.outputs)
        return false;
    for (size_t i = 0; i < plan->output_count; i++) {
        const output *what = &plan->outputs[i];
        contents.outputs[i] =
            (stored_output){what->id, what->first_row, plan->keeps_values ? what->rows : 0,
                            what->first_word, what->words};
    }
    hid_t file = writer->file, state = h5_create_group(file, "state");
    hsize_t shape[] = {plan->output_count, sizeof(stored_output) / sizeof(uint64_t)};
    return h5_put(state, "outputs", H5T_NATIVE_INT64, 2, shape, contents.outputs) &&
           h5_put(state, "tallies", H5T_NATIVE_INT64, 1, &(hsize_t){plan->word_count},
                  ledger->tallies) &&
           (!plan->keeps_values || h5_put(state, "checksums", H5T_NATIVE_INT64, 1,
                                          &(hsize_t){plan->row_count}, writer->row_checksums)) &&
           h5_put_texts(file, "config", &plan->origin.source, 0) &&
           write_files(file, &plan->origin, &writer->memory) &&
           h5_put_count(file, "replications", plan->origin.replications) &&
           h5_put_count(file, "seed", plan->origin.seed) &&
           h5_put_count(file, "shard", plan->origin.shard) &&
           h5_put_count(file, "shards", plan->origin.shards) &&
           h5_put_count(file, "kernel_bits", ledger->kernels) &&
           h5_put_count(file, "checksum", results_state_checksum(&contents));
}

static bool write_provenance(results_writer *writer, unsigned kernel_bits,
                             const provenance *made_by) {
    unsigned hdf5[3];
    lapack_int lapack[3];
    H5get_libversion(&hdf5[0], &hdf5[1], &hdf5[2]);
    LAPACKE_ilaver(&lapack[0], &lapack[1], &lapack[2]);
    text used = {0};
    for (size_t id = 0; id < ISA_COUNT; id++)
        if (kernel_bits >> id & 1)
            text_list(&used, isa_names[id]);
    arena *memory = &writer->memory;
    const char *labels[][2] = {
        {"format", RESULTS_FORMAT},
        {"scce_version", SCCE_VERSION},
        {"revision", build_revision},
        {"compiler", build_compiler},
        {"flags", build_flags},
        {"kernels", text_string(&used)},
        {"blas", openblas_get_config()},
        {"blas_core", openblas_get_corename()},
        {"lapack", text_format(memory, "%d.%d.%d", lapack[0], lapack[1], lapack[2])},
        {"hdf5", text_format(memory, "%u.%u.%u", hdf5[0], hdf5[1], hdf5[2])},
        {"mpi", made_by->mpi},
        {"interpreters", made_by->interpreters}};
    bool written = !memory->failed && h5_put_count(writer->file, "format_version",
                                                   recipe_format(&writer->plan->origin));
    for (size_t i = 0; written && i < COUNT_OF(labels); i++)
        written = !labels[i][1] || h5_put_label(writer->file, labels[i][0], labels[i][1]);
    text_free(&used);
    return written;
}

bool results_commit(results_writer *writer, const study_ledger *ledger, const provenance *made_by,
                    problem *why) {
    if (ledger->missing)
        return FAILURE(why, "saved work changed while %s was being written", writer->path);
    frame sheet;
    bool written = long_table_build(&sheet, ledger, &(further_summaries){0}, why) &&
                   ((write_summary(writer->file, &sheet) && write_state(writer, ledger) &&
                     write_provenance(writer, ledger->kernels, made_by) &&
                     H5Fflush(writer->file, H5F_SCOPE_LOCAL) >= 0) ||
                    write_failed(writer, why));
    arena_free(&sheet.memory);
    if (!written)
        return false;
    hid_t file = writer->file;
    writer->file = 0;
    return (H5Fclose(file) >= 0 || write_failed(writer, why)) &&
           file_replace(writer->temporary, writer->path, why);
}

/* A file whose writing failed stays open: closing it would write again, and HDF5 1.10 can crash
 * when that fails too. */
void results_discard(results_writer *writer) {
    if (writer->temporary)
        unlink(writer->temporary);
    arena_free(&writer->memory);
}
