#include "study/cluster/mail.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/problem.h"
#include "study/cluster/launcher.h"

#include <mpi.h>
#include <stdlib.h>
#include <string.h>

/* Receives in flight, which bounds the master's memory. */
enum { MOST_ARRIVING = 32 };

typedef struct {
    letter *letters;
    MPI_Request *requests;
    size_t count, letter_capacity, request_capacity;
} tray;

static tray outgoing, incoming;
static bool launched;
static int rank, ranks = 1;

void mail_open(int *argc, char ***argv) {
    launched = launcher_find().name != NULL;
    if (!launched)
        return;
    int provided;
    MPI_Init_thread(argc, argv, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
}

void mail_close(void) {
    for (unsigned naps = 0; mail_unsent();)
        clock_nap(&naps);
    tray *trays[] = {&outgoing, &incoming};
    for (size_t i = 0; i < COUNT_OF(trays); i++) {
        free(trays[i]->letters);
        free(trays[i]->requests);
    }
    if (launched)
        MPI_Finalize();
}

bool mail_launched(void) {
    return launched;
}

size_t mail_rank(void) {
    return (size_t)rank;
}

size_t mail_ranks(void) {
    return (size_t)ranks;
}

const char *mail_library(void) {
    static char version[MPI_MAX_LIBRARY_VERSION_STRING];
    int length;
    MPI_Get_library_version(version, &length);
    version[strcspn(version, ",\n")] = '\0';
    return version;
}

static letter *add_letter(tray *pile, letter added) {
    added.words = calloc(added.length + 1, sizeof(uint64_t));
    if (!added.words ||
        !memory_reserve(&pile->letters, &pile->letter_capacity, pile->count + 1, sizeof added) ||
        !memory_reserve(&pile->requests, &pile->request_capacity, pile->count + 1,
                        sizeof(MPI_Request))) {
        MPI_Abort(MPI_COMM_WORLD, EXIT_FAILED);
        abort();
    }
    pile->letters[pile->count] = added;
    return &pile->letters[pile->count++];
}

static letter take_letter(tray *pile, size_t index) {
    letter taken = pile->letters[index];
    size_t later = --pile->count - index;
    memmove(pile->letters + index, pile->letters + index + 1, later * sizeof(letter));
    memmove(pile->requests + index, pile->requests + index + 1, later * sizeof(MPI_Request));
    return taken;
}

static bool is_through(tray *pile, size_t index) {
    int through;
    MPI_Test(&pile->requests[index], &through, MPI_STATUS_IGNORE);
    return through;
}

void mail_send(size_t to, mail_tag tag, const void *bytes, size_t size) {
    size_t length = (size + sizeof(uint64_t) - 1) / sizeof(uint64_t);
    letter *sent = add_letter(&outgoing, (letter){to, tag, NULL, length});
    if (size)
        memcpy(sent->words, bytes, size);
    MPI_Isend(sent->words, (int)length, MPI_UINT64_T, (int)to, (int)tag, MPI_COMM_WORLD,
              &outgoing.requests[outgoing.count - 1]);
}

/* From the end, where taking a letter moves the fewest others. */
size_t mail_unsent(void) {
    for (size_t i = outgoing.count; i-- > 0;)
        if (is_through(&outgoing, i))
            free(take_letter(&outgoing, i).words);
    return outgoing.count;
}

/* Open MPI looks for new messages only after a probe has failed, so one failure proves nothing. */
static void start_receives(void) {
    for (int failures = 0; failures < 2 && incoming.count < MOST_ARRIVING;) {
        int found, length;
        MPI_Message message;
        MPI_Status status;
        MPI_Improbe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &found, &message, &status);
        failures += !found;
        if (!found)
            continue;
        MPI_Get_count(&status, MPI_UINT64_T, &length);
        letter *arriving =
            add_letter(&incoming, (letter){(size_t)status.MPI_SOURCE, (mail_tag)status.MPI_TAG,
                                           NULL, (size_t)length});
        MPI_Imrecv(arriving->words, length, MPI_UINT64_T, &message,
                   &incoming.requests[incoming.count - 1]);
    }
}

bool mail_receive(letter *out) {
    if (ranks > 1)
        start_receives();
    for (size_t i = 0; i < incoming.count; i++) {
        bool first_from_peer = true;
        for (size_t earlier = 0; earlier < i; earlier++)
            first_from_peer &= incoming.letters[earlier].peer != incoming.letters[i].peer;
        if (!first_from_peer || !is_through(&incoming, i))
            continue;
        *out = take_letter(&incoming, i);
        return true;
    }
    return false;
}
