/* The checksums of a results file; docs/results.md defines them. */
#ifndef SCCE_STORE_CHECKSUMS_H
#define SCCE_STORE_CHECKSUMS_H

#include "study/store/results.h"

/* Of the config, its files, the run's settings and the tallies. */
uint64_t results_state_checksum(const results_reader *contents);

/* Of /summary in an open file; false if that cannot be read. */
bool results_summary_checksum(const h5_reader *file, uint64_t *checksum);

/* Adds a tile's values to the checksums of its rows. Tiles may come in any order. */
void results_add_to_checksums(uint64_t *checksums, value_tile tile, const void *values);

#endif
