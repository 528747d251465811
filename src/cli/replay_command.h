/* What `scce replay` and `scce_mc replay` share. The second has the first few flags. */
#ifndef SCCE_CLI_REPLAY_COMMAND_H
#define SCCE_CLI_REPLAY_COMMAND_H

#include "cli/ranges.h"

extern const command engine_replay_command;

/* Start with {0}, and close it in any case. */
typedef struct {
    arena memory;
    study_source source;
    cell_focus chosen;
    replication_list replications;
    bool as_csv;
    remarks said;
} replay_job;

/* Reads the flags and the config, for a program that will run its functions. */
bool replay_open_config(replay_job *job, const arguments *given, problem *why);
bool replay_show(replay_job *job, pile_host *host, int (*should_stop)(void *context), text *out,
                 problem *why);

/* Says the remarks. */
void replay_close(replay_job *job);

#endif
