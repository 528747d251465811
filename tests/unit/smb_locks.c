/* Preloaded by tests, to stand for an SMB mount. As flock(2) says, a lock there bars reading
 * through any other descriptor. That and a lock that is already held both give EACCES. */
#include <errno.h>
#include <stdbool.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <unistd.h>

__attribute__((visibility("default"))) int flock(int fd, int operation) {
    long outcome = syscall(SYS_flock, fd, operation);
    if (outcome && errno == EWOULDBLOCK)
        errno = EACCES;
    return (int)outcome;
}

/* The programs never read through a descriptor that holds a lock, so this undoes none. */
static bool is_locked(int fd) {
    bool refused = syscall(SYS_flock, fd, LOCK_SH | LOCK_NB) && errno == EWOULDBLOCK;
    syscall(SYS_flock, fd, LOCK_UN);
    return refused;
}

__attribute__((visibility("default"))) ssize_t read(int fd, void *buf, size_t nbytes) {
    if (!is_locked(fd))
        return syscall(SYS_read, fd, buf, nbytes);
    errno = EACCES;
    return -1;
}
