#include "study/replay/rerun.h"

#include "study/replay/account.h"

#include <inttypes.h>

/* The stored values of the replications that the ranges span. */
typedef struct {
    const study *plan;
    arena memory;
    bool *wanted;
    double **values; /* by output, once it has any: [replication][row] */
    uint64_t first, end;
} excerpt;

static bool take_values(void *context, const stored_stretch *some) {
    excerpt *kept = context;
    size_t rows = kept->plan->outputs[some->output].rows;
    double **values = &kept->values[some->output];
    for (uint64_t index = larger(some->first, kept->first);
         index < smaller(some->first + some->count, kept->end); index++) {
        if (!*values)
            *values = arena_array(&kept->memory, kept->end - kept->first, rows * sizeof(double));
        for (size_t row = 0; *values && row < rows; row++)
            (*values)[(index - kept->first) * rows + row] =
                stretch_value(some, row, index - some->first);
    }
    return !kept->memory.failed;
}

static uint64_t shard_of(const study *plan, uint64_t number) {
    return (number - 1) % plan->origin.shards + 1;
}

static bool check_range(const study_source *source, replication_range range, problem *why) {
    const recipe *origin = &source->plan->origin;
    uint64_t shard = shard_of(source->plan, range.first);
    if (source->is_saved && range.last > origin->replications)
        return BAD_INPUT(why, "--replication: %s has only %" PRIu64, source->path,
                         origin->replications);
    return (origin->shard + origin->shards - shard) % origin->shards <= range.last - range.first ||
           BAD_INPUT(why,
                     "--replication: %" PRIu64 " is in shard %" PRIu64 ", and %s is shard %" PRIu64,
                     range.first, shard, source->path, origin->shard);
}

static bool load_excerpt(const rerun_request *asked, excerpt *kept, problem *why) {
    const study *plan = kept->plan;
    kept->first = UINT64_MAX;
    for (const replication_range *at = asked->ranges; at < asked->ranges + asked->range_count;
         at++) {
        if (!check_range(asked->source, *at, why))
            return false;
        kept->first = smaller(kept->first, (at->first - 1) / plan->origin.shards);
        kept->end = larger(kept->end, (at->last - 1) / plan->origin.shards + 1);
    }
    kept->wanted = ARENA_NEW(&kept->memory, bool, plan->output_count);
    kept->values = ARENA_NEW(&kept->memory, double *, plan->output_count);
    if (kept->memory.failed)
        return NO_MEMORY(why);
    for (size_t c = 0; c < asked->chosen->count; c++)
        for (size_t i = 0; i < asked->chosen->cells[c]->output_count; i++)
            kept->wanted[asked->chosen->cells[c]->outputs[i]] = true;
    return source_load(asked->source, &(stretch_sink){kept->wanted, take_values, kept}, asked->said,
                       why);
}

/* Stands in for the functions, so that a panel is drawn and seeded as for them. */
static bool call_nothing(pile_host *host, const panel_pile *pile, outcome *found, problem *why) {
    (void)host, (void)why;
    for (size_t k = 0; k < pile->count; k++)
        outcome_fail(&found[k], pile->declared, SCCE_NOT_APPLICABLE);
    return true;
}

static void keep_notice(void *context, const failure_notice *notice) {
    *(failure_notice *)context = *notice;
}

static bool find_stored(const rerun_request *asked, const excerpt *kept, uint64_t index,
                        replayed *one, arena *memory) {
    const double **stored = ARENA_NEW(memory, const double *, one->at->output_count);
    for (size_t i = 0; stored && i < one->at->output_count; i++) {
        size_t which = one->at->outputs[i];
        uint64_t until = index + 1;
        if (kept->values[which] && ledger_has(&asked->source->ledger, which, index, &until))
            stored[i] =
                kept->values[which] + (index - kept->first) * kept->plan->outputs[which].rows;
    }
    one->stored = stored;
    return stored != NULL;
}

static bool rerun_one(const rerun_request *asked, const excerpt *kept, const cell *at,
                      uint64_t number, text *out, problem *why) {
    const study *plan = kept->plan;
    uint64_t index = (number - 1) / plan->origin.shards;
    arena memory = {0};
    failure_notice notice = {0};
    pile_host idle = {.estimate = call_nothing};
    run_context around = {.watch = {.asked = asked->should_stop},
                          .host = asked->host ? asked->host : &idle,
                          .on_failure = asked->host ? keep_notice : NULL,
                          .context = &notice};
    replayed one = {.source = asked->source,
                    .at = at,
                    .number = number,
                    .has_run = asked->host || !at->declared.method->estimate,
                    .complaint = notice.words};
    uint64_t *outputs = ARENA_NEW(&memory, uint64_t, at->output_count);
    for (size_t i = 0; outputs && i < at->output_count; i++)
        outputs[i] = at->outputs[i];
    simulation *work = NULL;
    bool done =
        ((outputs && find_stored(asked, kept, index, &one, &memory)) || NO_MEMORY(why)) &&
        (work = simulation_create(plan, at->group, outputs, at->output_count, &around, why)) &&
        simulation_run(work, index, 1, why) &&
        (!around.watch.happened || FAILURE(why, "interrupted"));
    one.work = work;
    if (done) {
        account_check(&one, asked->said);
        (asked->as_csv ? account_write_csv : account_write)(&one, out);
    }
    simulation_free(work);
    hash_map_free(&around.noticed);
    arena_free(&memory);
    return done;
}

bool rerun(const rerun_request *asked, text *out, problem *why) {
    const study *plan = asked->source->plan;
    excerpt kept = {.plan = plan};
    bool done = load_excerpt(asked, &kept, why), is_first = true;
    if (done && asked->as_csv)
        text_put(out, ACCOUNT_COLUMNS);
    for (const replication_range *at = asked->ranges; at < asked->ranges + asked->range_count; at++)
        for (uint64_t number = at->first; done && number <= at->last; number++)
            for (size_t c = 0;
                 done && c < asked->chosen->count && shard_of(plan, number) == plan->origin.shard;
                 c++, is_first = false) {
                text piece = {0};
                done = rerun_one(asked, &kept, asked->chosen->cells[c], number, &piece, why);
                text_print(out, "%s%s", is_first || asked->as_csv ? "" : "\n", text_string(&piece));
                out->failed |= piece.failed;
                text_free(&piece);
                done = done && asked->flush(out, why);
            }
    arena_free(&kept.memory);
    return done;
}
