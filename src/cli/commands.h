/* The subcommands of scce. */
#ifndef SCCE_CLI_COMMANDS_H
#define SCCE_CLI_COMMANDS_H

#include "cli/arguments.h"

extern const command table_command, compare_command, panel_command, merge_command, fit_command;

#endif
