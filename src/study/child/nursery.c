#include "study/child/nursery.h"

#include "study/child/descriptors.h"
#include "study/child/environment.h"
#include "study/child/keeper.h"
#include "study/child/scripts.h"
#include "study/plan/given.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

enum { ENDS_BYTES = (FD_END - FD_REQUESTS) * sizeof(int) };

/* A function's number, and its child's descriptors. */
typedef struct {
    size_t function;
    struct iovec body;
    struct msghdr message;
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(ENDS_BYTES)];
} request;

static void request_init(request *asked, size_t function) {
    *asked = (request){function, {&asked->function, sizeof asked->function}, {0}, ""};
    asked->message = (struct msghdr){.msg_iov = &asked->body,
                                     .msg_iovlen = 1,
                                     .msg_control = asked->control,
                                     .msg_controllen = sizeof asked->control};
}

int nursery_request(const nursery *place, const own_function *function, const int *ends) {
    request asked;
    request_init(&asked, (size_t)(function - place->plan->catalog.functions));
    struct cmsghdr *head = CMSG_FIRSTHDR(&asked.message);
    *head = (struct cmsghdr){
        .cmsg_len = CMSG_LEN(ENDS_BYTES), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS};
    memcpy(CMSG_DATA(head), ends + FD_REQUESTS, ENDS_BYTES);
    return sendmsg(place->socket, &asked.message, MSG_NOSIGNAL) < 0 ? errno : 0;
}

/* False once the caller has closed the nursery, or is gone. */
static bool receive(int socket, size_t *function, int *ends) {
    request asked;
    request_init(&asked, 0);
    if (recvmsg(socket, &asked.message, 0) != sizeof asked.function)
        return false;
    struct cmsghdr *head = CMSG_FIRSTHDR(&asked.message);
    if (!head || head->cmsg_len != CMSG_LEN(ENDS_BYTES))
        return false;
    memcpy(ends + FD_REQUESTS, CMSG_DATA(head), ENDS_BYTES);
    *function = asked.function;
    return true;
}

typedef struct {
    const study *plan;
    const scce_interpreter *caller;
    const own_function *function;
    const int *ends;
} ward;

/* The caller's functions are the recipe's first attachments. */
static size_t given_number(const study *plan, const own_function *function) {
    size_t number = 0;
    while (plan->origin.attachments[number].bytes != function->code.bytes)
        number++;
    return number;
}

static void serve_given(const void *context) {
    const ward *own = context;
    if (own->caller->in_child)
        own->caller->in_child();
    own->caller->serve(own->caller->context, given_number(own->plan, own->function),
                       serving_script(own->function->language), own->ends + FD_REQUESTS);
}

/* A function from a file runs with the caller's own interpreter, unless the user chose one. */
static void suggest_interpreter(const scce_interpreter *caller) {
    if (caller && caller->program && *caller->program)
        setenv(caller->is_r ? "SCCE_RSCRIPT" : "SCCE_PYTHON", caller->program, 0);
}

/* A function that was given keeps the caller's descriptors, so its own stay where they arrived. */
static _Noreturn void become_keeper(const ward *own, int *ends) {
    arena memory = {0};
    char **environment = child_environment(environ, own->function, own->plan->origin.path, &memory);
    if (!environment)
        keeper_vanish();
    environ = environment;
    if (function_is_given(own->function))
        keeper_run(ends[FD_LIFELINE], serve_given, own);
    for (int number = FD_REQUESTS; number < FD_END; number++)
        ends[number] = descriptor_set_aside(ends[number]);
    for (int number = FD_REQUESTS; number < FD_END; number++) {
        dup2(ends[number], number);
        close(ends[number]);
    }
    keeper_run_file(own->function->language);
}

/* What a function prints goes to the caller's standard error. */
static _Noreturn void attend(int socket, const study *plan, const scce_interpreter *caller) {
    setsid();
    signal(SIGCHLD, SIG_IGN);
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    suggest_interpreter(caller);
    int ends[FD_END] = {0};
    for (size_t function; receive(socket, &function, ends); descriptors_close(ends, FD_END))
        if (fork() == 0) {
            close(socket);
            become_keeper(&(ward){plan, caller, &plan->catalog.functions[function], ends}, ends);
        }
    close(socket);
    wait(NULL);
    keeper_vanish();
}

bool nursery_open(nursery *place, const study *plan, const scce_interpreter *caller, problem *why) {
    int ends[2];
    if (!descriptor_sockets(&ends[0], &ends[1]))
        return FAILURE(why, "cannot start a process for functions: %s", strerror(errno));
    fflush(NULL);
    if (caller && caller->before_fork)
        caller->before_fork();
    pid_t process = fork();
    int error = errno;
    close(ends[process != 0]);
    if (process == 0)
        attend(ends[1], plan, caller);
    if (caller && caller->in_parent)
        caller->in_parent();
    if (process < 0) {
        close(ends[0]);
        return FAILURE(why, "cannot start a process for functions: %s", strerror(error));
    }
    *place = (nursery){plan, process, ends[0]};
    return true;
}

void nursery_close(nursery *place) {
    if (!place->process)
        return;
    shutdown(place->socket, SHUT_RDWR);
    close(place->socket);
    while (waitpid(place->process, NULL, 0) < 0 && errno == EINTR)
        continue;
    *place = (nursery){0};
}
