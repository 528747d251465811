#include "study/child/descriptors.h"

#include "base/disk.h"
#include "study/child/protocol.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/syscall.h>
#endif

int descriptor_set_aside(int descriptor) {
    int moved = descriptor < 0 ? -1 : fcntl(descriptor, F_DUPFD_CLOEXEC, FD_END);
    if (descriptor >= 0)
        close(descriptor);
    return moved;
}

/* Older C libraries lack the function, and older kernels the call. */
int descriptor_in_memory(const char *bytes, size_t length) {
#ifdef SYS_memfd_create
    int made = (int)syscall(SYS_memfd_create, "scce", 0U);
#else
    int made = -1;
#endif
    FILE *fallback = made < 0 ? tmpfile() : NULL;
    if (fallback) {
        made = dup(fileno(fallback));
        fclose(fallback);
    }
    made = descriptor_set_aside(made);
    if (made < 0 || file_write_all(made, bytes, length))
        return made;
    close(made);
    return -1;
}

static bool set_both_aside(int *ends, int *one, int *other) {
    ends[0] = descriptor_set_aside(ends[0]);
    ends[1] = descriptor_set_aside(ends[1]);
    if (ends[0] < 0 || ends[1] < 0)
        descriptors_close(ends, 2);
    *one = ends[0];
    *other = ends[1];
    return ends[0] != 0;
}

bool descriptor_pipe(int *reader, int *writer) {
    int ends[2];
    return pipe(ends) == 0 && set_both_aside(ends, reader, writer);
}

bool descriptor_sockets(int *one, int *other) {
    int ends[2];
    return socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0 && set_both_aside(ends, one, other);
}

int descriptor_reserve(int descriptor, size_t size) {
#ifdef __APPLE__
    return ftruncate(descriptor, (off_t)size) == 0 ? 0 : errno;
#else
    int error = EINTR;
    while (error == EINTR)
        error = posix_fallocate(descriptor, 0, (off_t)size);
    return error;
#endif
}

void descriptors_close(int *descriptors, size_t count) {
    for (size_t k = 0; k < count; k++) {
        if (descriptors[k] > STDERR_FILENO)
            close(descriptors[k]);
        descriptors[k] = 0;
    }
}
