/* mpirun -np 2 master CONFIG OUTPUT: the real master against a worker that answers each task at
 * once, with a batch of the right size. Prints the master's rate as JSON. */
#include "base/clock.h"
#include "cli/program.h"
#include "study/cluster/mail.h"
#include "study/cluster/roles.h"
#include "study/plan/load.h"
#include "study/store/session.h"

#include <math.h>
#include <stdlib.h>

static void answer(const study *plan, const letter *task) {
    size_t count = task->words[TASK_COUNT], length = RECEIPT_HEAD + BATCH_HEAD;
    for (size_t i = TASK_HEAD; i < task->length; i++) {
        const output *what = &plan->outputs[task->words[i]];
        length += PART_HEAD + what->words + plan->keeps_values * what->rows * count;
    }
    uint64_t *receipt = calloc(length, sizeof *receipt);
    if (!receipt)
        abort();
    uint64_t *batch = receipt + RECEIPT_HEAD, *part = batch + BATCH_HEAD;
    receipt[RECEIPT_GROUP] = task->words[TASK_GROUP];
    receipt[RECEIPT_FIRST] = task->words[TASK_FIRST];
    receipt[RECEIPT_NEXT] = receipt[RECEIPT_END] = task->words[TASK_FIRST] + count;
    receipt[RECEIPT_COST] = task->words[TASK_COST];
    receipt[RECEIPT_TIME] = task->words[TASK_COST] * count;
    batch[BATCH_FIRST] = task->words[TASK_FIRST];
    batch[BATCH_COUNT] = count;
    for (size_t i = TASK_HEAD; i < task->length; i++) {
        const output *what = &plan->outputs[task->words[i]];
        uint64_t head[] = {what->id.high, what->id.low, what->words,
                           plan->keeps_values * what->rows, count};
        memcpy(part, head, sizeof head);
        part += PART_HEAD + what->words + head[PART_ROWS] * count;
    }
    mail_send(MASTER, MAIL_RECEIPT, receipt, length * sizeof *receipt);
    free(receipt);
}

static void pretend_to_work(const study *plan) {
    for (letter got = {0}; got.tag != MAIL_LEAVE; mail_unsent()) {
        if (!mail_receive(&got))
            continue;
        if (got.tag == MAIL_TASK)
            answer(plan, &got);
        if (got.tag == MAIL_STOP)
            mail_send(MASTER, MAIL_BYE, NULL, 0);
        free(got.words);
    }
}

typedef struct {
    session run;
    double tasks;
} counter;

static bool save(void *context, uint64_t *batch, size_t length, problem *why) {
    counter *count = context;
    count->tasks++;
    return session_save(&count->run, batch, length, why);
}

static bool time_master(study *plan, const char *path, text *out, problem *why) {
    counter count = {.run = {.plan = plan, .path = path, .overwrites = true}};
    session *run = &count.run;
    bool fine = session_lock(run, why) && session_load(run, why) && session_begin(run, why);
    double start = clock_seconds();
    fine = fine &&
           master_run(&(run_job){.ledger = &run->ledger, .save = save, .context = &count}, true,
                      why) &&
           session_pause(run, why);
    text_print(out, "{\"tasks\": %g, \"seconds\": %g, \"bytes\": %g}\n", count.tasks,
               clock_seconds() - start, (double)run->journal.end);
    session_close(run);
    return fine;
}

int main(int argc, char **argv) {
    problem why = {EXIT_BAD_INPUT, "usage: mpirun -np 2 master CONFIG OUTPUT"};
    text out = {0};
    bool fine = program_start("master", &why);
    mail_open(&argc, &argv);
    study *plan = fine && argc == 3 && mail_ranks() == 2
                      ? study_load(&(recipe){.path = argv[1], .shard = 1, .shards = 1}, &why)
                      : NULL;
    if (plan && mail_rank() == MASTER) {
        fine = time_master(plan, argv[2], &out, &why);
        master_dismiss();
    } else if (plan) {
        pretend_to_work(plan);
    }
    mail_close();
    fine &= plan != NULL;
    study_free(plan);
    return program_finish(fine, &out, &why);
}
