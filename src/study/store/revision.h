/* What an edited study keeps of the saved work, what it computes and what it drops, in words. */
#ifndef SCCE_STORE_REVISION_H
#define SCCE_STORE_REVISION_H

#include "study/store/archive.h"

/* In these, the ledger holds what the archive gave it. */

/* A table with a row for each cell, or for a whole experiment whose cells fare alike. */
void revision_list(const archive *saved, const study_ledger *ledger, text *out);

/* One remark, if anything is dropped. It is a warning if nothing is kept. */
void revision_remark(const archive *saved, const study_ledger *ledger, remarks *said);

#endif
