/* A config file as sections of settings, each with its place. */
#ifndef SCCE_CONFIG_CONFIG_H
#define SCCE_CONFIG_CONFIG_H

#include "base/text.h"

enum { LARGEST_CONFIG = 1 << 20, MOST_SECTIONS = 2000, MOST_SETTINGS = 200, LONGEST_NAME = 1000 };

typedef struct {
    const char *key, *value;
    size_t line, column; /* of the value */
} setting;

typedef enum {
    SECTION_RUN,
    SECTION_EXPERIMENT,
    SECTION_DGP,
    SECTION_ESTIMATOR,
    SECTION_DATA
} section_kind;

typedef struct {
    section_kind kind;
    const char *name, *path;
    size_t line, count;
    setting *settings;
} section;

typedef struct {
    section *sections;
    size_t count;
} config;

/* `source` is UTF-8 with \n line ends; `path` only names it in messages. */
bool config_parse(config *out, arena *memory, const char *path, const char *source, problem *why);

/* These ignore letter case and give NULL for what is absent. */
const section *config_section(const config *file, section_kind kind, const char *name);
const setting *section_setting(const section *part, const char *key);

/* Puts the file and line, and the key if there is one, before the message. */
void config_locate(problem *why, const section *part, const setting *at);

#define AT_SETTING(why, part, at) (config_locate(why, part, at), false)
#define BAD_SETTING(why, part, at, ...)                                                            \
    (problem_set(why, EXIT_BAD_INPUT, __VA_ARGS__), AT_SETTING(why, part, at))

#endif
