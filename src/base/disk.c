#include "base/disk.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool file_exists(const char *path) {
    return access(path, F_OK) == 0;
}

bool file_same(const char *a, const char *b) {
    struct stat first, second;
    return !stat(a, &first) && !stat(b, &second) && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

bool file_is_at(int descriptor, const char *path) {
    struct stat open_file, named;
    return !fstat(descriptor, &open_file) && !stat(path, &named) &&
           open_file.st_dev == named.st_dev && open_file.st_ino == named.st_ino;
}

bool file_write_all(int descriptor, const void *bytes, size_t length) {
    for (const char *next = bytes; length;) {
        ssize_t written = write(descriptor, next, length);
        if (written < 0 && errno != EINTR)
            return false;
        next += written > 0 ? written : 0;
        length -= written > 0 ? (size_t)written : 0;
    }
    return true;
}

bool file_read_at(int descriptor, void *bytes, size_t length, uint64_t offset) {
    for (size_t done = 0; done < length;) {
        ssize_t got =
            pread(descriptor, (char *)bytes + done, length - done, (off_t)(offset + done));
        if (!got || (got < 0 && errno != EINTR))
            return false;
        done += got > 0 ? (size_t)got : 0;
    }
    return true;
}

static bool sync_path(const char *path) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    bool synced = fsync(descriptor) == 0 || errno == EINVAL;
    return close(descriptor) == 0 && synced;
}

static const char *folder_of(const char *path, char (*copy)[PATH_MAX]) {
    snprintf(*copy, sizeof *copy, "%s", path);
    return dirname(*copy);
}

bool file_replace(const char *temporary, const char *path, problem *why) {
    char copy[PATH_MAX];
    if (sync_path(temporary) && rename(temporary, path) == 0) {
        sync_path(folder_of(path, &copy));
        return true;
    }
    problem_set(why, EXIT_FAILED, "cannot write %s: %s", path, strerror(errno));
    unlink(temporary);
    return false;
}

void file_make_folder(const char *path) {
    char copy[PATH_MAX];
    mkdir(folder_of(path, &copy), 0777);
}

bool file_prepare_place(const char *path, problem *why) {
    char copy[PATH_MAX];
    const char *folder = folder_of(path, &copy);
    struct stat found;
    bool exists = lstat(path, &found) == 0;
    if (!*path || path[strlen(path) - 1] == '/' || (exists && !S_ISREG(found.st_mode)))
        return BAD_INPUT(why, "cannot write '%s': it is not the name of a plain file", path);
    file_make_folder(path);
    if (access(folder, W_OK | X_OK) != 0)
        return BAD_INPUT(why, "cannot write %s: %s: %s", path, folder, strerror(errno));
    return true;
}
