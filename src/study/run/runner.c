#include "study/run/runner.h"

#include "study/ledger/batch.h"

static const double slice_seconds = 0.001;

static bool prepare(runner *engine, const uint64_t *outputs, size_t count, problem *why) {
    family *work = &engine->work;
    family_free(work);
    bool made = family_init(work, engine->plan, outputs, count, &engine->around, why);
    size_t words = RECEIPT_HEAD + BATCH_HEAD;
    for (size_t i = 0; i < count; i++)
        words += PART_HEAD + engine->plan->outputs[outputs[i]].words;
    engine->rows = engine->plan->keeps_values ? work->rows : 0;
    size_t values = engine->rows ? engine->rows * batch_capacity(engine->rows) : 0;
    engine->values = ARENA_NEW(&work->memory, double, values);
    engine->receipt = ARENA_NEW(&work->memory, uint64_t, words + values);
    made = made && (!work->memory.failed || NO_MEMORY(why));
    if (!made)
        family_free(work);
    return made;
}

static bool belongs(const study *plan, const uint64_t *task, size_t length) {
    bool fits = length > TASK_HEAD && task[TASK_GROUP] < plan->group_count &&
                task[TASK_COUNT] <= plan->share &&
                task[TASK_FIRST] <= plan->share - task[TASK_COUNT];
    for (size_t i = TASK_HEAD; fits && i < length; i++)
        fits =
            task[i] < plan->output_count &&
            plan->groups[plan->cells[plan->outputs[task[i]].cell].group].head == task[TASK_GROUP];
    return fits;
}

bool runner_start(runner *engine, const uint64_t *task, size_t length, problem *why) {
    if (!belongs(engine->plan, task, length))
        return BAD_INPUT(why, "the task does not belong to this study");
    if (!family_has(&engine->work, task + TASK_HEAD, length - TASK_HEAD) &&
        !prepare(engine, task + TASK_HEAD, length - TASK_HEAD, why))
        return false;
    memcpy(engine->task, task, sizeof engine->task);
    engine->next = task[TASK_FIRST];
    engine->started = clock_seconds();
    return engine->has_task = true;
}

void runner_free(runner *engine) {
    family_free(&engine->work);
    hash_map_free(&engine->around.noticed);
}

static uint64_t done_count(const runner *engine) {
    return engine->next - engine->task[TASK_FIRST];
}

static uint64_t left_count(const runner *engine) {
    return smaller(engine->task[TASK_COUNT], batch_capacity(engine->rows)) - done_count(engine);
}

bool runner_slice(runner *engine, problem *why) {
    for (double stop = clock_seconds() + slice_seconds; left_count(engine);) {
        size_t count = smaller(left_count(engine), family_round(&engine->work));
        double *values = engine->rows ? engine->values + done_count(engine) * engine->rows : NULL;
        if (!family_run(&engine->work, engine->next, count, values, why))
            return false;
        if (engine->around.watch.happened)
            break;
        engine->next += count;
        if (clock_seconds() > stop)
            break;
    }
    return true;
}

bool runner_due(const runner *engine) {
    return !left_count(engine) || engine->around.watch.happened ||
           1e9 * (clock_seconds() - engine->started) > (double)engine->task[TASK_PATIENCE];
}

/* Its values start in that row of the engine's. */
static uint64_t *pack_part(const runner *engine, const simulated_output *out, size_t row,
                           uint64_t *at) {
    const output *what = out->what;
    size_t rows = engine->rows ? what->rows : 0, count = done_count(engine);
    at[PART_ID_HIGH] = what->id.high;
    at[PART_ID_LOW] = what->id.low;
    at[PART_WORDS] = what->words;
    at[PART_ROWS] = rows;
    memcpy(at + PART_HEAD, out->tally, what->words * sizeof *at);
    memset(out->tally, 0, what->words * sizeof *at);
    at += PART_HEAD + what->words;
    for (size_t end = row + rows; row < end; row++)
        for (size_t r = 0; r < count; r++)
            memcpy(at++, &engine->values[r * engine->rows + row], sizeof *at);
    return at;
}

static uint64_t *pack_batch(const runner *engine, uint64_t *at) {
    const family *all = &engine->work;
    at[BATCH_FIRST] = engine->task[TASK_FIRST];
    at[BATCH_COUNT] = done_count(engine);
    at[BATCH_KERNELS] = 1U << kernels_chosen()->id;
    at[BATCH_OUTPUTS] = all->output_count;
    at += BATCH_HEAD;
    for (size_t m = 0, row = 0; m < all->count; row += all->members[m++]->rows)
        for (size_t i = 0; i < all->members[m]->output_count; i++) {
            const simulated_output *out = &all->members[m]->outputs[i];
            at = pack_part(engine, out, row + out->first_row, at);
        }
    return at;
}

size_t runner_pack(runner *engine) {
    uint64_t *receipt = engine->receipt, *end = receipt + RECEIPT_HEAD;
    receipt[RECEIPT_GROUP] = engine->task[TASK_GROUP];
    receipt[RECEIPT_FIRST] = engine->task[TASK_FIRST];
    receipt[RECEIPT_NEXT] = engine->next;
    receipt[RECEIPT_END] = engine->task[TASK_FIRST] + engine->task[TASK_COUNT];
    receipt[RECEIPT_COST] = engine->task[TASK_COST];
    receipt[RECEIPT_TIME] = (uint64_t)(1e9 * (clock_seconds() - engine->started));
    engine->has_task = false;
    return (size_t)((done_count(engine) ? pack_batch(engine, end) : end) - receipt);
}
