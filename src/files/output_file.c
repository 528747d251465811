#include "files/output_file.h"

#include "base/disk.h"
#include "base/path.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool same_node(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool find_node(const char *path, struct stat *node) {
    return (strcmp(path, "-") ? stat(path, node) : fstat(STDIN_FILENO, node)) == 0;
}

/* Writes the path's folder, and returns its last part. */
static const char *split_path(const char *path, char folder[PATH_MAX]) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    snprintf(folder, PATH_MAX, "%.*s.", (int)(name - path), path);
    return name;
}

bool output_same_file(const char *a, const char *b) {
    struct stat first, second;
    if (find_node(a, &first) && find_node(b, &second))
        return S_ISREG(first.st_mode) && same_node(&first, &second);
    char folders[2][PATH_MAX];
    return !strcmp(split_path(a, folders[0]), split_path(b, folders[1])) &&
           find_node(folders[0], &first) && find_node(folders[1], &second) &&
           same_node(&first, &second);
}

bool output_check(const char *path, problem *why) {
    struct stat node, results;
    char folder[PATH_MAX];
    if (!*path || !strcmp(path, "-"))
        return BAD_INPUT(why, "give the name of a file; standard output has the estimates");
    bool exists = stat(path, &node) == 0;
    if (exists && S_ISDIR(node.st_mode))
        return BAD_INPUT(why, "%s is a folder", path);
    bool replaced = !exists || S_ISREG(node.st_mode);
    if (exists && replaced && fstat(STDOUT_FILENO, &results) == 0 && same_node(&node, &results))
        return BAD_INPUT(why, "%s is where standard output goes", path);
    split_path(path, folder);
    return ((!exists || access(path, W_OK) == 0) && (!replaced || access(folder, W_OK) == 0)) ||
           BAD_INPUT(why, "cannot write %s: %s", path, strerror(errno));
}

static bool release(output_file *out, problem *why) {
    if (out->error)
        problem_set(why, EXIT_FAILED, "cannot write %s: %s", out->path, strerror(out->error));
    text_free(&out->pending);
    arena_free(&out->memory);
    return !out->error;
}

bool output_start(output_file *out, const char *path, problem *why) {
    *out = (output_file){.path = path};
    struct stat node;

    /* A pipe or a device is written in place, and a link keeps pointing at its file. */
    if (stat(path, &node) == 0 && !S_ISREG(node.st_mode))
        out->file = fopen(path, "w");
    else {
        out->target = path_target(&out->memory, path);
        if (out->target)
            out->temporary = text_format(&out->memory, "%s.%ld.part", out->target, (long)getpid());
        out->file = out->temporary ? fopen(out->temporary, "wx") : NULL;
    }
    out->error = out->file ? 0 : errno;
    return out->file || release(out, why);
}

static void write_pending(output_file *out) {
    size_t length = out->pending.length;
    if (!out->error && out->pending.failed)
        out->error = ENOMEM;
    if (!out->error && fwrite(text_string(&out->pending), 1, length, out->file) != length)
        out->error = errno;
    text_clear(&out->pending);
}

void output_drain(output_file *out) {
    if (out->pending.length >= 1 << 16)
        write_pending(out);
}

bool output_finish(output_file *out, problem *why) {
    write_pending(out);
    if (fclose(out->file) != 0 && !out->error)
        out->error = errno;
    if (out->temporary && out->error)
        remove(out->temporary);
    bool replaced = !out->temporary || out->error || file_replace(out->temporary, out->target, why);
    return release(out, why) && replaced;
}
