#include "study/summary/reference.h"

#include "study/simulate/identity.h"

/* Among the cells on the same panels, which thousands of experiments may share. Outside a cell's
 * own experiment, only the first cell of each kind can be its reference. */
typedef struct {
    size_t first, first_of_experiment, next, next_kind;
    bool is_candidate, is_used; /* as a reference; the second, by another estimator */
} cell_links;

typedef struct {
    const study *plan;
    study_references *wanted;
    cell_links *links;
} finder;

static hash panels_of(const study *plan, const cell *at) {
    return hash_word(hash_word(plan->groups[at->group].draws, at->units), at->periods);
}

static hash kind_of(const cell *at) {
    const declaration *declared = &at->declared;
    hash kind = hash_text(hash_word((hash){0, 0}, at->group), declared->method->name);
    for (option_id id = 0; id < OPTION_COUNT; id++)
        kind = hash_text(kind, declared->options.words[id] ? declared->options.words[id] : "");
    for (size_t k = 0; k < declared->parameters.count; k++)
        kind = hash_number(kind, declared->parameters.values[k]);
    for (size_t j = 0; j < declared->terms.count; j++)
        kind = hash_text(kind, declared->terms.names[j]);
    return kind;
}

static bool link_cells(const finder *state, arena *memory) {
    const study *plan = state->plan;
    cell_links *links = state->links;
    struct latest {
        size_t cell, kind;
    } *latest = ARENA_NEW(memory, struct latest, plan->group_count);
    hash_map panels = {0}, kinds = {0};
    size_t c = 0;
    for (; latest && c < plan->cell_count; c++) {
        const cell *at = &plan->cells[c];
        size_t known_panels = panels.count, known_kinds = kinds.count;
        size_t family = hash_map_add(&panels, panels_of(plan, at));
        size_t kind = hash_map_add(&kinds, kind_of(at));
        if (family == NOT_FOUND || kind == NOT_FOUND)
            break;
        links[c] = (cell_links){c, c, NOT_FOUND, NOT_FOUND, false, false};
        struct latest *before = &latest[family];
        if (family < known_panels) {
            links[c].first = links[before->cell].first;
            if (plan->cells[before->cell].experiment == at->experiment)
                links[c].first_of_experiment = links[before->cell].first_of_experiment;
            links[before->cell].next = c;
            if (kind == known_kinds)
                links[before->kind].next_kind = c;
        }
        *before = (struct latest){c, kind == known_kinds ? c : before->kind};
    }
    hash_map_free(&panels);
    hash_map_free(&kinds);
    return c == plan->cell_count;
}

static size_t equal_numbers(named_numbers a, named_numbers b) {
    size_t count = 0;
    for (size_t k = 0; k < smaller(a.count, b.count); k++)
        count += !strcmp(a.names[k], b.names[k]) && a.values[k] == b.values[k];
    return count;
}

static named_numbers design_parameters(const cell *at) {
    const design *dgp = &at->scenario->dgp;
    return (named_numbers){dgp->parameter_names, dgp->parameters, dgp->parameter_count};
}

/* Each setting that agrees counts for more than being in the same experiment, and having the very
 * same data for more than all of those. */
static size_t likeness(const finder *state, const cell *a, const cell *b) {
    enum { SAME_DATA = 1 << 16 };
    size_t settings = a->group == b->group
                          ? SAME_DATA
                          : equal_numbers(design_parameters(a), design_parameters(b));
    for (option_id id = 0; id < OPTION_COUNT; id++)
        settings += a->declared.options.words[id] && b->declared.options.words[id] &&
                    !strcmp(a->declared.options.words[id], b->declared.options.words[id]);
    if (state->wanted->variant.count)
        settings += equal_numbers(a->declared.parameters, b->declared.parameters);
    return 2 * settings + (a->experiment == b->experiment);
}

static bool has_term(const cell *at, const char *name) {
    return declaration_term(&at->declared, name) < at->declared.terms.count;
}

static const cell *likelier(const finder *state, const cell *best, size_t c, const cell *at,
                            const char *term_name) {
    const cell *other = &state->plan->cells[c];
    /* With common draws, only a variant that is asked for is worth other values of a parameter. */
    bool is_near =
        state->wanted->variant.count || !state->plan->has_common_draws ||
        hash_equal(design_identity(&at->scenario->dgp), design_identity(&other->scenario->dgp));
    return state->links[c].is_candidate && is_near &&
                   (state->wanted->method || other->declared.method == at->declared.method) &&
                   has_term(other, term_name) &&
                   (!best || likeness(state, at, other) > likeness(state, at, best))
               ? other
               : best;
}

static const cell *most_alike(const finder *state, size_t own, const char *term_name) {
    const cell *best = NULL, *cells = state->plan->cells, *at = &cells[own];
    const cell_links *links = state->links;
    if (links[own].is_candidate)
        return at;
    for (size_t c = links[own].first_of_experiment;
         c != NOT_FOUND && cells[c].experiment == at->experiment; c = links[c].next)
        best = likelier(state, best, c, at, term_name);
    for (size_t c = links[own].first; c != NOT_FOUND; c = links[c].next_kind)
        best = likelier(state, best, c, at, term_name);
    return best;
}

static const cell *first_variant(const finder *state, size_t own, const char *term_name) {
    size_t c = state->links[own].first_of_experiment;
    while (!state->links[c].is_candidate || !has_term(&state->plan->cells[c], term_name))
        c = state->links[c].next;
    return &state->plan->cells[c];
}

/* Returns whether any cell has another than itself. */
static bool pair_cells(const finder *state, arena *memory) {
    const study *plan = state->plan;
    bool has_pair = false;
    for (size_t c = 0; c < plan->cell_count; c++) {
        const cell *at = &plan->cells[c];
        const named_numbers *terms = &at->declared.terms;
        const cell **found = state->wanted->of_cell[c] =
            ARENA_NEW(memory, const cell *, terms->count);
        for (size_t j = 0; found && declaration_estimates(&at->declared) && j < terms->count; j++) {
            found[j] = most_alike(state, c, terms->names[j]);
            if (found[j] && found[j] != at)
                has_pair = state->links[found[j] - plan->cells].is_used = true;
        }
    }
    return has_pair;
}

/* A variant of the named estimator that nothing is set against would show only a 1. */
static void pair_variants(const finder *state) {
    for (size_t c = 0; c < state->plan->cell_count; c++) {
        const named_numbers *terms = &state->plan->cells[c].declared.terms;
        for (size_t j = 0;
             state->links[c].is_candidate && !state->links[c].is_used && j < terms->count; j++)
            state->wanted->of_cell[c][j] = first_variant(state, c, terms->names[j]);
    }
}

static bool read_wanted(study_references *out, const study *plan, const char *typed, arena *memory,
                        problem *why) {
    typed += strspn(typed, " ");
    size_t length = strcspn(typed, " ,:;");
    const char *name = arena_copy(memory, typed, length);
    if (!name)
        return NO_MEMORY(why);
    int index = text_choice(name, plan->catalog.names.estimators);
    if (index >= 0) {
        out->method = plan->catalog.estimators[index];
        typed += length + (typed[length] == ':');
    }
    if (variants_read(&out->variant, plan, typed, memory, why) &&
        (out->method || out->variant.count))
        return true;
    if (!out->method && !strchr(typed, '=') &&
        !text_choose(name, plan->catalog.names.estimators, &index, why))
        problem_append(why, ", nor a variant such as jackknife=false");
    return false;
}

static bool mark_candidates(const finder *state, problem *why) {
    const study_references *wanted = state->wanted;
    bool has_method = false, has_any = false;
    for (size_t c = 0; c < state->plan->cell_count; c++) {
        const cell *at = &state->plan->cells[c];
        if (!declaration_estimates(&at->declared) ||
            (wanted->method && at->declared.method != wanted->method))
            continue;
        has_method = true;
        has_any |= state->links[c].is_candidate = variants_fit(&wanted->variant, at) == FITS_WHOLLY;
    }
    if (!has_method && wanted->method)
        return BAD_INPUT(why,
                         "the study has no %s; add it to the estimators and run the study again",
                         wanted->method->name);
    return has_any || BAD_INPUT(why, "%s has no such variant",
                                wanted->method ? wanted->method->name : "the study");
}

bool references_find(study_references *out, const study *plan, const char *typed, arena *memory,
                     problem *why) {
    *out = (study_references){.first = plan->cells,
                              .of_cell = ARENA_NEW(memory, const cell **, plan->cell_count)};
    finder state = {plan, out, ARENA_NEW(memory, cell_links, plan->cell_count)};
    if (memory->failed || !link_cells(&state, memory))
        return NO_MEMORY(why);
    if (!read_wanted(out, plan, typed, memory, why) || !mark_candidates(&state, why))
        return LOCATED(why, "--relative-to: ");
    bool has_pair = pair_cells(&state, memory);
    if (memory->failed)
        return NO_MEMORY(why);
    if (!out->variant.count)
        pair_variants(&state);
    return has_pair || !out->variant.count ||
           BAD_INPUT(why,
                     "--relative-to: no other cell has the panels of %.200s, so there is no "
                     "pair; a key of the design draws other panels%s",
                     typed, plan->has_common_draws ? "" : ", unless [run] has draws = common");
}
