#include "study/cluster/mail.h"
#include "study/cluster/roles.h"

#include <stdlib.h>

static void assign(size_t worker, const uint64_t *task, size_t length) {
    mail_send(worker + 1, MAIL_TASK, task, length * sizeof *task);
}

static void tell_all(mail_tag tag) {
    for (size_t rank = 1; rank < mail_ranks(); rank++)
        mail_send(rank, tag, NULL, 0);
}

static void halt(void) {
    tell_all(MAIL_STOP);
}

static void take_letter(director *run, const letter *got) {
    if (got->tag == MAIL_RECEIPT) {
        director_take_receipt(run, got->peer - 1, got->words, got->length);
    } else if (got->tag == MAIL_NOTICE) {
        director_take_notice(run, (const failure_notice *)got->words);
    } else if (got->length) {
        problem cause;
        memcpy(&cause, got->words, sizeof cause);
        problem_prefix(&cause, "rank %zu: ", got->peer);
        director_release(run, &cause);
    } else {
        director_release(run, NULL);
    }
}

/* Takes only so many letters, so that a flood cannot delay a stop. */
static bool listen_to_workers(director *run) {
    size_t taken = 0;
    for (letter got; taken < 256 && mail_receive(&got); taken++) {
        take_letter(run, &got);
        free(got.words);
    }
    mail_unsent();
    return taken > 0;
}

static bool start_workers(const study *plan, problem *why) {
    arena memory = {0};
    size_t length, path_words = strlen(plan->origin.path) / sizeof(uint64_t) + 1;
    const uint64_t *packed = recipe_pack(&plan->origin, &memory, &length);
    uint64_t *words = ARENA_NEW(&memory, uint64_t, 2 + path_words + plan->cell_count + length),
             *at = words;
    bool made = !memory.failed;
    if (made) {
        *at++ = path_words;
        at = (uint64_t *)memcpy(at, plan->origin.path, strlen(plan->origin.path)) + path_words;
        *at++ = plan->cell_count;
        for (size_t c = 0; c < plan->cell_count; c++)
            *at++ = plan->cells[c].rank;
        at = (uint64_t *)memcpy(at, packed, length * sizeof *at) + length;
    }
    for (size_t rank = 1; made && rank < mail_ranks(); rank++) {
        mail_send(rank, MAIL_START, words, (size_t)(at - words) * sizeof *words);
        for (unsigned naps = 0; mail_unsent() > (length < 1 << 17 ? 64 : 4);)
            clock_nap(&naps);
    }
    arena_free(&memory);
    return made || NO_MEMORY(why);
}

bool master_run(const run_job *job, bool only_deals, problem *why) {
    const crew workers = {mail_ranks() - 1, only_deals, assign, halt, listen_to_workers};
    return start_workers(job->ledger->plan, why) && director_run(job, &workers, why);
}

void master_dismiss(void) {
    tell_all(MAIL_LEAVE);
}
