/* scce: everything that needs no MPI. */
#include "cli/commands.h"
#include "cli/program.h"

#include <string.h>

/* NULL after the last. */
static const command *command_at(size_t index) {
    static const command *const fixed[] = {&table_command, &compare_command, &panel_command,
                                           &replay_command, &merge_command};
    static const command *(*const made[])(void) = {fit_command, diagnose_command};
    return index < COUNT_OF(fixed)                    ? fixed[index]
           : index < COUNT_OF(fixed) + COUNT_OF(made) ? made[index - COUNT_OF(fixed)]()
                                                      : NULL;
}

static const char *short_name(const command *known) {
    return strchr(known->name, ' ') + 1;
}

static void overview(text *out) {
    text_put(out, "Usage: scce COMMAND [arguments]\n\n"
                  "Reads the results of scce_mc, and fits SCCE to your own panel.\n\nCommands:\n");
    for (size_t i = 0; command_at(i); i++)
        text_print(out, "  %-10s%.*s\n", short_name(command_at(i)),
                   (int)strcspn(command_at(i)->summary, "\n"), command_at(i)->summary);
    text_put(out, "\n'scce COMMAND --help' lists a command's options.\n");
}

static bool run_command(const command *chosen, char **words, size_t count, text *out,
                        problem *why) {
    arguments given;
    bool done = arguments_parse(&given, chosen, words, count, why);
    if (done && given.help)
        arguments_help(chosen, out);
    else if (done && given.version)
        program_version(out);
    else if (done)
        done = chosen->run(&given, out, why);
    arguments_free(&given);
    return done;
}

static bool dispatch(char **words, size_t count, text *out, problem *why) {
    if (!count)
        return BAD_INPUT(why, "usage: scce COMMAND [arguments] (--help lists the commands)");
    if (!strcmp(words[0], "--help") || !strcmp(words[0], "-h") || !strcmp(words[0], "help")) {
        overview(out);
        return true;
    }
    if (!strcmp(words[0], "--version")) {
        program_version(out);
        return true;
    }
    suggestion near = {.typed = words[0]};
    for (size_t i = 0; command_at(i); i++) {
        if (!strcmp(words[0], short_name(command_at(i))))
            return run_command(command_at(i), words + 1, count - 1, out, why);
        suggestion_offer(&near, short_name(command_at(i)));
    }
    problem_set(why, EXIT_BAD_INPUT, "unknown command '%.80s'", words[0]);
    suggestion_append(&near, why);
    return false;
}

int main(int argc, char **argv) {
    text out = {0};
    problem why;
    bool done = program_start("scce", &why) && dispatch(argv + 1, (size_t)argc - 1, &out, &why);
    return program_finish(done, &out, &why);
}
