#include "format/escape.h"

#include "format/maths.h"

#include <math.h>
#include <string.h>

enum { GREEK_OMICRON = 0x3bf };

void escape_csv(text *out, const char *words) {
    double number;
    bool formula = *words && strchr("=+-@\t\r", *words) && !text_to_number(words, &number);
    bool quoted = strpbrk(words, ",;\"\n\r\t") != NULL;
    text_put(out, quoted ? "\"" : "");
    text_put(out, formula ? "'" : "");
    for (; *words; words++)
        text_add(out, *words == '"' ? "\"\"" : words, 1 + (*words == '"'));
    text_put(out, quoted ? "\"" : "");
}

void escape_csv_number(text *out, double number) {
    if (isfinite(number))
        text_exact(out, number);
}

void escape_json(text *out, const char *words) {
    text_put(out, "\"");
    while (*words) {
        const char *start = words;
        uint32_t code = text_next(&words);
        bool stray_byte = code >= 0x80 && words - start == 1;
        if (code == '"' || code == '\\')
            text_print(out, "\\%c", (char)code);
        else if (code < ' ' || stray_byte)
            text_print(out, "\\u%04x", (unsigned)code);
        else
            text_add(out, start, (size_t)(words - start));
    }
    text_put(out, "\"");
}

/* Whether LaTeX's default fonts have the character. */
static bool latex_knows(uint32_t code) {
    static const uint32_t missing[] = {
        0xab,  0xbb,  0xd0,  0xde,  0xf0,  0xfe,  0x104, 0x105, 0x110, 0x111, 0x118, 0x119, 0x126,
        0x127, 0x12e, 0x12f, 0x138, 0x13f, 0x140, 0x149, 0x14a, 0x14b, 0x166, 0x167, 0x172, 0x173};
    for (size_t i = 0; i < COUNT_OF(missing); i++)
        if (code == missing[i])
            return false;
    return (code >= 0xa0 && code < 0x17f) || code == 0x20ac;
}

void escape_latex(text *out, const char *words) {
    for (const char *first = words; *words;) {
        const char *start = words;
        words += maths_latex(out, words);
        if (words > start)
            continue;
        uint32_t code = text_next(&words);
        bool ascii = code >= ' ' && code < 0x7f;
        bool minus =
            code == '-' && text_is_digit(*words) && (start == first || strchr(" [(", start[-1]));
        if (maths_command(code))
            text_print(out, "$\\%s$", maths_command(code));
        else if (code == GREEK_OMICRON)
            text_put(out, "$o$");
        else if (minus || (ascii && strchr("<>|", (char)code)))
            text_print(out, "$%c$", (char)code);
        else if (ascii && strchr("&%$#_{}", (char)code))
            text_print(out, "\\%c", (char)code);
        else if (code == '^')
            text_put(out, "\\^{}");
        else if (ascii && start == first && strchr("[*", (char)code))
            text_print(out, "{%c}", (char)code); /* or the line break before would take it */
        else if (ascii || (latex_knows(code) && words - start > 1))
            text_add(out, start, (size_t)(words - start));
        else if (code < ' ')
            text_put(out, " ");
        else
            text_print(out, "(U+%04X)", (unsigned)code);
    }
}

void escape_markdown(text *out, const char *words) {
    for (; *words; words++) {
        text_put(out, strchr("\\`*_|<>[]&$~#", *words) ? "\\" : "");
        escape_terminal(out, words, 1);
    }
}

void escape_terminal(text *out, const char *bytes, size_t length) {
    for (size_t i = 0; i < length; i++)
        text_add(out, (unsigned char)bytes[i] < ' ' ? " " : bytes + i, 1);
}

void escape_shell(text *out, const char *word) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+.,/:@=";
    const char *quote = *word && !word[strspn(word, plain)] ? "" : "'";
    text_put(out, quote);
    for (; *word; word++)
        text_add(out, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
    text_put(out, quote);
}
