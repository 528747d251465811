#include "study/plan/review.h"

#include "study/config/designs.h"
#include "study/plan/cost.h"
#include "study/simulate/identity.h"
#include "study/simulate/observe.h"
#include "study/simulate/reading.h"
#include "study/simulate/stages.h"

#include <inttypes.h>

/* Trial draws stop after about this many observations, a tenth of a second. A replication's set-up
 * costs as much as some hundreds. */
enum { TRIAL_OBSERVATIONS = 20000000, SET_UP_OBSERVATIONS = 500 };

static void review_formula(const design *dgp, const expression *formula, const char *path,
                           size_t line, remarks *said) {
    text doubt = {0};
    for (size_t i = 0; i < formula->count; i++, text_clear(&doubt))
        if (design_doubts_name(dgp, formula, i, &doubt))
            REMARK(said, REMARK_WARNING, "%s:%zu: column %zu: %s", path, line,
                   formula->nodes[i].column, text_string(&doubt));
    text_free(&doubt);
}

static void review_names(const design *dgp, const char *path, remarks *said) {
    for (size_t j = 0; dgp->beta_formulas && j < dgp->regressors; j++)
        review_formula(dgp, &dgp->beta_formulas[j], path, dgp->beta_line, said);
    for (const design_variable *at = dgp->variables; at <= dgp->variables + design_mask(dgp); at++)
        review_formula(dgp, &at->formula, path, at->line, said);
    node_walk walk = {0};
    const node *at;
    while ((at = design_next_node(dgp, &walk)) && !node_needs_neighbours(at))
        continue;
    if (dgp->neighbours && !at)
        REMARK(said, REMARK_WARNING,
               "%s:%zu: the neighbours have no effect without spatial() or sar()", path,
               dgp->neighbours->line);
}

static void review_parameters(const section *experiment, const design *dgp, remarks *said) {
    for (size_t i = 0; i < experiment->count; i++) {
        const setting *at = &experiment->settings[i];
        if (!text_starts(at->key, PARAMETER_PREFIX))
            continue;
        const char *typed = at->key + strlen(PARAMETER_PREFIX);
        size_t index = design_parameter(dgp, typed);
        const char *meant = index < dgp->parameter_count ? dgp->parameter_names[index] : typed;
        if (strcmp(typed, meant) != 0)
            REMARK(said, REMARK_WARNING,
                   "%s:%zu: [dgp %s] has no param.%s, which is taken to mean param.%s; if it does, "
                   "spell it so",
                   experiment->path, at->line, dgp->name, typed, meant);
    }
}

/* The two cells are of one experiment and design. */
static void review_fixed(const study *plan, const cell *before, const cell *at, remarks *said) {
    const design *dgp = &at->scenario->dgp;
    node_walk walk = {0};
    const node *held;
    while ((held = design_next_node(dgp, &walk)) && !held->is_fixed)
        continue;
    if (held && !plan->has_common_draws &&
        !hash_equal(design_identity(dgp), design_identity(&before->scenario->dgp)))
        REMARK(said, REMARK_WARNING,
               "%s:%zu: fixed() is drawn again for each value of a parameter, which can look like "
               "a trend in it; "
               "with draws = common in [run] it is drawn once",
               plan->origin.path, dgp->variables[walk.variable].line);
}

static void review_functions(const study *plan, remarks *said) {
    for (size_t f = 0; f < plan->catalog.function_count; f++) {
        const own_function *function = &plan->catalog.functions[f];
        size_t c = 0;
        while (c < plan->cell_count && plan->cells[c].declared.method != &function->method)
            c++;
        if (c == plan->cell_count)
            REMARK(said, REMARK_WARNING, "%s:%zu: no experiment lists %s among its estimators",
                   function->part->path, function->part->line, function->method.name);
    }
}

static void review_memory(const study *plan, remarks *said) {
    double most = 0, own = cost_plan_bytes(plan);
    char sizes[2][32];
    for (size_t g = 0; g < plan->group_count; g++)
        most = fmax(most, cost_bytes(plan, &plan->groups[g]));
    if (most + own > plan->memory_limit && own > plan->memory_limit / 10)
        REMARK(said, REMARK_WARNING,
               "%s: holding the %zu cells takes about %s on each rank, which with their panels is "
               "more than the memory_limit of %s",
               plan->origin.path, plan->cell_count, cost_size_text(own, &sizes[0]),
               cost_size_text(plan->memory_limit, &sizes[1]));
}

typedef struct {
    const study *plan;
    remarks *said;
    hash_map reported; /* the places of draws, so that each is named once */
} trial;

static void report_spread(trial *work, const cell_group *group, const spread_watch *seen,
                          uint64_t replication) {
    size_t known = work->reported.count;
    hash place = hash_word(hash_word((hash){0, 0}, seen->variable->line), seen->draw->column);
    if (hash_map_add(&work->reported, place) < known)
        return;
    bool bounds = seen->draw->draw == DRAW_UNIFORM;
    REMARK(work->said, REMARK_WARNING,
           "%s:%zu: column %zu: %s() in %s: %s (by %.3g in replication %" PRIu64
           " at N = %zu, T = %zu), and %s",
           work->plan->origin.path, seen->variable->line, seen->draw->column, seen->draw->name,
           seen->variable->name,
           bounds ? "the upper end falls below the lower" : "the standard deviation goes negative",
           -seen->lowest, replication + 1, group->units, group->periods,
           bounds ? "the ends are then exchanged" : "its absolute value is then used");
}

static bool try_spreads(trial *work, const cell_group *group, uint64_t first, uint64_t most,
                        size_t observations, problem *why) {
    sampler source;
    size_t drawn = group->periods + group->dgp->burn_in;
    bool made = sampler_init(&source,
                             &(sampling){group->dgp, group->units, group->periods,
                                         padded(observations / drawn + 1), true},
                             why);
    size_t cost = made ? (padded(source.panel->units) + group->stage_count * group->units) * drawn +
                             SET_UP_OBSERVATIONS
                       : 1;
    uint64_t replications = smaller(most, observations / cost + 1);
    for (uint64_t r = first; made && r < first + replications; r++) {
        draw_panel(&source, group->draws, r);
        const program *part;
        for (size_t p = 0; (part = staging_program(&source.compiled, p)); p++)
            for (size_t k = 0; k < part->watch_count; k++)
                if (part->watches[k].lowest < 0)
                    report_spread(work, group, &part->watches[k], r);
    }
    sampler_free(&source);
    return made;
}

/* By the first replication. */
static bool review_gaps(const study *plan, const cell_group *group, remarks *said, problem *why) {
    const design *dgp = group->dgp;
    const data_series *gappy = design_gappy_data(dgp, group->units, group->periods);
    size_t line = dgp->variables[design_mask(dgp)].line;
    if (gappy)
        REMARK(said, REMARK_WARNING,
               "%s has gaps in %s, so [dgp %s] is unbalanced: a cell is observed only if y and x "
               "have a value there",
               gappy->name, gappy->file, dgp->name);
    if (!line)
        return true;
    sampler source;
    observer seen;
    bool made =
        sampler_init(&source, &(sampling){dgp, group->units, group->periods, SIZE_MAX, false}, why);
    if (made)
        observer_init(&seen, &source, &source.memory);
    made = made && (!source.memory.failed || NO_MEMORY(why));
    if (made && draw_panel(&source, group->draws, 0) && observer_choose(&seen) &&
        (!seen.rows || !observer_is_binary(&seen)))
        REMARK(said, REMARK_WARNING, "%s:%zu: observed %s", plan->origin.path, line,
               seen.rows ? "has values other than 0 and 1, and all but 0 count as true; a chance p "
                           "is written bernoulli(p)"
                         : "is 0 in every cell of the first replication");
    sampler_free(&source);
    return made;
}

/* One group of each scenario, and no more than the trial draws allow. */
static bool review_all_gaps(const study *plan, remarks *said, problem *why) {
    double observations = 0;
    const design *last = NULL;
    for (const cell_group *at = plan->groups; at < plan->groups + plan->group_count; at++) {
        if (!at->is_unbalanced || at->dgp == last || observations > TRIAL_OBSERVATIONS)
            continue;
        if (!review_gaps(plan, at, said, why))
            return false;
        last = at->dgp;
        observations += (double)(at->units * (at->periods + last->burn_in) * (2 + at->stage_count));
    }
    return true;
}

bool study_review_panel(const study *plan, const cell *at, uint64_t replication, remarks *said,
                        problem *why) {
    const cell_group *group = &plan->groups[at->group];
    trial work = {.plan = plan, .said = said};
    if (at->scenario->definition) {
        review_names(&at->scenario->dgp, plan->origin.path, said);
        review_parameters(at->experiment, &at->scenario->dgp, said);
    }
    for (size_t i = 0; i < plan->doubts.count; i++)
        remarks_add(said, plan->doubts.items[i].kind, plan->doubts.items[i].words);
    bool done = (!group->has_varying_spread ||
                 try_spreads(&work, group, replication, 1, TRIAL_OBSERVATIONS, why)) &&
                review_gaps(plan, group, said, why);
    hash_map_free(&work.reported);
    return done && (!said->memory.failed || NO_MEMORY(why));
}

bool study_review(const study *plan, remarks *said, problem *why) {
    const study_scenario *last = NULL;
    for (const cell *at = plan->cells; at < plan->cells + plan->cell_count; last = at++->scenario)
        if (at->scenario != last && at->scenario->definition) {
            if (last && last->definition == at->scenario->definition &&
                at[-1].experiment == at->experiment)
                review_fixed(plan, at - 1, at, said);
            review_names(&at->scenario->dgp, plan->origin.path, said);
            review_parameters(at->experiment, &at->scenario->dgp, said);
        }
    for (size_t i = 0; i < plan->doubts.count; i++)
        remarks_add(said, plan->doubts.items[i].kind, plan->doubts.items[i].words);
    review_functions(plan, said);
    review_memory(plan, said);
    size_t watched = 0;
    for (size_t g = 0; g < plan->group_count; g++)
        watched += plan->groups[g].has_varying_spread;
    trial work = {.plan = plan, .said = said};
    bool done = review_all_gaps(plan, said, why);
    for (size_t g = 0; done && watched && g < plan->group_count; g++)
        done = !plan->groups[g].has_varying_spread ||
               try_spreads(&work, &plan->groups[g], 0, plan->origin.replications,
                           TRIAL_OBSERVATIONS / watched, why);
    hash_map_free(&work.reported);
    return done && (!said->memory.failed || NO_MEMORY(why));
}
