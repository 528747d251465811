#include "estimate/record/declaration.h"

/* Its one term is the variable that is tested. */
static bool declare_variable(const declaration_request *asked, arena *memory, declaration *out,
                             problem *why) {
    static const double no_truth = NAN;
    (void)memory, (void)why;
    out->identity = hash_word(hash_text(asked->panels, "variable"), asked->variable);
    out->terms = (named_numbers){asked->shape->names + asked->variable, &no_truth, 1};
    out->variable = asked->variable;
    return true;
}

const estimator no_estimator = {"none", "none", .declare = declare_variable};

bool measure_applies(const measure *kind, const estimator *method) {
    if (kind->subject == OF_PANEL || method == &no_estimator)
        return kind->subject == OF_PANEL && method == &no_estimator;
    if (method->steps)
        return kind->steps && (!kind->applies || kind->applies(method));
    for (const measure *const *own = method->measures; own && *own; own++)
        if (*own == kind)
            return true;
    return kind->resamples;
}

static bool follows_rule(const option_values *options, option_id id) {
    return value_is_rule(option_table[id].syntax.type) && options->words[id] &&
           !option_is_automatic(options, id);
}

/* With gaps, two rules that agree at N and T may differ on what is observed. */
static hash hash_rules(hash state, const option_values *options) {
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if (follows_rule(options, id) && strpbrk(options->words[id], "NTnt"))
            state = hash_text(hash_text(state, option_table[id].name), options->words[id]);
    return state;
}

static bool add_sample_findings(declaration *out, arena *memory, problem *why) {
    static const finding of_sample[SAMPLE_FINDINGS] = {
        [FOUND_SHARE_OBSERVED] = {.name = "share_observed", .stands_alone = true},
        [FOUND_UNITS_USED] = {.name = "units_used", .stands_alone = true}};
    finding *all = ARENA_NEW(memory, finding, out->finding_count + SAMPLE_FINDINGS);
    if (!all)
        return NO_MEMORY(why);
    for (size_t k = 0; k < out->finding_count; k++) {
        all[k] = out->findings[k];
        for (size_t s = 0; s < SAMPLE_FINDINGS; s++)
            if (text_same(all[k].name, of_sample[s].name))
                return BAD_INPUT(
                    why,
                    "%s has a finding named %s, which a study with gaps reports itself; rename it",
                    out->method->name, all[k].name);
    }
    memcpy(all + out->finding_count, of_sample, sizeof of_sample);
    out->findings = all;
    out->finding_count += SAMPLE_FINDINGS;
    return true;
}

bool declaration_make(declaration *out, const declaration_request *asked, arena *memory,
                      problem *why) {
    declaration_request own = *asked;
    own.panels = asked->is_unbalanced ? hash_rules(asked->panels, &out->options) : asked->panels;
    out->identity = out->basis_identity =
        hash_text(hash_text(own.panels, "estimator"), out->method->name);
    out->terms = asked->slopes;
    out->rank_limit = out->basis_limit = SIZE_MAX;
    out->is_unbalanced = asked->is_unbalanced;
    return out->method->declare(&own, memory, out, why) && (!memory->failed || NO_MEMORY(why)) &&
           (!out->is_unbalanced || !declaration_estimates(out) ||
            add_sample_findings(out, memory, why));
}

/* A rule that has no value at this size keeps the one that it has. */
static void resize_options(option_values *options, size_t units, size_t periods, arena *memory) {
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        size_rule rule;
        size_t value;
        problem ignored;
        if (follows_rule(options, id) &&
            size_rule_parse(&rule, memory, options->words[id], 1, &ignored) &&
            size_rule_value(&rule, units, periods, (size_t)option_table[id].syntax.high, &value,
                            &ignored))
            options->of[id] = (double)value;
    }
}

const declaration *declaration_resized(const declaration *declared, size_t units, size_t periods,
                                       arena *memory) {
    declaration *copy = ARENA_NEW(memory, declaration, 1);
    declared_measure *measures = ARENA_NEW(memory, declared_measure, declared->measure_count);
    if (memory->failed)
        return NULL;
    *copy = *declared;
    copy->measures = measures;
    resize_options(&copy->options, units, periods, memory);
    for (size_t m = 0; m < copy->measure_count; m++) {
        measures[m] = declared->measures[m];
        resize_options(&measures[m].options, units, periods, memory);
    }
    return memory->failed ? NULL : copy;
}

static work_cost measure_cost(const declaration *declared, const measure *kind,
                              const option_values *options, const panel_size *size) {
    if (declared->method->steps && kind->cost) {
        option_values both = declared->options;
        for (option_id id = 0; id < OPTION_COUNT; id++)
            if (option_used(options, id))
                option_assign(&both, id, options->of[id]);
        return kind->cost(declared->method, &both, size);
    }
    double calls = kind->resamples ? options->of[OPTION_RESAMPLES] : 0;
    return (work_cost){calls * declared->cost.nanoseconds,
                       sizeof(double) * calls * (double)declared->terms.count};
}

void declaration_add_measure(declaration *declared, const measure *kind,
                             const option_values *options, const panel_size *size, arena *memory) {
    declared_measure *measures =
        arena_grow(memory, declared->measures, declared->measure_count, sizeof *measures);
    if (!measures)
        return;
    option_set own = measure_study_options(kind);
    bool of_basis = kind->subject == OF_BASIS;
    hash subject = of_basis ? declared->basis_identity : declared->identity;
    subject = declared->is_unbalanced ? hash_rules(subject, options) : subject;
    declared->measures = measures;
    measures[declared->measure_count++] =
        (declared_measure){.kind = kind,
                           .options = options_only(options, own),
                           .identity = options_hash(hash_text(subject, kind->name), options, own),
                           .rank_limit = of_basis ? declared->basis_limit : declared->rank_limit,
                           .cost = measure_cost(declared, kind, options, size)};
}

size_t declaration_term(const declaration *declared, const char *name) {
    for (int exact = 1; exact >= 0; exact--)
        for (size_t j = 0; j < declared->terms.count; j++) {
            const char *own = declared->terms.names[j];
            if (exact ? !strcmp(name, own) : text_same(name, own))
                return j;
        }
    return declared->terms.count;
}

bool term_is_slope(const char *name) {
    return *name == 'x' && name[1] && !name[1 + strspn(name + 1, "0123456789")];
}
