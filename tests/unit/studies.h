/* What the tests of studies share, on the public header. */
#ifndef SCCE_TESTS_STUDIES_H
#define SCCE_TESTS_STUDIES_H

#include "unit.h"

#include <scce/study.h>
#include <string.h>

static inline scce_study *study_of(const char *source) {
    scce_study *made;
    if (scce_study_create(&made, source, NULL))
        fail_msg("%s", scce_study_error(made));
    return made;
}

static inline void work_through(scce_study *handle) {
    scce_worker *worker = scce_worker_create(handle);
    scce_packet task, result;
    while (!scce_study_deal(handle, &task) && task.length) {
        assert_int_equal(scce_worker_run(worker, &task, &result), SCCE_OK);
        assert_int_equal(scce_study_enter(handle, &result), SCCE_OK);
        scce_packet_free(&task);
        scce_packet_free(&result);
    }
    scce_worker_free(worker);
    assert_true(scce_study_progress(handle) == 1);
}

static inline double number_at(const scce_table *sheet, const char *name, size_t row) {
    const double *numbers = scce_table_numbers(sheet, scce_table_find(sheet, name));
    if (!numbers)
        fail_msg("there are no numbers named %s", name);
    return numbers ? numbers[row] : NAN;
}

static inline bool text_is(const scce_table *sheet, const char *name, size_t row,
                           const char *expected) {
    const char *const *texts = scce_table_texts(sheet, scce_table_find(sheet, name));
    return texts && texts[row] && !strcmp(texts[row], expected);
}

static inline void assert_holds(const char *whole, const char *part) {
    if (!whole || !strstr(whole, part))
        fail_msg("'%s' is not in: %s", part, whole ? whole : "NULL");
}

#endif
