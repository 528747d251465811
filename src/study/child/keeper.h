/* A small process between a worker and a user's function. When the worker is gone, however it
 * ended, the keeper ends the function's process and all that that started. Its last act is to write
 * that process's status on the lifeline. Under scce_mc it is that program, started under another
 * name; under the library, a fork of the nursery. */
#ifndef SCCE_CHILD_KEEPER_H
#define SCCE_CHILD_KEEPER_H

#include "study/plan/own_function.h"

#define KEEPER_NAME "scce-keeper"

/* Call before MPI starts. It returns unless this process is a keeper. */
void keeper_take_over(int argc, char **argv);

/* Each needs every signal blocked. For a file, the descriptors have the protocol's numbers. */
_Noreturn void keeper_run_file(function_language language);
_Noreturn void keeper_run(int lifeline, void (*serve)(const void *context), const void *context);

/* Ends this process, and runs nothing of the program that it was forked from. */
_Noreturn void keeper_vanish(void);

#endif
