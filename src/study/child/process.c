/* NOLINTNEXTLINE(bugprone-reserved-identifier): glibc's switch for pipe2 and environ */
#define _GNU_SOURCE
#include "study/child/process.h"

#include "base/disk.h"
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
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum { TICK_MILLISECONDS = 20, PARTING_MILLISECONDS = 1000 };

/* Above the numbers that the child's are moved to. */
static int set_aside(int descriptor) {
    int moved = descriptor < 0 ? -1 : fcntl(descriptor, F_DUPFD_CLOEXEC, FD_END);
    if (descriptor >= 0)
        close(descriptor);
    return moved;
}

/* Older C libraries lack the function, and older kernels the call. */
static int memory_file(const char *bytes, size_t length) {
    int made = (int)syscall(SYS_memfd_create, "scce", 0U);
    FILE *fallback = made < 0 ? tmpfile() : NULL;
    if (fallback) {
        made = dup(fileno(fallback));
        fclose(fallback);
    }
    made = set_aside(made);
    if (made < 0 || file_write_all(made, bytes, length))
        return made;
    close(made);
    return -1;
}

static bool open_pipe(int *reader, int *writer) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    *reader = set_aside(ends[0]);
    *writer = set_aside(ends[1]);
    return *reader >= 0 && *writer >= 0;
}

static bool open_ends(child_process *child, const own_function *function, int *theirs) {
    int *ours = child->ends;
    const char *script = serving_script(function->language);
    ours[FD_DESK] = memory_file(function->code.bytes, function->code.length);
    theirs[FD_SCRIPT] = memory_file(script, strlen(script));
    return ours[FD_DESK] >= 0 && theirs[FD_SCRIPT] >= 0 &&
           open_pipe(&child->request_reader, &ours[FD_REQUESTS]) &&
           open_pipe(&ours[FD_REPLIES], &theirs[FD_REPLIES]) &&
           open_pipe(&ours[FD_BELL], &theirs[FD_BELL]) &&
           open_pipe(&theirs[FD_LIFELINE], &ours[FD_LIFELINE]) &&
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
        posix_spawn_file_actions_adddup2(&moves,
                                         number == FD_REQUESTS ? child->request_reader
                                         : number == FD_DESK   ? child->ends[FD_DESK]
                                                               : theirs[number],
                                         number);
    int error = posix_spawn(&child->keeper, "/proc/self/exe", &moves, &manner, words, environment);
    posix_spawn_file_actions_destroy(&moves);
    posix_spawnattr_destroy(&manner);
    return error;
}

static void close_all(int *descriptors, size_t count) {
    for (size_t k = 0; k < count; k++) {
        if (descriptors[k] >= FD_END)
            close(descriptors[k]);
        descriptors[k] = 0;
    }
}

bool child_start(child_process *child, const own_function *function, const char *path,
                 problem *why) {
    arena memory = {0};
    int theirs[FD_END] = {0};
    char **environment = child_environment(environ, function->symbol, path, &memory);
    *child = (child_process){.is_busy = true};
    int error = !environment ? ENOMEM
                : !open_ends(child, function, theirs)
                    ? errno
                    : spawn_keeper(child, function->language, theirs, environment);
    close_all(theirs, FD_END);
    arena_free(&memory);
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
    int error = EINTR;
    while (error == EINTR)
        error = posix_fallocate(child->ends[FD_DESK], 0, (off_t)size);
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

void child_end(child_process *child) {
    int status = 0;
    close_all(&child->ends[FD_REQUESTS], 1);
    while (child->keeper && !child->is_busy && !child->has_ended &&
           hear_bell(child, PARTING_MILLISECONDS))
        continue;
    close_all(child->ends, FD_END);
    close_all(&child->request_reader, 1);
    while (child->keeper && waitpid(child->keeper, &status, 0) < 0 && errno == EINTR)
        continue;
    text_free(&child->received);
    unmap_desk(child);
    *child = (child_process){.status = WIFSIGNALED(status) ? 128 + WTERMSIG(status)
                                                           : WEXITSTATUS(status)};
}
