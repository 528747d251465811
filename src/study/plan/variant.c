#include "study/plan/variant.h"

enum { MOST_LISTED = 12 };

/* What a cell has under a key: words, a number, or neither. */
typedef struct {
    const char *words;
    double number;
} key_value;

static size_t find_name(const char *const *names, size_t count, const char *key) {
    size_t found = NOT_FOUND;
    for (size_t i = 0; i < count; i++) {
        if (!strcmp(names[i], key))
            return i;
        found = text_same(names[i], key) ? i : found;
    }
    return found;
}

static key_value value_of(const cell *at, const char *key) {
    const study_scenario *scenario = at->scenario;
    const design *dgp = &scenario->dgp;
    const named_numbers *own = &at->declared.parameters;
    size_t k = find_name(own->names, own->count, key);
    if (k != NOT_FOUND)
        return (key_value){NULL, own->values[k]};
    k = find_name(dgp->parameter_names, scenario->definition ? dgp->parameter_count : 0, key);
    if (k != NOT_FOUND)
        return (key_value){NULL, dgp->parameters[k]};
    const key_value of_design[] = {{dgp->name, NAN},
                                   {NULL, scenario->pi},
                                   {scenario->factor_process, NAN},
                                   {NULL, scenario->factor_sd}};
    for (k = 0; k < COUNT_OF(of_design); k++)
        if (text_same(key, key_name(variant_design_keys[k])))
            return of_design[k];
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if (text_same(key, option_table[id].name) || (*key && text_same(key, option_symbol(id))))
            return (key_value){at->declared.options.words[id], NAN};
    return (key_value){NULL, NAN};
}

static bool has_value(key_value found) {
    return found.words || !isnan(found.number);
}

static bool is_value(key_value found, const char *typed) {
    double number;
    return found.words ? variant_same_value(found.words, typed)
                       : text_to_number(typed, &number) && number == found.number;
}

variant_fit variants_fit(const variant_list *wanted, const cell *at) {
    const variant_setting *all = wanted->settings;
    variant_fit best = wanted->count ? FITS_NOT : FITS_WHOLLY;
    for (size_t k = 0; k < wanted->count;) {
        variant_fit fit = FITS_WHOLLY;
        for (size_t variant = all[k].variant; k < wanted->count && all[k].variant == variant;) {
            const char *key = all[k].key;
            key_value found = value_of(at, key);
            variant_fit of_key = has_value(found) ? FITS_NOT : FITS_IN_PART;
            for (; k < wanted->count && all[k].variant == variant && !strcmp(all[k].key, key); k++)
                of_key = is_value(found, all[k].value) ? FITS_WHOLLY : of_key;
            fit = of_key < fit ? of_key : fit;
        }
        best = fit > best ? fit : best;
    }
    return best;
}

static void add_setting(variant_list *list, variant_setting added, arena *memory) {
    variant_setting *grown = arena_grow(memory, list->settings, list->count, sizeof added);
    if (!grown || memory->failed)
        return;
    list->settings = grown;
    grown[list->count++] = added;
}

/* A design's name may hold any character, so it is recognised before the words are split. */
static size_t design_length(const char *name, const char *words) {
    size_t length = strlen(name);
    return text_starts(words, name) && strnlen(words, length) == length &&
                   strchr(" ,;", words[length])
               ? length
               : 0;
}

/* An option without a symbol stands in a label by its choice alone. NULL if it is none such. */
static const char *key_of_choice(const char *word) {
    for (const option *known = option_table; known < option_table + OPTION_COUNT; known++)
        if (known->symbol && !*known->symbol && text_choice(word, known->syntax.choices) >= 0)
            return known->name;
    return NULL;
}

variant_list variants_of(const cell *at, arena *memory) {
    variant_list list = {0};
    size_t length = design_length(at->scenario->dgp.name, at->label);
    if (length)
        add_setting(&list, (variant_setting){key_name(KEY_DGP), at->scenario->dgp.name, 0}, memory);
    char *rest = arena_string(memory, at->label + length);
    for (char *word; (word = strsep(&rest, " "));) {
        const char *key = strsep(&word, "=");
        if (word)
            add_setting(&list, (variant_setting){key, word, 0}, memory);
        else if (key_of_choice(key))
            add_setting(&list, (variant_setting){key_of_choice(key), key, 0}, memory);
    }
    return list;
}

static size_t any_design_length(const study *plan, const char *words) {
    size_t length = larger(design_length("e1", words), design_length("e2", words));
    for (size_t i = 0; i < plan->file.count; i++)
        if (plan->file.sections[i].kind == SECTION_DGP)
            length = larger(length, design_length(plan->file.sections[i].name, words));
    return length;
}

/* Up to a separator outside brackets. A space beside = or an operator is none. */
static size_t word_length(const char *words) {
    size_t length = 0;
    for (int depth = 0; words[length]; length++) {
        char c = words[length], next = words[length + strspn(words + length, " ")];
        bool joins = c == ' ' && next &&
                     (strchr("=*/^", next) || (length && strchr("=*/^ ", words[length - 1])));
        if (depth <= 0 && strchr(" ,;", c) && !joins)
            break;
        depth += (c == '(') - (c == ')');
    }
    return length;
}

/* A value alone is another of the key before it. The key is NULL if there is none. */
static variant_setting read_setting(const study *plan, const char **cursor, const char *last_key,
                                    arena *memory) {
    const char *words = *cursor + (text_starts(*cursor, "dgp=") ? strlen("dgp=") : 0);
    size_t length = any_design_length(plan, words);
    if (length && words[length + strspn(words + length, " ")] != '=') {
        *cursor = words + length;
        return (variant_setting){key_name(KEY_DGP), arena_copy(memory, words, length), 0};
    }
    length = word_length(*cursor);
    char *word = arena_copy(memory, *cursor, length);
    *cursor += length;
    word = word ? text_without_spaces(memory, word) : NULL;
    if (!word || !strchr(word, '='))
        return (variant_setting){word && key_of_choice(word) ? key_of_choice(word) : last_key, word,
                                 0};
    const char *key = strsep(&word, "=");
    key += text_starts(key, PARAMETER_PREFIX) ? strlen(PARAMETER_PREFIX) : 0;
    return (variant_setting){key, word, 0};
}

static bool key_comes_back(const variant_list *list, const char *key) {
    const variant_setting *last = &list->settings[list->count - 1];
    for (size_t k = 0; strcmp(last->key, key) != 0 && k < list->count; k++)
        if (list->settings[k].variant == last->variant && !strcmp(list->settings[k].key, key))
            return true;
    return false;
}

static bool refuse_setting(const study *plan, variant_setting wanted, problem *why) {
    const char *listed[MOST_LISTED + 1];
    size_t count = 0;
    for (const cell *at = plan->cells; at < plan->cells + plan->cell_count; at++)
        if (*at->label && count <= MOST_LISTED && find_name(listed, count, at->label) == NOT_FOUND)
            listed[count++] = at->label;
    problem_set(why, EXIT_BAD_INPUT, "no cell has %.80s%s%.80s; the study has %s",
                wanted.key ? wanted.key : "", wanted.key ? "=" : "", wanted.value,
                count ? "the variants" : "no variants");
    for (size_t k = 0; k < count; k++)
        problem_append(why, "%s %.60s", k ? ";" : "", k < MOST_LISTED ? listed[k] : "...");
    return false;
}

static bool any_cell_has(const study *plan, variant_setting wanted) {
    for (size_t c = 0; wanted.key && c < plan->cell_count; c++)
        if (is_value(value_of(&plan->cells[c], wanted.key), wanted.value))
            return true;
    return false;
}

/* Whether two settings follow with only spaces between them, as in a cell's label. */
static bool starts_whole_variant(const char *rest) {
    size_t gap = strspn(rest, " ");
    return gap && rest[gap] && !strchr(",;", rest[gap]);
}

bool variants_read(variant_list *out, const study *plan, const char *typed, arena *memory,
                   problem *why) {
    *out = (variant_list){0};
    for (size_t variant = 0; typed[strspn(typed, " ,;")];) {
        size_t gap = strspn(typed, " ,;");
        const char *last_key = out->count ? out->settings[out->count - 1].key : NULL;
        bool after_semicolon = memchr(typed, ';', gap), after_comma = memchr(typed, ',', gap);
        typed += gap;
        variant_setting added = read_setting(plan, &typed, last_key, memory);
        if (memory->failed || !added.value)
            return NO_MEMORY(why);
        if (!any_cell_has(plan, added))
            return refuse_setting(plan, added, why);
        variant += last_key && (after_semicolon || key_comes_back(out, added.key) ||
                                (after_comma && starts_whole_variant(typed)));
        added.variant = variant;
        add_setting(out, added, memory);
    }
    return !memory->failed || NO_MEMORY(why);
}
