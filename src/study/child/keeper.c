#include "study/child/keeper.h"

#include "base/disk.h"
#include "study/child/descriptors.h"
#include "study/child/protocol.h"
#include "study/child/serve.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* Elsewhere a keeper looks for its function's end now and then, and sees no orphans. */
#ifdef __linux__
#include <sys/prctl.h>
#include <sys/signalfd.h>
#else
#define prctl(...) ((void)0)
#define signalfd(any, signals, flags) ((void)(signals), -1)
#endif

/* R refuses a package whose library names any form of exit. */
void keeper_vanish(void) {
    for (;;)
        kill(getpid(), SIGKILL);
}

static void run_interpreter(function_language language) {
    const char *variable = language == IN_R ? "SCCE_RSCRIPT" : "SCCE_PYTHON",
               *chosen = getenv(variable);
    const char *usual = language == IN_R ? "Rscript" : "python3";
    char script[32], words[600];
    snprintf(script, sizeof script, DESCRIPTOR_FOLDER "%d", FD_SCRIPT);
    chosen = chosen && *chosen ? chosen : NULL;
    execlp(chosen ? chosen : usual, chosen ? chosen : usual, script, (char *)NULL);
    int error = errno;
    if (!chosen && language == IN_PYTHON)
        execlp("python", "python", script, (char *)NULL);
    snprintf(words, sizeof words, "cannot run %.400s: %s. %s names the interpreter to use",
             chosen ? chosen : usual, strerror(error), variable);
    serve_reply(true, NULL, 0, words);
}

static void serve_file(const void *language) {
    if (*(const function_language *)language == IN_C)
        serve_library();
    else
        run_interpreter(*(const function_language *)language);
}

/* Only the signals that ask a job to stop stay blocked: the worker acts on those. A function that
 * crashes in a thousand replications should not leave a thousand core files, nor run the handlers
 * of the program that it was forked from. */
static void become_function(pid_t keeper) {
    static const int fatal[] = {SIGTERM, SIGHUP, SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT};
    sigset_t blocked;
    for (size_t k = 0; k < COUNT_OF(fatal); k++)
        signal(fatal[k], SIG_DFL);
    sigemptyset(&blocked);
    sigaddset(&blocked, SIGUSR1);
    sigaddset(&blocked, SIGUSR2);
    sigaddset(&blocked, SIGINT);
    sigprocmask(SIG_SETMASK, &blocked, NULL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != keeper)
        keeper_vanish();
}

/* Orphans come to us, also those that left the function's process group. False if there is none
 * that we can see. */
static bool kill_children(void) {
    char path[64], word[32];
    snprintf(path, sizeof path, "/proc/self/task/%ld/children", (long)getpid());
    FILE *list = fopen(path, "r");
    bool found = false;
    for (uint64_t id;
         list && fscanf(list, "%31s", word) == 1 && text_to_count(word, &id) && id > 1;)
        found |= kill((pid_t)id, SIGKILL) == 0;
    if (list)
        fclose(list);
    return found;
}

/* It is not reaped, so its number cannot go to another process group yet. */
static bool has_ended(pid_t function) {
    for (siginfo_t ended;; waitpid(ended.si_pid, NULL, 0)) {
        ended.si_pid = 0;
        if (waitid(P_ALL, 0, &ended, WEXITED | WNOHANG | WNOWAIT) != 0 || !ended.si_pid ||
            ended.si_pid == function)
            return ended.si_pid == function;
    }
}

static int watch_over(pid_t function, int lifeline) {
    sigset_t endings;
    sigemptyset(&endings);
    sigaddset(&endings, SIGCHLD);
    struct pollfd news[] = {{lifeline, POLLIN, 0}, {signalfd(-1, &endings, 0), POLLIN, 0}};
    char heard[1024];
    while (!has_ended(function) && poll(news, 2, news[1].fd < 0 ? 10 : 1000) >= 0 &&
           !news[0].revents)
        if (news[1].revents && read(news[1].fd, heard, sizeof heard) < 0)
            break;
    int status = 0;
    kill(-function, SIGKILL);
    kill(function, SIGKILL);
    waitpid(function, &status, 0);
    while (kill_children())
        wait(NULL);
    return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

void keeper_run(int lifeline, void (*serve)(const void *context), const void *context) {
    /* Out of the worker's process group and name, so that what kills the worker spares us. */
    setsid();
    prctl(PR_SET_NAME, KEEPER_NAME);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    signal(SIGCHLD, SIG_DFL);
    pid_t keeper = getpid(), function = fork();
    if (function == 0) {
        close(lifeline);
        become_function(keeper);
        serve(context);
        fflush(NULL);
    } else {
        unsigned char status = function < 0 ? EXIT_FAILED : watch_over(function, lifeline);
        file_write_all(lifeline, &status, 1);
    }
    keeper_vanish();
}

void keeper_run_file(function_language language) {
    for (int inherited = FD_END; inherited < 1024; inherited++)
        close(inherited);
    keeper_run(FD_LIFELINE, serve_file, &language);
}

void keeper_take_over(int argc, char **argv) {
    if (argc == 2 && !strcmp(argv[0], KEEPER_NAME))
        keeper_run_file((function_language)(*argv[1] - '0'));
}
