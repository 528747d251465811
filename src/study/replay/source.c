#include "study/replay/source.h"

#include "base/disk.h"
#include "study/plan/cost.h"
#include "study/plan/load.h"
#include "study/plan/ranks.h"
#include "study/report/study_report.h"
#include "study/run/simulation.h"

#include <inttypes.h>

bool source_open_config(study_source *source, const recipe *origin, problem *why) {
    *source = (study_source){.path = origin->path, .plan = study_load(origin, why)};
    return source->plan && cost_check_memory(source->plan, why);
}

bool source_open(study_source *source, const recipe *origin, problem *why) {
    arena memory = {0};
    const char *meant = output_meant(&memory, origin->path);
    *source = (study_source){.path = origin->path, .is_saved = true};
    bool opened = memory.failed ? NO_MEMORY(why)
                  : meant       ? archive_open(&source->saved, meant, false, why)
                                : source_open_config(source, origin, why);
    arena_free(&memory);
    if (!opened || !source->is_saved)
        return opened;
    source->plan = archive_study(&source->saved);
    if (!source->plan)
        return BAD_INPUT(why, "%s is torn or corrupt where it names its study",
                         source->saved.journal_path);
    if (origin->has_seed && origin->seed != source->plan->origin.seed)
        return BAD_INPUT(why, "--seed: %s was run with the seed %" PRIu64, origin->path,
                         source->plan->origin.seed);
    return cost_check_memory(source->plan, why);
}

void source_close(study_source *source) {
    ledger_free(&source->ledger);
    if (!source->is_saved)
        study_free(source->plan);
    archive_close(&source->saved);
}

typedef struct {
    const study *plan;
    const stretch_sink *sink;
} relay;

/* A tile has all the rows of one output. */
static bool pass_on(void *state, value_tile tile, const void *values, problem *why) {
    const relay *to = state;
    size_t low = 0, high = to->plan->output_count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(to->plan->outputs[middle].first_row > tile.row ? &high : &low) = middle;
    }
    return !to->sink->wanted[low] ||
           to->sink->take(to->sink->state,
                          &(stored_stretch){low, tile.first, tile.count, values}) ||
           NO_MEMORY(why);
}

bool source_load(study_source *source, const stretch_sink *sink, remarks *said, problem *why) {
    archive *saved = &source->saved;
    if (!archive_inspect(saved, why) || !archive_settle_ranks(saved, source->plan, why) ||
        !ledger_init(&source->ledger, source->plan, why) ||
        !archive_load(saved, &source->ledger, &(value_sink){pass_on, &(relay){source->plan, sink}},
                      why))
        return false;
    text partial = {0};
    if (saved->damaged_count)
        REMARK(said, REMARK_WARNING,
               "%s is damaged in the replications of %zu output%s, which are left out; running "
               "the study again repairs it",
               saved->path, saved->damaged_count, plural(saved->damaged_count));
    else if (source->is_saved && report_partial(&source->ledger, &partial))
        remarks_add(said, REMARK_DATA, text_string(&partial));
    text_free(&partial);
    return true;
}

static bool recompute_one(const study_source *source, simulation *work, uint64_t index,
                          const stretch_sink *sink, problem *why) {
    bool has_run = false;
    for (const simulated_output *out = work->outputs; out < work->outputs + work->output_count;
         out++) {
        size_t which = (size_t)(out->what - source->plan->outputs);
        uint64_t until = index + 1;
        if (!ledger_has(&source->ledger, which, index, &until))
            continue;
        if (!has_run && !simulation_run(work, index, 1, why))
            return false;
        has_run = true;
        if (!sink->take(sink->state,
                        &(stored_stretch){which, index, 1, work->values + out->first_row}))
            return NO_MEMORY(why);
    }
    return true;
}

bool source_recompute(const study_source *source, const stretch_sink *sink, problem *why) {
    const study *plan = source->plan;
    arena memory = {0};
    uint64_t *outputs = ARENA_NEW(&memory, uint64_t, plan->output_count);
    bool done = outputs || NO_MEMORY(why);
    for (size_t g = 0; done && g < plan->group_count; g++) {
        size_t count = 0;
        uint64_t end = 0;
        for (size_t i = 0; i < plan->groups[g].output_count; i++) {
            size_t which = plan->groups[g].outputs[i];
            const span_set *saved = &source->ledger.done[which];
            if (sink->wanted[which] && saved->count) {
                outputs[count++] = which;
                end = larger(end, saved->spans[saved->count - 1].end);
            }
        }
        run_context around = {0};
        simulation *work = count ? simulation_create(plan, g, outputs, count, &around, why) : NULL;
        done = work || !count;
        for (uint64_t index = 0; done && index < end; index++)
            done = recompute_one(source, work, index, sink, why);
        simulation_free(work);
    }
    arena_free(&memory);
    return done;
}
