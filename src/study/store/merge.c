#include "study/store/merge.h"

#include "base/disk.h"
#include "base/path.h"
#include "study/journal/lock.h"
#include "study/plan/extension.h"
#include "study/plan/load.h"
#include "study/plan/ranks.h"
#include "study/store/archive.h"
#include "study/summary/summary.h"

#include <inttypes.h>
#include <unistd.h>

/* Values in memory at once; shards are opened one at a time, however many there are. */
enum { TILE_VALUES = 1 << 22 };

typedef struct {
    arena memory;
    study *plan;
    study_ledger ledger;
    uint64_t shards, entered;
    const char **paths; /* [shard - 1] */
    const char *first_path;
    provenance made_by;
} merger;

static bool adopt(merger *state, const archive *shard, problem *why) {
    recipe whole = shard->finished->origin;
    state->shards = whole.shards;
    whole.shard = whole.shards = 1;
    state->first_path = arena_string(&state->memory, shard->path);
    const provenance *made_by = &shard->results.made_by;
    state->made_by = (provenance){
        arena_string(&state->memory, made_by->mpi),
        made_by->interpreters ? arena_string(&state->memory, made_by->interpreters) : NULL};
    state->paths = ARENA_NEW(&state->memory, const char *, state->shards);
    if (state->memory.failed)
        return NO_MEMORY(why);
    state->plan = study_create(&whole, why);
    return state->plan && ledger_init(&state->ledger, state->plan, why);
}

static bool refuse_uneven(const merger *state, const archive *shard, problem *why) {
    const study *plans[] = {state->plan, shard->finished};
    const char *paths[] = {state->first_path, shard->path};
    problem_set(why, EXIT_BAD_INPUT, "the shards are not equally extended: ");
    for (size_t i = 0; i < COUNT_OF(plans); i++) {
        const cell *extra = study_lost_cell(plans[!i], plans[i]);
        if (plans[i]->origin.replications > plans[!i]->origin.replications)
            problem_append(
                why, "%s was run with %" PRIu64 " replications and %s with %" PRIu64 "; ", paths[i],
                plans[i]->origin.replications, paths[!i], plans[!i]->origin.replications);
        if (extra)
            problem_append(
                why,
                "%s has results that %s lacks, first in [experiment %.100s] at N = %zu, T = %zu; ",
                paths[i], paths[!i], extra->experiment->name, extra->units, extra->periods);
    }
    problem_append(why, "run every shard again with the larger study, which computes only what is "
                        "missing; or with the smaller one and --update");
    return false;
}

static void refuse_other_edition(const study *first, const study *other, problem *why) {
    problem ignored;
    problem_prefix(why, "from that one to this, ");
    if (study_revises(other, first, &ignored))
        problem_append(why, "; after an edit, run every shard again with --update");
}

static bool belongs(const merger *state, const archive *shard, problem *why) {
    const study *first = state->plan, *other = shard->finished;
    problem ignored;
    if (other->origin.shards != state->shards)
        problem_set(why, EXIT_BAD_INPUT, "one is of %" PRIu64 " shards and the other of %" PRIu64,
                    state->shards, other->origin.shards);
    else if (!study_runs_alike(other, first, why) ||
             (!study_keeps_cells(other, first, why) && !study_keeps_cells(first, other, &ignored)))
        refuse_other_edition(first, other, why);
    else if (!study_extends(other, first, why) || !study_extends(first, other, why))
        return refuse_uneven(state, shard, why);
    else if (!hash_equal(study_fingerprint(other), study_fingerprint(first)))
        problem_set(why, EXIT_BAD_INPUT, "their experiments differ in name or order");
    else
        return true;
    return LOCATED(why, "%s does not belong with %s: ", shard->path, state->first_path);
}

static bool enter_shard(merger *state, archive *shard, problem *why) {
    if (shard->journal.plan)
        return BAD_INPUT(why, "%s is not finished; run that shard again", shard->path);
    if (!shard->finished)
        return BAD_INPUT(why, "cannot read %s: there is no such file", shard->path);
    if ((!state->plan && !adopt(state, shard, why)) || !belongs(state, shard, why) ||
        !archive_inspect(shard, why))
        return false;
    if (shard->damaged_count)
        return BAD_INPUT(why, "%s is damaged; run that shard again, which repairs it", shard->path);
    if (!shard->as_planned)
        return BAD_INPUT(why,
                         "%s lacks results that this version of scce keeps; run that shard again",
                         shard->path);

    ranks_copy(state->plan, shard->finished);
    uint64_t number = shard->finished->origin.shard;
    if (state->paths[number - 1])
        return BAD_INPUT(why, "%s and %s are both shard %" PRIu64, state->paths[number - 1],
                         shard->path, number);
    state->paths[number - 1] = arena_string(&state->memory, shard->path);
    for (size_t i = 0, which; i < shard->results.output_count; i++) {
        batch_part part = results_part(&shard->results, i);
        part.first = state->entered;
        if (ledger_enter(&state->ledger, &part, &which) != ENTRY_COUNTED)
            return NO_MEMORY(why);
    }
    state->entered += shard->finished->share;
    return !state->memory.failed || NO_MEMORY(why);
}

static bool check_none_missing(const merger *state, problem *why) {
    enum { MOST_LISTED = 30 };
    size_t missing = 0;
    for (size_t i = 0; i < state->shards; i++) {
        if (state->paths[i])
            continue;
        if (!missing)
            problem_set(why, EXIT_BAD_INPUT, "of %" PRIu64 " shards, these are missing: %zu",
                        state->shards, i + 1);
        else if (missing < MOST_LISTED)
            problem_append(why, ", %zu", i + 1);
        missing++;
    }
    if (missing > MOST_LISTED)
        problem_append(why, " and %zu more", missing - MOST_LISTED);
    return !missing;
}

/* The tile starts at a multiple of the shard count. */
static bool interleave(const merger *state, value_tile tile, double *own, double *whole,
                       problem *why) {
    for (size_t s = 0; s < state->shards && s < tile.count; s++) {
        value_tile part = {tile.row, tile.rows, tile.first / state->shards,
                           (tile.count - s + state->shards - 1) / state->shards};
        results_reader reader;
        bool read =
            results_open(&reader, state->paths[s], why) && results_read(&reader, part, own, why);
        results_close(&reader);
        if (!read)
            return false;
        for (size_t row = 0; row < part.rows; row++)
            for (size_t k = 0; k < part.count; k++)
                whole[row * tile.count + k * state->shards + s] = own[row * part.count + k];
    }
    return true;
}

static bool copy_values(merger *state, results_writer *writer, problem *why) {
    const study *plan = state->plan;
    size_t width = smaller(plan->share, TILE_VALUES / state->shards * state->shards);
    size_t height = smaller(plan->row_count, TILE_VALUES / width);
    double *whole = ARENA_NEW(&state->memory, double, width *height);
    double *own = ARENA_NEW(&state->memory, double, (width / state->shards + 1) * height);
    if (state->memory.failed)
        return NO_MEMORY(why);
    for (size_t row = 0; plan->keeps_values && row < plan->row_count; row += height)
        for (size_t first = 0; first < plan->share; first += width) {
            value_tile tile = {row, smaller(height, plan->row_count - row), first,
                               smaller(width, plan->share - first)};
            if (!interleave(state, tile, own, whole, why) ||
                !results_write(writer, tile, whole, why))
                return false;
        }
    return true;
}

static bool write_merged(merger *state, const char *named, merge_manner manner, remarks *said,
                         problem *why) {
    const char *path = path_target(&state->memory, named);
    if (!path)
        return NO_MEMORY(why);
    output_lock *lock = file_prepare_place(path, why) ? lock_take(path, why) : NULL;
    if (!lock)
        return false;
    archive saved;
    results_writer writer = {0};
    bool opened = archive_open(&saved, named, manner.overwrites, why);
    bool done =
        opened && archive_admits(&saved, state->plan,
                                 manner.updates ? waiver_of_any_edit(false) : (waiver){0}, why);
    problem ignored;
    if (!done)
        problem_append(
            why, "; name another output first, or give --%s",
            opened && archive_admits(&saved, state->plan, waiver_of_any_edit(false), &ignored)
                ? "update"
                : "overwrite");
    done = done && results_begin(&writer, state->plan, path, why) &&
           copy_values(state, &writer, why) && archive_spare(&saved, state->plan, said, why) &&
           results_commit(&writer, &state->ledger, &state->made_by, why);
    if (done)
        unlink(saved.journal_path);
    results_discard(&writer);
    archive_close(&saved);
    lock_release(lock);
    return done;
}

bool merge_shards(const char *path, char *const *inputs, size_t count, merge_manner manner,
                  remarks *said, problem *why) {
    merger state = {0};
    bool done = count || BAD_INPUT(why, "there is nothing to merge");
    for (size_t i = 0; done && i < count; i++) {
        archive shard;
        done = archive_open(&shard, inputs[i], false, why) && enter_shard(&state, &shard, why) &&
               (!file_same(path, inputs[i]) || BAD_INPUT(why, "%s is both output and input", path));
        if (done)
            archive_remark_unchecked(&shard, said);
        archive_close(&shard);
    }
    done = done && check_none_missing(&state, why) && ranks_try(state.plan, why) &&
           write_merged(&state, path, manner, said, why);
    if (done)
        summary_cautions(&state.ledger, said);
    ledger_free(&state.ledger);
    study_free(state.plan);
    arena_free(&state.memory);
    return done;
}
