#include "stored.h"

#include "api/study_handle.h"
#include "study/plan/load.h"
#include "study/store/archive.h"

static bool open_sound(archive *saved, const char *path, problem *why) {
    if (!archive_open(saved, path, false, why)) {
        if (saved->results.file.index.foreign && !saved->results.file.index.flawed)
            problem_set(why, EXIT_BAD_INPUT,
                        "%s is not as scce_mc writes a file. If h5repack has rewritten it, "
                        "read_results and 'scce table' read it",
                        path);
        return false;
    }
    if (!archive_study(saved))
        return BAD_INPUT(why, "cannot read %s: there is no such file", path);
    return archive_inspect(saved, why) &&
           (!saved->damaged_count ||
            BAD_INPUT(why, "%s is damaged; copy it again, or run the study again", path));
}

static bool load(scce_study *handle, archive *saved, const char *path) {
    problem *why = &handle->why;
    const value_sink sink = {value_store_take, &handle->values};
    study *plan = study_create(&archive_study(saved)->origin, why);
    if (plan && !archive_settle_ranks(saved, plan, why)) {
        study_free(plan);
        return false;
    }
    return plan && study_handle_adopt(handle, plan, 1) && study_handle_keep_values(handle, why) &&
           archive_load(saved, &handle->ledger, plan->keeps_values ? &sink : NULL, why) &&
           (!handle->ledger.missing ||
            BAD_INPUT(why, "%s: the study is not finished; 'scce table' shows what it has so far",
                      path));
}

scce_status scce_packages_read(scce_study **made, const char *path) {
    scce_study *handle = study_handle_create(made);
    if (!handle)
        return SCCE_NO_MEMORY;
    archive saved = {0};
    locale_switch entered = locale_enter();
    const char *results = output_of_journal(&handle->said.memory, path);
    bool done = (results || NO_MEMORY(&handle->why)) && open_sound(&saved, results, &handle->why) &&
                load(handle, &saved, path);
    locale_leave(entered);
    archive_close(&saved);
    return done ? SCCE_OK : status_of_problem(&handle->why);
}
