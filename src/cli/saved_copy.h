/* Lets a config whose data file is gone take the numbers from the study that is saved under its
 * output. */
#ifndef SCCE_CLI_SAVED_COPY_H
#define SCCE_CLI_SAVED_COPY_H

#include "study/store/archive.h"

/* Start with {0}, or with the --output given. */
typedef struct {
    const char *output;
    archive saved;
    bool is_open;
} saved_copy;

/* Offer it to a recipe, load that, and then close it. `plan` may be NULL. */
void saved_copy_offer(saved_copy *copy, recipe *origin);
void saved_copy_close(saved_copy *copy, study *plan);

#endif
