#include "study/run/schedule.h"

#include "study/plan/cost.h"

#include <math.h>
#include <stdlib.h>

struct group_pace {
    double cost, unassigned; /* by the cost model: of one replication, and of all that are left */
    double ratio;            /* of the measured time to that */
};

struct pending_span {
    size_t group;
    uint64_t first, end;
    double cost;
};

static int dearest_last(const void *a, const void *b) {
    const struct pending_span *left = a, *right = b;
    if (left->cost != right->cost)
        return left->cost < right->cost ? -1 : 1;
    return (left->group < right->group) - (left->group > right->group);
}

static void add_unassigned(schedule *queue, size_t group, double seconds) {
    queue->paces[group].unassigned += seconds;
    queue->unassigned += seconds * queue->paces[group].ratio;
}

bool schedule_init(schedule *queue, const study_ledger *ledger, size_t workers, problem *why) {
    const study *plan = ledger->plan;
    *queue = (schedule){.ledger = ledger, .workers = workers};
    queue->paces = ARENA_NEW(&queue->memory, struct group_pace, plan->group_count);
    queue->task = ARENA_NEW(&queue->memory, uint64_t, TASK_HEAD + plan->output_count);
    queue->costs = ARENA_NEW(&queue->memory, double, plan->output_count);
    if (queue->memory.failed || !memory_reserve(&queue->pending, &queue->pending_capacity,
                                                plan->group_count, sizeof *queue->pending))
        return NO_MEMORY(why);
    for (size_t g = 0; g < plan->group_count; g++)
        queue->paces[g].ratio = 1;
    for (size_t which = 0; which < plan->output_count; which++) {
        size_t head = plan->groups[plan->cells[plan->outputs[which].cell].group].head;
        uint64_t missing = plan->share - tally_replications(ledger_tally(ledger, which));
        queue->paces[head].cost += queue->costs[which] = cost_seconds(plan, which);
        add_unassigned(queue, head, queue->costs[which] * (double)missing);
    }
    for (size_t g = 0; g < plan->group_count; g++)
        if (plan->groups[g].head == g)
            queue->pending[queue->pending_count++] =
                (struct pending_span){g, 0, plan->share, queue->paces[g].cost};
    queue->planned = queue->unassigned;
    qsort(queue->pending, queue->pending_count, sizeof *queue->pending, dearest_last);
    return true;
}

void schedule_free(schedule *queue) {
    free(queue->pending);
    arena_free(&queue->memory);
}

/* The floor grows with the workers, so that together they never ask for more than 5,000 tasks a
 * second. */
static double wanted_seconds(const schedule *queue) {
    double workers = (double)queue->workers, shortest = fmax(0.002, workers / 5000);
    return fmax(shortest, fmin(0.3, queue->unassigned / (4 * workers)));
}

/* Finished work is held for half a second, or as long as the floor above needs. That bounds what a
 * kill can lose. */
static double patience_for(double wanted) {
    return fmax(1.5 * wanted, fmin(fmax(3 * wanted, 0.05), 0.5));
}

static size_t cut_task(schedule *queue, struct pending_span *span) {
    const study *plan = queue->ledger->plan;
    uint64_t first = span->first, end = span->end, *task = queue->task;
    size_t length = TASK_HEAD, rows = 0;
    double cost = 0;
    for (size_t g = span->group; g != NOT_FOUND && first < span->end;
         g = plan->groups[g].next_in_family)
        for (size_t i = 0; i < plan->groups[g].output_count; i++) {
            size_t which = plan->groups[g].outputs[i];
            if (ledger_has(queue->ledger, which, first, &end))
                continue;
            task[length++] = which;
            cost += queue->costs[which];
            rows += plan->keeps_values ? plan->outputs[which].rows : 0;
        }
    span->first = end;
    if (length == TASK_HEAD)
        return 0;
    double wanted = wanted_seconds(queue), each = cost * queue->paces[span->group].ratio;
    uint64_t fitting = (uint64_t)fmin(ceil(wanted / each), (double)(end - first));
    span->first = first + smaller(fitting, batch_capacity(rows));
    task[TASK_GROUP] = span->group;
    task[TASK_FIRST] = first;
    task[TASK_COUNT] = span->first - first;
    task[TASK_COST] = (uint64_t)fmin(ceil(1e9 * cost), 0x1p62);
    task[TASK_PATIENCE] = (uint64_t)(1e9 * patience_for(wanted));
    queue->task_seconds = each * (double)task[TASK_COUNT];
    add_unassigned(queue, span->group, -1e-9 * (double)task[TASK_COST] * (double)task[TASK_COUNT]);
    return length;
}

size_t schedule_next(schedule *queue) {
    size_t length = 0;
    while (!length && queue->pending_count) {
        struct pending_span *span = &queue->pending[queue->pending_count - 1];
        length = cut_task(queue, span);
        queue->pending_count -= span->first == span->end;
    }
    return length;
}

bool schedule_settle(schedule *queue, const uint64_t *receipt, size_t length, problem *why) {
    const study *plan = queue->ledger->plan;
    if (length < RECEIPT_HEAD || receipt[RECEIPT_GROUP] >= plan->group_count ||
        !receipt[RECEIPT_COST] || receipt[RECEIPT_FIRST] > receipt[RECEIPT_NEXT] ||
        receipt[RECEIPT_NEXT] > receipt[RECEIPT_END] || receipt[RECEIPT_END] > plan->share)
        return BAD_INPUT(why, "the result of a task does not belong to this study");
    size_t group = receipt[RECEIPT_GROUP];
    uint64_t next = receipt[RECEIPT_NEXT], end = receipt[RECEIPT_END];
    double cost = 1e-9 * (double)receipt[RECEIPT_COST];
    double done = cost * (double)(next - receipt[RECEIPT_FIRST]);
    struct group_pace *pace = &queue->paces[group];
    queue->finished += done;
    if (done > 0) {
        double ratio = 1e-9 * ((double)receipt[RECEIPT_TIME] + 1) / done;
        queue->unassigned += pace->unassigned * (ratio - pace->ratio);
        pace->ratio = ratio;
    }
    if (next == end)
        return true;
    if (!memory_reserve(&queue->pending, &queue->pending_capacity, queue->pending_count + 1,
                        sizeof *queue->pending))
        return NO_MEMORY(why);
    queue->pending[queue->pending_count++] = (struct pending_span){group, next, end, cost};
    add_unassigned(queue, group, cost * (double)(end - next));
    return true;
}
