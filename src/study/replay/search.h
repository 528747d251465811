/* A pass over the single replications of the chosen cells, and a table of what it found. */
#ifndef SCCE_REPLAY_SEARCH_H
#define SCCE_REPLAY_SEARCH_H

#include "study/replay/listings.h"

/* A failure has a cause, and an error a term. */
typedef struct {
    const cell *at;
    size_t output;
    uint64_t index;
    scce_status cause;
    size_t term;
    double estimate, error;
} sighting;

/* Set the first two members, and `most` to look only at estimates. */
typedef struct {
    const listing_request *asked;
    const study *plan;
    arena memory;
    bool *wanted;        /* by output */
    const cell **owners; /* likewise: the first chosen cell that has it */
    sighting *found;
    size_t count, capacity, most;
} search;

/* Gives the values to `take`, whose context is the search. */
bool search_run(search *state, bool (*take)(void *, const stored_stretch *), problem *why);
bool search_add(search *state, sighting one);
void search_sort(search *state, int (*order)(const void *, const void *));

/* Frees it, and returns `done`. */
bool search_end(search *state, bool done);

/* By cell, replication and output. */
int sighting_order(const void *first, const void *second);
uint64_t sighting_number(const search *state, const sighting *one);

/* The further headings end with NULL. A row may stand for `count` sightings that follow each other.
 */
void search_start_table(table *sheet, const char *const *further);
void search_start_row(table *sheet, const search *state, const sighting *one, size_t count);
void search_finish_table(table *sheet, const search *state, text *out);

#endif
