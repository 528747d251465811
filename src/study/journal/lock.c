#include "study/journal/lock.h"

#include "base/clock.h"
#include "base/disk.h"
#include "study/journal/sync.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

/* A note is "host process beats". Four missed beats allow for a slow file server. */
enum { NOTE_SIZE = 400, WATCH_SECONDS = 4 };

struct output_lock {
    char path[PATH_MAX], owner[300]; /* "host process " */
    const char *output_path;
    int descriptor;
    pid_t process;
    pthread_t heart;
    pthread_mutex_t mutex;
    pthread_cond_t wake;
    bool released;
    atomic_bool lost;
    atomic_llong noted_at; /* in whole seconds of the clock */
    unsigned long beats;
};

static bool write_note(output_lock *lock) {
    char note[NOTE_SIZE];
    int length = snprintf(note, sizeof note, "%s%lu\n", lock->owner, lock->beats++);
    lock->noted_at = (long long)clock_seconds();
    if (pwrite(lock->descriptor, note, (size_t)length, 0) != length)
        return false;
    sync_data(lock->descriptor);
    return true;
}

/* Opening anew makes a network file system fetch the current contents. False if the kernel's lock
 * bars the reading, as on SMB, where it does so even for its holder. */
static bool read_note(const output_lock *lock, char *note) {
    int descriptor = open(lock->path, O_RDONLY | O_CLOEXEC);
    ssize_t length = descriptor < 0 ? 0 : read(descriptor, note, NOTE_SIZE - 1);
    bool is_barred = length < 0 && errno == EACCES;
    note[length > 0 ? length : 0] = '\0';
    if (descriptor >= 0)
        close(descriptor);
    return !is_barred;
}

static void restore_deleted_file(output_lock *lock) {
    file_make_folder(lock->path);
    int descriptor = open(lock->path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return;
    flock(descriptor, LOCK_EX | LOCK_NB);
    close(lock->descriptor);
    lock->descriptor = descriptor;
}

/* The caller holds the mutex. */
static void renew(output_lock *lock) {
    char note[NOTE_SIZE];
    if (read_note(lock, note) ? *note && strncmp(note, lock->owner, strlen(lock->owner)) != 0
                              : !file_is_at(lock->descriptor, lock->path))
        lock->lost = true;
    if (lock->lost)
        return;
    if (!file_is_at(lock->descriptor, lock->path))
        restore_deleted_file(lock);
    write_note(lock);
}

static void *beat(void *argument) {
    output_lock *lock = argument;
    pthread_mutex_lock(&lock->mutex);
    while (!lock->released) {
        struct timespec next;
        clock_gettime(CLOCK_REALTIME, &next);
        next.tv_sec++;
        if (pthread_cond_timedwait(&lock->wake, &lock->mutex, &next) == ETIMEDOUT)
            renew(lock);
    }
    pthread_mutex_unlock(&lock->mutex);
    return NULL;
}

typedef enum { OWNER_SILENT, OWNER_ALIVE, OWNER_GONE } owner_state;

static owner_state watch(const output_lock *lock, char *note) {
    for (double end = clock_seconds() + WATCH_SECONDS; clock_seconds() < end;) {
        char again[NOTE_SIZE];
        clock_sleep(0.1);
        read_note(lock, again);
        if (!file_is_at(lock->descriptor, lock->path))
            return OWNER_GONE;
        if (*again && strcmp(note, again) != 0) {
            memcpy(note, again, sizeof again);
            return OWNER_ALIVE;
        }
    }
    return OWNER_SILENT;
}

/* The ranks of a job that was just killed may take a moment to go. Returns 0 or the error, which
 * for a held lock is EWOULDBLOCK, or on SMB EACCES. */
static int take_kernel_lock(const output_lock *lock) {
    double end = clock_seconds() + 0.3;
    while (flock(lock->descriptor, LOCK_EX | LOCK_NB) != 0) {
        if ((errno != EWOULDBLOCK && errno != EACCES) || clock_seconds() > end)
            return errno;
        clock_sleep(0.02);
    }
    return 0;
}

static const char *turn_path(const output_lock *lock, unsigned turn, char (*path)[PATH_MAX + 16]) {
    snprintf(*path, sizeof *path, "%s.%u", lock->path, turn);
    return *path;
}

static bool note_stands(const output_lock *lock, const char *note) {
    char again[NOTE_SIZE];
    read_note(lock, again);
    return !strcmp(note, again) && file_is_at(lock->descriptor, lock->path);
}

typedef enum { CLAIM_WON, CLAIM_OVERTAKEN, CLAIM_FAILED } claim_outcome;

/* Replaces `note` by ours, unless another job does first. The file that marks our turn becomes the
 * lock file, so a former owner that wakes up writes to nothing. The turn of a job that died in it
 * is passed over, not deleted, since two jobs could both delete it and both go ahead. */
static claim_outcome claim(output_lock *lock, const char *note) {
    char path[PATH_MAX + 16];
    unsigned turn = 0;
    int descriptor;
    double end = clock_seconds() + WATCH_SECONDS;
    while ((descriptor = open(turn_path(lock, turn, &path), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC,
                              0666)) < 0) {
        if (errno != EEXIST)
            return CLAIM_FAILED;
        if (!note_stands(lock, note))
            return CLAIM_OVERTAKEN;
        clock_sleep(0.02);
        if (clock_seconds() > end) {
            turn++;
            end = clock_seconds() + WATCH_SECONDS;
        }
    }
    claim_outcome outcome = CLAIM_OVERTAKEN;
    if (note_stands(lock, note)) {
        int replaced = lock->descriptor;
        lock->descriptor = descriptor;
        flock(descriptor, LOCK_EX | LOCK_NB);
        outcome = write_note(lock) && rename(path, lock->path) == 0 ? CLAIM_WON : CLAIM_FAILED;
        descriptor = replaced;
    }
    int error = errno;
    if (outcome == CLAIM_FAILED)
        unlink(lock->path);
    if (outcome != CLAIM_WON)
        unlink(path);
    while (outcome == CLAIM_WON && turn--)
        unlink(turn_path(lock, turn, &path));
    close(descriptor);
    errno = error;
    return outcome;
}

static bool refuse(const output_lock *lock, owner_state owner, const char *note, problem *why) {
    int host = (int)strcspn(note, " \n");
    long process = strtol(note + host, NULL, 10);
    if (owner == OWNER_ALIVE)
        return BAD_INPUT(why, "another job is writing %s (host %.*s, process %ld)",
                         lock->output_path, host, note, process);
    return BAD_INPUT(why,
                     "another job (host %.*s, process %ld) has locked %s, but gives no sign of "
                     "life. If it is not merely suspended, delete %s and run again",
                     host, note, process, lock->output_path, lock->path);
}

static bool acquire(output_lock *lock, problem *why) {
    for (;;) {
        if (lock->descriptor >= 0)
            close(lock->descriptor);
        lock->descriptor = open(lock->path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (lock->descriptor < 0)
            return BAD_INPUT(why, "cannot write %s: %s", lock->output_path, strerror(errno));
        int refusal = take_kernel_lock(lock);
        char note[NOTE_SIZE];
        if (!read_note(lock, note) && refusal)
            return BAD_INPUT(why, "another job is writing %s, or else has left %s locked",
                             lock->output_path, lock->path);

        /* On the owner's own host, getting the kernel's lock proves that it has died. */
        bool same_host = !strncmp(note, lock->owner, strcspn(lock->owner, " ") + 1);
        bool may_be_owned = refusal == EWOULDBLOCK || (*note && (refusal || !same_host));
        owner_state owner = may_be_owned ? watch(lock, note) : OWNER_SILENT;
        if (owner == OWNER_ALIVE || (owner == OWNER_SILENT && refusal == EWOULDBLOCK))
            return refuse(lock, owner, note, why);
        claim_outcome outcome = owner == OWNER_GONE ? CLAIM_OVERTAKEN : claim(lock, note);
        if (outcome != CLAIM_OVERTAKEN)
            return outcome == CLAIM_WON ||
                   FAILURE(why, "cannot write %s: %s", lock->path, strerror(errno));
    }
}

/* Signals are for the threads of the program, or of the library's host. */
static bool start_heart(output_lock *lock, problem *why) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int error = pthread_create(&lock->heart, NULL, beat, lock);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (error)
        unlink(lock->path);
    return !error || FAILURE(why, "cannot keep %s: %s", lock->path, strerror(error));
}

output_lock *lock_take(const char *output_path, problem *why) {
    output_lock *lock = malloc(sizeof *lock);
    if (!lock) {
        problem_set(why, EXIT_FAILED, "out of memory");
        return NULL;
    }
    *lock = (output_lock){.output_path = output_path,
                          .descriptor = -1,
                          .process = getpid(),
                          .mutex = PTHREAD_MUTEX_INITIALIZER,
                          .wake = PTHREAD_COND_INITIALIZER};
    char host[256] = "";
    gethostname(host, sizeof host - 1);
    snprintf(lock->owner, sizeof lock->owner, "%s %ld ", host, (long)lock->process);
    snprintf(lock->path, sizeof lock->path, "%s.lock", output_path);
    if (acquire(lock, why) && start_heart(lock, why))
        return lock;
    if (lock->descriptor >= 0)
        close(lock->descriptor);
    free(lock);
    return NULL;
}

bool lock_confirm(output_lock *lock, bool now, problem *why) {
    if (now || (long long)clock_seconds() - lock->noted_at >= WATCH_SECONDS - 1) {
        pthread_mutex_lock(&lock->mutex);
        renew(lock);
        pthread_mutex_unlock(&lock->mutex);
    }
    return !lock->lost || FAILURE(why, "another job has taken over %s", lock->output_path);
}

bool lock_is_inherited(const output_lock *lock) {
    return lock->process != getpid();
}

static void give_up(output_lock *lock) {
    pthread_mutex_lock(&lock->mutex);
    lock->released = true;
    pthread_cond_signal(&lock->wake);
    pthread_mutex_unlock(&lock->mutex);
    pthread_join(lock->heart, NULL);
    if (!lock->lost)
        unlink(lock->path);
}

void lock_release(output_lock *lock) {
    if (!lock)
        return;
    if (!lock_is_inherited(lock))
        give_up(lock);
    close(lock->descriptor);
    free(lock);
}
