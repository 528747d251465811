/* A small process between a rank and a user's function. When the rank is gone, however it ended,
 * the keeper ends the function's process and all that that started. It is our own program, started
 * under another name. */
#ifndef SCCE_CHILD_KEEPER_H
#define SCCE_CHILD_KEEPER_H

#define KEEPER_NAME "scce-keeper"

/* Call before MPI starts. It returns unless this process is a keeper. */
void keeper_take_over(int argc, char **argv);

#endif
