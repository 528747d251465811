/* From an open table to a sample. */
#ifndef SCCE_SAMPLE_READING_H
#define SCCE_SAMPLE_READING_H

#include "fit/sample/sample.h"

/* Reads the requested columns. The sample does not need the table afterwards. */
bool sample_read(sample *chosen, data_table *data, const data_selection *wanted, remarks *said,
                 problem *why);

#endif
