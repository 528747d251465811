#include "store/lock.h"

#include "base/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NOTE_SIZE = 400, WATCH_SECONDS = 4 };

struct output_lock {
    char path[PATH_MAX], host[256];
    int descriptor;
    pthread_t heart;
    pthread_mutex_t mutex;
    pthread_cond_t wake;
    bool released;
    unsigned long beats;
};

static bool write_note(output_lock *lock) {
    char note[NOTE_SIZE];
    int length =
        snprintf(note, sizeof note, "%s %ld %lu\n", lock->host, (long)getpid(), lock->beats++);
    return pwrite(lock->descriptor, note, (size_t)length, 0) == length;
}

/* Opening anew makes a network file system fetch the current contents. */
static void read_note(const output_lock *lock, char *note) {
    int descriptor = open(lock->path, O_RDONLY | O_CLOEXEC);
    ssize_t length = descriptor < 0 ? 0 : read(descriptor, note, NOTE_SIZE - 1);
    note[length > 0 ? length : 0] = '\0';
    if (descriptor >= 0)
        close(descriptor);
}

static void *beat(void *argument) {
    output_lock *lock = argument;
    pthread_mutex_lock(&lock->mutex);
    while (!lock->released) {
        struct timespec next;
        clock_gettime(CLOCK_REALTIME, &next);
        next.tv_sec++;
        if (pthread_cond_timedwait(&lock->wake, &lock->mutex, &next) == ETIMEDOUT &&
            write_note(lock))
            fdatasync(lock->descriptor);
    }
    pthread_mutex_unlock(&lock->mutex);
    return NULL;
}

static bool is_beating(const output_lock *lock, const char *note) {
    for (double end = clock_seconds() + WATCH_SECONDS; clock_seconds() < end;) {
        char again[NOTE_SIZE];
        clock_sleep(0.1);
        read_note(lock, again);
        if (strcmp(note, again) != 0)
            return true;
    }
    return false;
}

/* The ranks of a job that was just killed may take a moment to go. Returns 0 or the error. */
static int take_kernel_lock(const output_lock *lock) {
    double end = clock_seconds() + 0.3;
    while (flock(lock->descriptor, LOCK_EX | LOCK_NB) != 0) {
        if (errno != EWOULDBLOCK || clock_seconds() > end)
            return errno;
        clock_sleep(0.02);
    }
    return 0;
}

static bool is_still_linked(const output_lock *lock) {
    struct stat ours, named;
    return !fstat(lock->descriptor, &ours) && !stat(lock->path, &named) &&
           ours.st_ino == named.st_ino;
}

static bool claim(output_lock *lock, const char *output_path, problem *why) {
    int refusal;
    do {
        if (lock->descriptor >= 0)
            close(lock->descriptor);
        lock->descriptor = open(lock->path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (lock->descriptor < 0)
            return BAD_INPUT(why, "cannot write %s: %s", output_path, strerror(errno));
        refusal = take_kernel_lock(lock);
    } while (!refusal && !is_still_linked(lock));
    char note[NOTE_SIZE];
    read_note(lock, note);
    size_t host_length = strcspn(note, " \n");
    bool ours = host_length == strlen(lock->host) && !strncmp(note, lock->host, host_length);
    if (refusal == EWOULDBLOCK || (*note && (refusal || !ours) && is_beating(lock, note)))
        return BAD_INPUT(why, "another job is writing %s (host %.*s, process %ld)", output_path,
                         (int)host_length, note, strtol(note + host_length, NULL, 10));
    if (ftruncate(lock->descriptor, 0) == 0 && write_note(lock) &&
        (errno = pthread_create(&lock->heart, NULL, beat, lock)) == 0)
        return true;
    problem_set(why, EXIT_FAILED, "cannot write %s: %s", lock->path, strerror(errno));
    unlink(lock->path);
    return false;
}

output_lock *lock_take(const char *output_path, problem *why) {
    output_lock *lock = malloc(sizeof *lock);
    if (!lock) {
        problem_set(why, EXIT_FAILED, "out of memory");
        return NULL;
    }
    *lock = (output_lock){
        .descriptor = -1, .mutex = PTHREAD_MUTEX_INITIALIZER, .wake = PTHREAD_COND_INITIALIZER};
    snprintf(lock->path, sizeof lock->path, "%s.lock", output_path);
    gethostname(lock->host, sizeof lock->host - 1);
    if (claim(lock, output_path, why))
        return lock;
    if (lock->descriptor >= 0)
        close(lock->descriptor);
    free(lock);
    return NULL;
}

void lock_release(output_lock *lock) {
    if (!lock)
        return;
    pthread_mutex_lock(&lock->mutex);
    lock->released = true;
    pthread_cond_signal(&lock->wake);
    pthread_mutex_unlock(&lock->mutex);
    pthread_join(lock->heart, NULL);
    unlink(lock->path);
    close(lock->descriptor);
    free(lock);
}
