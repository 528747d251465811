/* What a study of study.h holds. */
#ifndef SCCE_API_STUDY_HANDLE_H
#define SCCE_API_STUDY_HANDLE_H

#include "api/handles.h"
#include "study/report/request.h"
#include "study/run/schedule.h"

#include <pthread.h>
#include <scce/study.h>

struct scce_study {
    study *plan; /* NULL if it could not be made */
    const scce_interpreter *caller;
    bool may_run; /* false of one that only draws, or that was stored: its code is never run */
    bool has_own_seed;
    pthread_mutex_t turn;
    study_ledger ledger;
    value_store values; /* it has rows from the first result on, unless only summaries are kept */
    schedule queue;
    uint64_t mark; /* ends each of its packets */
    struct dealt_task {
        uint64_t group, first, end;
    } * dealt; /* and not yet entered */
    size_t dealt_count, dealt_capacity;
    report_request shown;
    remarks said;
    text report;
    problem why;
    text refusal; /* the whole of a message that `why` has the first line of */
};

/* An empty one, which is also left in `made`. NULL if that is, or without memory. */
scce_study *study_handle_create(scce_study **made);

/* Takes over a plan whose ranks are settled, or frees it. False also if it is NULL. */
bool study_handle_adopt(scce_study *handle, study *plan, size_t workers);

/* Makes the values' rows if they are kept and not made yet. The second is for reading them, and
 * marks what is not done. */
bool study_handle_keep_values(scce_study *handle, problem *why);
bool study_handle_show_values(scce_study *handle, problem *why);

/* Takes over the frame. NULL unless it was built. */
scce_table *table_of_frame(frame *sheet, const char *name, bool built, problem *why);

/* Rewrites the commands' --relative-to as relative_to, in place. */
void flags_to_names(char *message);

#endif
