/* The command line of scce_mc. */
#ifndef SCCE_CLI_ENGINE_OPTIONS_H
#define SCCE_CLI_ENGINE_OPTIONS_H

#include "cli/arguments.h"
#include "study/store/session.h"

typedef struct {
    recipe origin;
    const char *output;
    bool dry_run, only_status, quiet;
    bool overwrites;
    waiver waived;
    double time_limit; /* seconds */
} engine_options;

extern const command engine_command;

bool engine_options_read(engine_options *out, const arguments *given, problem *why);

/* --output as given; otherwise the config's, or its own name, with the shard's number added. */
const char *engine_output_path(const engine_options *chosen, study *plan);

#endif
