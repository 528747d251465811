#include "study/child/process.h"

#include "base/disk.h"
#include "study/child/descriptors.h"
#include "study/child/environment.h"
#include "study/child/keeper.h"
#include "study/child/scripts.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

enum { TICK_MILLISECONDS = 20, PARTING_MILLISECONDS = 1000 };

static bool open_ends(child_process *child, const own_function *function, int *theirs) {
    int *ours = child->ends;
    const char *script = serving_script(function->language);
    ours[FD_DESK] = descriptor_in_memory(function->code.bytes, function->code.length);
    theirs[FD_SCRIPT] = descriptor_in_memory(script, strlen(script));
    return ours[FD_DESK] >= 0 && theirs[FD_SCRIPT] >= 0 &&
           descriptor_pipe(&child->request_reader, &ours[FD_REQUESTS]) &&
           descriptor_pipe(&ours[FD_REPLIES], &theirs[FD_REPLIES]) &&
           descriptor_pipe(&ours[FD_BELL], &theirs[FD_BELL]) &&
           descriptor_sockets(&theirs[FD_LIFELINE], &ours[FD_LIFELINE]) &&
           (theirs[FD_DESK] = descriptor_set_aside(dup(ours[FD_DESK]))) >= 0 &&
           (theirs[FD_REQUESTS] = descriptor_set_aside(dup(child->request_reader))) >= 0 &&
           fcntl(ours[FD_REPLIES], F_SETFL, O_NONBLOCK) == 0;
}

/* A fork would be unsafe under MPI. What the function prints goes to our standard error, and it
 * starts with our signals blocked, since a scheduler may send them to every process of the job. */
static int spawn_keeper(child_process *child, function_language language, const int *theirs,
                        char *const *environment) {
    char *const words[] = {KEEPER_NAME, (char[]){(char)('0' + language), '\0'}, NULL};
    posix_spawn_file_actions_t moves;
    posix_spawnattr_t manner;
    sigset_t blocked;
    sigfillset(&blocked);
    posix_spawnattr_init(&manner);
    posix_spawnattr_setsigmask(&manner, &blocked);
    posix_spawnattr_setflags(&manner, POSIX_SPAWN_SETSIGMASK);
    posix_spawn_file_actions_init(&moves);
    posix_spawn_file_actions_addopen(&moves, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&moves, STDERR_FILENO, STDOUT_FILENO);
    for (int number = FD_REQUESTS; number < FD_END; number++)
        posix_spawn_file_actions_adddup2(&moves, theirs[number], number);
    int error = posix_spawn(&child->keeper, "/proc/self/exe", &moves, &manner, words, environment);
    posix_spawn_file_actions_destroy(&moves);
    posix_spawnattr_destroy(&manner);
    return error;
}

bool child_start(child_process *child, const study *plan, const own_function *function,
                 const nursery *place, problem *why) {
    arena memory = {0};
    int theirs[FD_END] = {0};
    *child = (child_process){.is_busy = true};
    int error = open_ends(child, function, theirs) ? 0 : errno;
    if (!error && place) {
        error = nursery_request(place, function, theirs);
    } else if (!error) {
        char **environment = child_environment(environ, function, plan->origin.path, &memory);
        error = environment ? spawn_keeper(child, function->language, theirs, environment) : ENOMEM;
    }
    descriptors_close(theirs, FD_END);
    arena_free(&memory);
    child->is_started = !error;
    if (!error)
        return true;
    child->keeper = 0;
    child_end(child);
    return FAILURE(why, "cannot start a process for %s: %s", function->method.name,
                   strerror(error));
}

static void unmap_desk(child_process *child) {
    if (child->desk)
        munmap(child->desk, child->desk_size);
    child->desk = NULL;
    child->desk_size = 0;
}

/* A mapping spares the kernel a search for each page that is written. */
char *child_desk(child_process *child, size_t size, problem *why) {
    if (size <= child->desk_size)
        return child->desk;
    unmap_desk(child);
    int error = descriptor_reserve(child->ends[FD_DESK], size);
    void *mapped =
        error ? MAP_FAILED
              : mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, child->ends[FD_DESK], 0);
    if (mapped == MAP_FAILED) {
        (void)FAILURE(why, "cannot pass panels to a function: %s", strerror(error ? error : errno));
        return NULL;
    }
    child->desk_size = size;
    return child->desk = mapped;
}

bool child_request(child_process *child, problem *why) {
    child->is_busy = true;
    return file_write_all(child->ends[FD_REQUESTS], "r", 1) ||
           FAILURE(why, "cannot pass panels to a function: %s", strerror(errno));
}

/* True if it rang, or if the child is gone. */
static bool hear_bell(child_process *child, int milliseconds) {
    struct pollfd bell = {child->ends[FD_BELL], POLLIN, 0};
    char rings[64];
    if (poll(&bell, 1, milliseconds) <= 0)
        return false;
    ssize_t count = read(bell.fd, rings, sizeof rings);
    child->has_ended |= count == 0;
    return count >= 0;
}

static void receive(child_process *child) {
    char piece[1 << 14];
    for (ssize_t got; (got = read(child->ends[FD_REPLIES], piece, sizeof piece)) > 0;)
        text_add(&child->received, piece, (size_t)got);
}

/* A reply that makes no sense means that the function wrote over its process, or on our pipe. */
static bool take_reply(child_process *child, child_reply *reply) {
    double head[REPLY_HEAD];
    size_t left = child->received.length - child->taken;
    if (left < sizeof head)
        return false;
    const char *next = child->received.bytes + child->taken;
    memcpy(head, next, sizeof head);
    if (!(head[REPLY_VALUES] >= 0 &&
          head[REPLY_VALUES] <= (double)sizeof reply->values / sizeof(double) &&
          head[REPLY_TEXT_BYTES] >= 0 && head[REPLY_TEXT_BYTES] <= LONGEST_REPLY_TEXT)) {
        child->has_ended = true;
        return false;
    }
    size_t values = (size_t)head[REPLY_VALUES] * sizeof(double),
           words = (size_t)head[REPLY_TEXT_BYTES];
    if (left < sizeof head + values + words)
        return false;
    reply->failed = head[REPLY_FAILED] != 0;
    reply->count = values / sizeof(double);
    memcpy(reply->values, next + sizeof head, values);
    memcpy(reply->words, next + sizeof head + values, words);
    reply->words[words] = '\0';
    child->taken += sizeof head + values + words;
    if (child->taken == child->received.length) {
        text_clear(&child->received);
        child->taken = 0;
    }
    return true;
}

/* Time in which we were suspended ourselves does not count against the call. */
child_event child_await(child_process *child, double timeout, interruption *watch,
                        child_reply *reply) {
    for (double waited = 0, last = clock_seconds(); !take_reply(child, reply);) {
        child_event end = interruption_check(watch)                    ? CHILD_INTERRUPTED
                          : child->has_ended || child->received.failed ? CHILD_DIED
                          : waited > timeout                           ? CHILD_TIMED_OUT
                                                                       : CHILD_REPLIED;
        if (end != CHILD_REPLIED) {
            child->is_busy = true;
            child_end(child);
            return end;
        }
        child->is_busy &= !hear_bell(child, TICK_MILLISECONDS);
        double now = clock_seconds();
        waited += fmin(now - last, 1);
        last = now;
        receive(child);
    }
    return CHILD_REPLIED;
}

/* Makes the keeper end the function, and waits until both are gone. One that says nothing was
 * killed itself. */
static int cut_lifeline(int lifeline) {
    unsigned char status = 128 + SIGKILL;
    shutdown(lifeline, SHUT_WR);
    for (ssize_t got; (got = read(lifeline, &status, 1)) > 0 || (got < 0 && errno == EINTR);)
        continue;
    return status;
}

void child_end(child_process *child) {
    descriptors_close(&child->ends[FD_REQUESTS], 1);
    while (child->is_started && !child->is_busy && !child->has_ended &&
           hear_bell(child, PARTING_MILLISECONDS))
        continue;
    int status = child->is_started ? cut_lifeline(child->ends[FD_LIFELINE]) : 0;
    descriptors_close(child->ends, FD_END);
    descriptors_close(&child->request_reader, 1);
    while (child->keeper && waitpid(child->keeper, NULL, 0) < 0 && errno == EINTR)
        continue;
    text_free(&child->received);
    unmap_desk(child);
    *child = (child_process){.status = status};
}
