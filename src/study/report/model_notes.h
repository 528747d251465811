/* Notes on what the estimators were given beyond y and x, which no variant says. */
#ifndef SCCE_REPORT_MODEL_NOTES_H
#define SCCE_REPORT_MODEL_NOTES_H

#include "study/report/naming.h"

/* Start with {0}. */
typedef struct {
    name_array everyone;
    struct model_note {
        const char *words;
        name_array of;
    } * items;
    size_t count;
} model_notes;

/* `who` names the cell's column or rows in the table. */
void model_notes_add(model_notes *notes, table *sheet, const report_options *options,
                     const cell *at, const char *who);

/* A note that does not hold for everyone says for whom it does. */
void model_notes_write(const model_notes *notes, table *sheet);

#endif
