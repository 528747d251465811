#include "study/config/data_section.h"

#include "fit/analysis/request.h"
#include "study/simulate/design.h"

static const char *const keys[] = {"file",      "unit",    "time",  "where", "missing",
                                   "frequency", "decimal", "dates", NULL};

static bool check_keys(const section *part, problem *why) {
    expression alone;
    arena memory = {0};
    bool is_name = expression_parse(&alone, &memory, part->name, 1, why) && alone.count == 1 &&
                   alone.nodes->kind == NODE_NAME && !strpbrk(part->name, ".`(");
    arena_free(&memory);
    if (!is_name || text_same(part->name, "param"))
        return BAD_SETTING(
            why, part, NULL,
            "formulas use this name, so it is a letter followed by letters, digits or _, "
            "and not 'param'");
    for (size_t i = 0; i < part->count; i++)
        if (!text_choose(part->settings[i].key, keys, &(int){0}, why))
            return AT_SETTING(why, part, &part->settings[i]);
    return (section_setting(part, "file") &&
            (section_setting(part, "unit") || section_setting(part, "time"))) ||
           BAD_SETTING(why, part, NULL,
                       "[data %s] needs a file, and its unit or time column or both", part->name);
}

bool data_section_read(data_section *out, arena *memory, const section *part, problem *why) {
    if (!check_keys(part, why))
        return false;
    *out = (data_section){.part = part, .file = section_setting(part, "file")};
    out->reading = out->file->value;
    fit_request request;
    bool read = request_init(&request, why);
    for (const char *const *key = keys + 1; read && *key && out->reading; key++) {
        const setting *at = section_setting(part, *key);
        if (!at)
            continue;
        read = request_set(&request, *key, at->value, why) || AT_SETTING(why, part, at);
        out->reading = text_format(memory, "%s; %s = %s", out->reading, *key, at->value);
    }
    out->wanted = request.data;
    const char **texts[] = {&out->wanted.unit, &out->wanted.time, &out->wanted.where,
                            &out->wanted.missing};
    for (size_t k = 0; k < COUNT_OF(texts); k++)
        *texts[k] = *texts[k] ? arena_string(memory, *texts[k]) : NULL;
    arena_free(&request.memory);
    return read && (!memory->failed || NO_MEMORY(why));
}

/* Whether a flag is followed by its value, and not by the rest of a sentence. */
static bool is_value(const char *key, const char *after) {
    static const char *const values[] = {"point", "comma", "dmy", "mdy", "'", "\"", "-", NULL};
    bool found = !strcmp(key, "frequency") || text_is_digit(*after);
    for (const char *const *value = values; *value; value++)
        found |= text_starts(after, *value);
    return found;
}

const char *data_section_respell(arena *memory, const char *message) {
    text out = {0};
    for (const char *flag; (flag = strstr(message, "--"));) {
        const char *const *key = keys;
        while (*key && !text_starts(flag + 2, *key))
            key++;
        text_add(&out, message, (size_t)(flag - message));
        text_put(&out, *key ? *key : "--");
        message = flag + 2 + (*key ? strlen(*key) : 0);
        text_put(&out, *key && *message == ' ' && is_value(*key, message + 1) ? " =" : "");
    }
    text_put(&out, message);
    const char *kept = out.failed ? NULL : arena_string(memory, text_string(&out));
    text_free(&out);
    return kept;
}
