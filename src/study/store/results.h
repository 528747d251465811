/* The results file; docs/results.md gives the layout. */
#ifndef SCCE_STORE_RESULTS_H
#define SCCE_STORE_RESULTS_H

#include "study/ledger/ledger.h"
#include "study/store/h5_reader.h"

#define RESULTS_FORMAT "scce results"

/* What computed the results, beside this build. */
typedef struct {
    const char *mpi, *interpreters; /* the second is NULL in a study without functions */
} provenance;

/* A row of /state/outputs. */
typedef struct {
    hash id;
    uint64_t first_row, rows, first_word, words;
} stored_output;

typedef struct {
    arena memory;
    const char *path;
    provenance made_by;
    h5_reader file;
    recipe origin;
    unsigned kernels;
    bool flawed; /* outside the numbers, so that writing it again repairs it */
    stored_output *outputs;
    int64_t *tallies;
    size_t output_count, word_count;
} results_reader;

/* Close it afterwards, whatever this returns. */
bool results_open(results_reader *reader, const char *path, problem *why);
void results_close(results_reader *reader);

/* A stored output as a part of a batch, without its values. */
batch_part results_part(const results_reader *reader, size_t which);
bool results_read(const results_reader *reader, value_tile tile, double *values, problem *why);

/* Handles are HDF5's, kept as plain integers so that only this folder needs its header. */
typedef struct {
    const study *plan;
    const char *path;
    char *temporary;
    arena memory;
    int64_t file, values;
    uint64_t *row_checksums;
} results_writer;

/* Begin, write every value, then commit. Discard in any case: it removes what was not committed. */
bool results_begin(results_writer *writer, const study *plan, const char *path, problem *why);
bool results_write(results_writer *writer, value_tile tile, const void *values, problem *why);
bool results_commit(results_writer *writer, const study_ledger *ledger, const provenance *made_by,
                    problem *why);
void results_discard(results_writer *writer);

#endif
