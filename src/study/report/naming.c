#include "study/report/naming.h"

#include "format/maths.h"

#define LONG_RUN_PREFIX "long_run_"

const char *naming_keep(text *words, arena *memory) {
    const char *kept = arena_string(memory, text_string(words));
    memory->failed |= words->failed;
    text_free(words);
    return naming_or_empty(kept);
}

static const section *own_section(const report_options *options, const cell *at) {
    const own_function *own = catalog_function(&options->plan->catalog, at->declared.method);
    return own ? own->part : NULL;
}

const char *naming_label(const report_options *options, const cell *at, const char *name,
                         const char *value) {
    const section *parts[] = {at->experiment, own_section(options, at), at->scenario->definition,
                              options->plan->run};
    const char *found = NULL;
    for (size_t k = 0; !found && k < COUNT_OF(parts); k++)
        found = labels_find(&options->plan->labels, parts[k], name, value);
    return found;
}

/* A section's own label gives way to the experiment's for it. */
static const char *section_label(const report_options *options, const cell *at, const section *part,
                                 const char *name) {
    const config_labels *labels = &options->plan->labels;
    const char *found = labels_find(labels, at->experiment, name, NULL);
    found = found ? found : labels_find(labels, part, "", NULL);
    return found ? found : naming_label(options, at, name, NULL);
}

const char *naming_experiment(const report_options *options, const cell *at) {
    const char *label = labels_find(&options->plan->labels, at->experiment, "", NULL);
    return label ? label : at->experiment->name;
}

const char *naming_estimator(const report_options *options, const cell *at) {
    const declaration *declared = &at->declared;
    bool estimates = declaration_estimates(declared);
    const char *label =
        estimates ? section_label(options, at, own_section(options, at), declared->method->name)
                  : naming_label(options, at, declared->terms.names[0], NULL);
    return label ? label : estimates ? declared->method->label : declared->terms.names[0];
}

/* A letter or the name of a Greek one, with any digits, or _ and a letter, as its subscript. */
static const char *as_formula(const char *name, arena *memory) {
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    size_t length = strspn(name, letters);
    const char *stem = naming_or_empty(arena_copy(memory, name, length));
    const char *script = name + length + (name[length] == '_' && name[length + 1]);
    bool is_greek = maths_is_letter(stem);
    if ((length != 1 && !is_greek) ||
        (script[strspn(script, "0123456789")] && (script[1] || !strchr(letters, *script))))
        return NULL;
    return NAMING_FORMAT(memory, *script ? MATHS("%s%s_{%s}") : MATHS("%s%s%s"),
                         is_greek ? "\\" : "", stem, script);
}

static const char *with_spaces(const char *name, arena *memory) {
    char *words = arena_string(memory, name);
    for (char *at = words; at && *at; at++)
        if (*at == '_')
            *at = ' ';
    return naming_or_empty(words);
}

const char *naming_symbol(const report_options *options, const cell *at, const char *name,
                          arena *memory) {
    const char *label = naming_label(options, at, name, NULL);
    label = label ? label : as_formula(name, memory);
    return label ? label : with_spaces(name, memory);
}

const char *naming_rule(const char *rule, arena *memory) {
    text words = {0};
    maths_mark_rule(&words, rule);
    return naming_keep(&words, memory);
}

/* NULL if the key is no option. */
static const option *option_of(const char *key) {
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if (!strcmp(key, option_table[id].name) || !strcmp(key, option_symbol(id)))
            return &option_table[id];
    return NULL;
}

/* An option may be labelled by its name or by its symbol. */
static const char *key_label(const report_options *options, const cell *at, const char *key,
                             const char *value) {
    const option *known = option_of(key);
    const char *label = naming_label(options, at, known ? known->name : key, value);
    return label || !known || !known->symbol || !*known->symbol
               ? label
               : naming_label(options, at, known->symbol, value);
}

const char *naming_setting(const report_options *options, const cell *at, variant_setting given,
                           arena *memory) {
    const char *of_value = key_label(options, at, given.key, given.value);
    const char *key = key_label(options, at, given.key, NULL);
    const option *known = option_of(given.key);
    bool is_design =
        !strcmp(given.key, key_name(KEY_DGP)) && !strcmp(given.value, at->scenario->dgp.name);
    if (is_design && !of_value)
        of_value = section_label(options, at, at->scenario->definition, given.value);
    if (of_value)
        return of_value;
    if (!options->as_journal)
        return is_design || (known && known->symbol && !*known->symbol)
                   ? given.value
                   : NAMING_FORMAT(memory, "%s=%s", key ? key : given.key, given.value);
    if (is_design)
        return NAMING_FORMAT(memory, "design %s", given.value);
    const char *symbol = known && known->symbol && *known->symbol ? known->symbol : given.key;
    key = key ? key : naming_symbol(options, at, symbol, memory);
    if (!strcmp(given.value, "true") || !strcmp(given.value, "false"))
        return NAMING_FORMAT(memory, "%s %s", *given.value == 't' ? "with" : "without", key);
    bool is_rule = known && value_is_rule(known->syntax.type);
    return NAMING_FORMAT(memory, "%s = %s", key,
                         (is_rule ? naming_rule : with_spaces)(given.value, memory));
}

static void put_setting(text *out, const report_options *options, const cell *at,
                        variant_setting given, arena *memory) {
    text_put(out, !out->length ? "" : options->as_journal ? ", " : " ");
    text_put(out, naming_setting(options, at, given, memory));
}

const char *naming_variant(const report_options *options, const cell *at, variant_part part,
                           arena *memory) {
    if (!*at->label ||
        (!options->as_journal && !options->plan->labels.count && part == WHOLE_VARIANT))
        return at->label;
    cell of_design = *at;
    of_design.label = at->scenario->label;
    variant_list all = variants_of(at, memory);
    size_t design_keys = variants_of(&of_design, memory).count;
    text words = {0};
    for (size_t k = 0; k < all.count; k++)
        if (part & (k < design_keys ? OF_DESIGN : OF_ESTIMATOR))
            put_setting(&words, options, at, all.settings[k], memory);
    return naming_keep(&words, memory);
}

const char *naming_term(const report_options *options, const cell *at, arena *memory) {
    const char *name = at->declared.terms.names[report_term(options, at)];
    const char *label = naming_label(options, at, name, NULL);
    if (label)
        return label;
    if (!options->as_journal)
        return term_is_slope(name) ? NAMING_FORMAT(memory, "the slope of %s", name) : name;
    if (at->declared.long_run && text_starts(name, LONG_RUN_PREFIX))
        return NAMING_FORMAT(memory, "the long-run effect of %s",
                             naming_symbol(options, at, name + strlen(LONG_RUN_PREFIX), memory));
    return NAMING_FORMAT(memory, "%s%s", term_is_slope(name) ? "the slope of " : "",
                         naming_symbol(options, at, name, memory));
}

const char *naming_reference(const report_options *options, const cell *at, const cell *reference,
                             arena *memory) {
    bool elsewhere = reference->experiment != at->experiment;
    const char *variant =
        naming_variant(options, reference,
                       reference->scenario == at->scenario ? OF_ESTIMATOR : WHOLE_VARIANT, memory);
    return NAMING_FORMAT(memory, "%s%s%s%s%s%s", naming_estimator(options, reference),
                         *variant ? " (" : "", variant, *variant ? ")" : "",
                         elsewhere ? " of " : "",
                         elsewhere ? naming_experiment(options, reference) : "");
}

const char *naming_references(const report_options *options, const cell *at, arena *memory) {
    const study_references *wanted = &options->references;
    text words = {0};
    cell named = *at;
    named.declared.method = wanted->method ? wanted->method : at->declared.method;
    text_put(&words, wanted->method ? naming_estimator(options, &named) : "");
    for (size_t k = 0; k < wanted->variant.count; k++)
        put_setting(&words, options, &named, wanted->variant.settings[k], memory);
    return naming_keep(&words, memory);
}
