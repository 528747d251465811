/* Writing files so that a crash leaves the old one or the new one. */
#ifndef SCCE_BASE_DISK_H
#define SCCE_BASE_DISK_H

#include "base/text.h"

bool file_exists(const char *path);
bool file_same(const char *a, const char *b);

/* False once the open file has been deleted, moved or replaced. */
bool file_is_at(int descriptor, const char *path);

/* False with errno set. */
bool file_write_all(int descriptor, const void *bytes, size_t length);

/* False also if the file ends first. */
bool file_read_at(int descriptor, void *bytes, size_t length, uint64_t offset);

/* Syncs `temporary` and renames it to `path`; removes it on failure. */
bool file_replace(const char *temporary, const char *path, problem *why);

/* Makes the path's last folder if it is missing; failure shows when the file is opened. */
void file_make_folder(const char *path);

/* Makes that folder, and is bad input unless a file can be put at `path`, which is no link. */
bool file_prepare_place(const char *path, problem *why);

#endif
