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
};

/* Makes the values' rows if they are kept and not made yet. */
bool study_handle_keep_values(scce_study *handle, problem *why);

#endif
