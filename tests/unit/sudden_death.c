/* Preloaded by tests, to kill a program at the Kth call that changes a file, where K is
 * SCCE_TEST_DEATH. A write is cut in half first. Of the many small writes into a results file, only
 * every 64th counts. */
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

#define VISIBLE __attribute__((visibility("default")))

static int is_due(void) {
    static long calls;
    const char *limit = getenv("SCCE_TEST_DEATH");
    return limit && ++calls == strtol(limit, NULL, 10);
}

static void die_if_due(void) {
    if (is_due())
        raise(SIGKILL);
}

VISIBLE ssize_t write(int fd, const void *buf, size_t n) {
    if (is_due()) {
        syscall(SYS_write, fd, buf, n / 2);
        raise(SIGKILL);
    }
    return syscall(SYS_write, fd, buf, n);
}

VISIBLE ssize_t pwrite(int fd, const void *buf, size_t n, off_t offset) {
    static long calls;
    if (calls++ % 64 == 0)
        die_if_due();
    return syscall(SYS_pwrite64, fd, buf, n, offset);
}

VISIBLE int rename(const char *old, const char *new) {
    die_if_due();
    return renameat(AT_FDCWD, old, AT_FDCWD, new);
}

VISIBLE int unlink(const char *name) {
    die_if_due();
    return unlinkat(AT_FDCWD, name, 0);
}
