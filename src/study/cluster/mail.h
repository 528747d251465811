/* Messages of 64-bit words between ranks. Nothing here blocks, because a blocked rank spins. */
#ifndef SCCE_CLUSTER_MAIL_H
#define SCCE_CLUSTER_MAIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The master sends START, then TASKs, STOP and LEAVE; LEAVE may come at once. A worker sends a
 * RECEIPT for each task that it starts, any NOTICEs, and BYE once it has stopped. */
typedef enum {
    MAIL_START = 1,
    MAIL_TASK,
    MAIL_STOP,
    MAIL_LEAVE,
    MAIL_RECEIPT,
    MAIL_NOTICE,
    MAIL_BYE /* empty, or a `problem` */
} mail_tag;

enum { MASTER = 0 };

typedef struct {
    size_t peer;
    mail_tag tag;
    uint64_t *words;
    size_t length;
} letter;

/* Without a launcher there is one rank, and MPI is never started. */
void mail_open(int *argc, char ***argv);
void mail_close(void);
bool mail_launched(void);
size_t mail_rank(void);
size_t mail_ranks(void);
const char *mail_library(void);

/* Copies the bytes. Running out of memory here aborts the job, since a peer would wait for ever. */
void mail_send(size_t to, mail_tag tag, const void *bytes, size_t size);

/* Moves sends along, and returns how many are left. */
size_t mail_unsent(void);

/* The next letter, in order for each sender; the caller frees its words. */
bool mail_receive(letter *out);

#endif
