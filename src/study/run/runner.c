#include "study/run/runner.h"

#include "study/ledger/batch.h"

static const double slice_seconds = 0.001;

static bool is_prepared(const runner *engine, const uint64_t *outputs, size_t count) {
    if (!engine->work || engine->work->output_count != count)
        return false;
    for (size_t i = 0; i < count; i++)
        if (engine->work->outputs[i].what != &engine->plan->outputs[outputs[i]])
            return false;
    return true;
}

static bool prepare(runner *engine, size_t group_index, const uint64_t *outputs, size_t count,
                    problem *why) {
    simulation_free(engine->work);
    simulation *work = engine->work =
        simulation_create(engine->plan, group_index, outputs, count, &engine->around, why);
    if (!work)
        return false;
    size_t words = RECEIPT_HEAD + BATCH_HEAD;
    for (size_t i = 0; i < count; i++)
        words += PART_HEAD + work->outputs[i].what->words;
    engine->rows = engine->plan->keeps_values ? work->rows : 0;
    size_t values = engine->rows ? engine->rows * batch_capacity(engine->rows) : 0;
    engine->values = ARENA_NEW(&work->memory, double, values);
    engine->receipt = ARENA_NEW(&work->memory, uint64_t, words + values);
    if (!work->memory.failed)
        return true;
    simulation_free(work);
    engine->work = NULL;
    return NO_MEMORY(why);
}

static bool belongs(const study *plan, const uint64_t *task, size_t length) {
    bool fits = length > TASK_HEAD && task[TASK_GROUP] < plan->group_count &&
                task[TASK_COUNT] <= plan->share &&
                task[TASK_FIRST] <= plan->share - task[TASK_COUNT];
    for (size_t i = TASK_HEAD; fits && i < length; i++)
        fits = task[i] < plan->output_count &&
               plan->cells[plan->outputs[task[i]].cell].group == task[TASK_GROUP];
    return fits;
}

bool runner_start(runner *engine, const uint64_t *task, size_t length, problem *why) {
    if (!belongs(engine->plan, task, length))
        return BAD_INPUT(why, "the task does not belong to this study");
    if (!is_prepared(engine, task + TASK_HEAD, length - TASK_HEAD) &&
        !prepare(engine, task[TASK_GROUP], task + TASK_HEAD, length - TASK_HEAD, why))
        return false;
    memcpy(engine->task, task, sizeof engine->task);
    engine->next = task[TASK_FIRST];
    engine->started = clock_seconds();
    return engine->has_task = true;
}

void runner_free(runner *engine) {
    simulation_free(engine->work);
    engine->work = NULL;
    hash_map_free(&engine->around.noticed);
}

static uint64_t done_count(const runner *engine) {
    return engine->next - engine->task[TASK_FIRST];
}

static uint64_t left_count(const runner *engine) {
    return smaller(engine->task[TASK_COUNT], batch_capacity(engine->rows)) - done_count(engine);
}

bool runner_slice(runner *engine, problem *why) {
    simulation *work = engine->work;
    for (double stop = clock_seconds() + slice_seconds; left_count(engine);) {
        size_t count = smaller(left_count(engine), work->round);
        if (!simulation_run(work, engine->next, count, why))
            return false;
        if (engine->around.watch.happened)
            break;
        memcpy(engine->values + done_count(engine) * engine->rows, work->values,
               count * engine->rows * sizeof(double));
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

static uint64_t *pack_batch(const runner *engine, uint64_t *at) {
    const simulation *work = engine->work;
    size_t count = done_count(engine);
    at[BATCH_FIRST] = engine->task[TASK_FIRST];
    at[BATCH_COUNT] = count;
    at[BATCH_KERNELS] = 1U << kernels_chosen()->id;
    at[BATCH_OUTPUTS] = work->output_count;
    at += BATCH_HEAD;
    for (size_t i = 0, row = 0; i < work->output_count; i++) {
        const output *what = work->outputs[i].what;
        size_t rows = engine->rows ? what->rows : 0;
        at[PART_ID_HIGH] = what->id.high;
        at[PART_ID_LOW] = what->id.low;
        at[PART_WORDS] = what->words;
        at[PART_ROWS] = rows;
        memcpy(at + PART_HEAD, work->outputs[i].tally, what->words * sizeof *at);
        memset(work->outputs[i].tally, 0, what->words * sizeof *at);
        at += PART_HEAD + what->words;
        for (size_t end = row + rows; row < end; row++)
            for (size_t r = 0; r < count; r++)
                memcpy(at++, &engine->values[r * engine->rows + row], sizeof *at);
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
