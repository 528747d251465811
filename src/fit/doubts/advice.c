#include "fit/doubts/advice.h"

#include "format/escape.h"

#include <string.h>

void advice_column(text *formula, const char *name) {
    bool bare = !text_is_digit(*name) && *name != '.';
    for (const char *at = name; *at; at++)
        bare &= text_is_digit(*at) || (unsigned char)*at >= 0x80 || *at == '_' || *at == '.' ||
                ((*at | 0x20) >= 'a' && (*at | 0x20) <= 'z');
    text_print(formula, bare ? "%s" : "`%s`", name);
}

void advice_text(text *formula, const char *words) {
    text_print(formula, strchr(words, '"') ? "'%s'" : "\"%s\"", words);
}

const char *advice_flag(arena *memory, const char *flag, text *value) {
    text words = {0};
    text_print(&words, "%s ", flag);
    escape_shell(&words, text_string(value));
    const char *kept = arena_string(memory, text_string(&words));
    memory->failed |= words.failed || value->failed;
    text_free(&words);
    text_free(value);
    return kept ? kept : "";
}
