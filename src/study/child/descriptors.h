/* The descriptors that a child is handed. Each is closed by an exec, and lies above the numbers
 * that the child's are moved to. After a failure errno says why. */
#ifndef SCCE_CHILD_DESCRIPTORS_H
#define SCCE_CHILD_DESCRIPTORS_H

#include <stdbool.h>
#include <stddef.h>

/* Where a process can open its descriptors again, by their numbers. */
#ifdef __linux__
#define DESCRIPTOR_FOLDER "/proc/self/fd/"
#else
#define DESCRIPTOR_FOLDER "/dev/fd/"
#endif

/* Moves one there. These two give -1 for a failure. */
int descriptor_set_aside(int descriptor);
int descriptor_in_memory(const char *bytes, size_t length);

bool descriptor_pipe(int *reader, int *writer);
bool descriptor_sockets(int *one, int *other);

/* Makes a file that long, so that writing to a mapping of it cannot fail. Gives 0 or an errno. */
int descriptor_reserve(int descriptor, size_t size);

/* Leaves them 0, which stands for none. */
void descriptors_close(int *descriptors, size_t count);

#endif
