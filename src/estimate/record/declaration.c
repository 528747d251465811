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

bool declaration_make(declaration *out, const declaration_request *asked, arena *memory,
                      problem *why) {
    out->identity = out->basis_identity =
        hash_text(hash_text(asked->panels, "estimator"), out->method->name);
    out->terms = asked->slopes;
    out->rank_limit = out->basis_limit = SIZE_MAX;
    return out->method->declare(asked, memory, out, why) && (!memory->failed || NO_MEMORY(why));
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
