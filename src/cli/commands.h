/* The subcommands of scce. */
#ifndef SCCE_CLI_COMMANDS_H
#define SCCE_CLI_COMMANDS_H

#include "cli/arguments.h"

extern const command table_command, compare_command, panel_command, replay_command, merge_command;

/* Their flags come from the table of options. */
const command *fit_command(void);
const command *diagnose_command(void);

#endif
