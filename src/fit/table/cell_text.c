#include "fit/table/cell.h"

#include <string.h>

/* The two bytes of the letter that `base` and a combining accent make, or NULL. */
static const char *composed(char base, uint32_t accent) {
    static const struct {
        uint32_t accent;
        const char *bases, *letters;
    } accents[] = {
        {0x300, "AEIOUaeiou", "ÀÈÌÒÙàèìòù"},
        {0x301, "AEIOUYCNSZaeiouycnsz", "ÁÉÍÓÚÝĆŃŚŹáéíóúýćńśź"},
        {0x302, "AEIOUaeiou", "ÂÊÎÔÛâêîôû"},
        {0x303, "ANOano", "ÃÑÕãñõ"},
        {0x304, "AEIOUaeiou", "ĀĒĪŌŪāēīōū"},
        {0x306, "AGag", "ĂĞăğ"},
        {0x307, "EIZez", "ĖİŻėż"},
        {0x308, "AEIOUaeiouy", "ÄËÏÖÜäëïöüÿ"},
        {0x30a, "AUau", "ÅŮåů"},
        {0x30b, "OUou", "ŐŰőű"},
        {0x30c, "CDENRSTZcdenrstz", "ČĎĚŇŘŠŤŽčďěňřšťž"},
        {0x327, "CSTcst", "ÇŞŢçşţ"},
        {0x328, "AEae", "ĄĘąę"},
    };
    for (size_t i = 0; i < COUNT_OF(accents); i++) {
        const char *found = accents[i].accent == accent ? strchr(accents[i].bases, base) : NULL;
        if (found)
            return accents[i].letters + 2 * (found - accents[i].bases);
    }
    return NULL;
}

static char *tidy(char *cell, bool keeps_breaks) {
    text_plain_marks(cell);
    char *out = cell;
    for (const char *next = cell; *next;) {
        const char *start = next;
        uint32_t code = text_next(&next);
        const char *letter = code >= 0x300 && out > cell ? composed(out[-1], code) : NULL;
        if (letter) {
            out[-1] = letter[0];
            *out++ = letter[1];
        } else if (!text_is_space(*start))
            while (start < next)
                *out++ = *start++;
        else if (out > cell) {
            if (!text_is_space(out[-1]))
                *out++ = ' ';
            if (keeps_breaks && code != ' ' && out[-1] != '\n')
                out[-1] = code == '\t' ? '\t' : '\n';
        }
    }
    *out = '\0';
    return text_trim(cell);
}

char *cell_tidy(char *cell) {
    return tidy(cell, false);
}

char *cell_tidy_lines(char *cell) {
    return tidy(cell, true);
}

char *cell_tidy_copy(arena *memory, const char *cell) {
    char *copy = arena_string(memory, cell);
    return copy ? cell_tidy(copy) : NULL;
}

bool cell_is_missing(const char *cell) {
    static const char *const marks[] = {"",     "NA",   ".",   "..",   "...", "…",    "NaN",
                                        "-NaN", "#N/A", "N/A", "n.a.", "#NV", "<NA>", "NULL"};
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (text_same(cell, marks[i]))
            return true;
    /* Eurostat's colon, with any flags; and Stata's .a to .z */
    if (*cell == ':')
        return !cell[1 + strspn(cell + 1, " @bcdefimnprsuzCNP")];
    return cell[0] == '.' && cell[1] >= 'a' && cell[1] <= 'z' && !cell[2];
}

/* Not m or bn, which would more likely be millions and billions. */
const char *cell_flags(const char *cell) {
    enum { MOST_FLAGS = 4 };
    const char *space = strrchr(cell, ' ');
    if (!space || space == cell || !text_is_digit(space[-1]))
        return NULL;
    size_t length = strspn(space + 1, "bcdefinprsuz");
    bool are_flags = length && length <= MOST_FLAGS && !space[1 + length];
    return are_flags && strcmp(space, " bn") != 0 ? space : NULL;
}

bool cell_truth(const char *cell, double *number) {
    static const char *const words[] = {"FALSE", "TRUE", "FALSCH", "WAHR", "FAUX", "VRAI", NULL};
    int which = text_choice(cell, words);
    if (which >= 0)
        *number = which % 2;
    return which >= 0;
}
