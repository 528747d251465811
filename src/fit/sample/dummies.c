#include "fit/sample/dummies.h"

#include "fit/sample/cells.h"
#include "fit/sample/lag_form.h"

#include <math.h>
#include <string.h>

typedef enum { REGRESSORS, OUTSIDE, COMMON, ROLES } role;

static const struct {
    const char *flag, *kind;
    size_t limit;
} roles[ROLES] = {{"--x", "regressors", SCCE_MAX_REGRESSORS},
                  {"--averages-of", "variables from outside the model", MOST_OUTSIDE},
                  {"--common", "variables", MOST_COMMON}};

typedef struct {
    const variable *bound;
    size_t nodes[MOST_CROSSED], factors;
    cell_list found;   /* those that get a term */
    bool is_pure;      /* it is only a product of factors */
    bool sum_is_there; /* a term for every cell would sum to the intercept, or to other terms */
} list_item;

/* The items of one flag. */
typedef struct {
    table_rows *work;
    role part;
    list_item items[SCCE_MAX_REGRESSORS];
    size_t count;
    bool removes_means;

    /* What the list has, or spans with a term for every level of some factor. */
    lag_form *spanned;
    size_t spanned_count;
    problem *why;
} item_list;

/* The item's form without factors `first` to before `end`. */
static bool form_without(lag_form *out, const list_item *item, size_t first, size_t end) {
    static const bool none_is_still[MOST_NODES];
    node *nodes = item->bound->formula.nodes, kept[MOST_CROSSED];
    for (size_t k = first; k < end; k++) {
        kept[k] = nodes[item->nodes[k] + 1];
        nodes[item->nodes[k] + 1] = (node){.kind = NODE_NUMBER, .number = 1};
    }
    bool made = lag_form_of(out, item->bound, none_is_still, LONGEST_LAG);
    for (size_t k = first; k < end; k++)
        nodes[item->nodes[k] + 1] = kept[k];
    return made;
}

static bool is_spanned(const item_list *list, const lag_form *form) {
    for (size_t i = 0; i < list->spanned_count; i++)
        if (lag_forms_are_proportional(form, &list->spanned[i]))
            return true;
    return lag_form_is_number(form);
}

static const char *level_name(const item_list *list, const list_item *item, size_t k,
                              double level) {
    const char *name = factor_level_name(item->bound, item->nodes[k], level, &list->work->memory);
    return name ? name : "";
}

static bool is_spelled(const char *label, const char *typed) {
    double a, b;
    return !strcmp(label, typed) ||
           (text_to_number(label, &a) && text_to_number(typed, &b) && a == b);
}

/* The level that has this name, or this code behind a value label; or NaN. */
static double find_level(const list_item *item, size_t k, const char *typed) {
    const variable_input *input = factor_column(item->bound, item->nodes[k]);
    double level;
    if (!input)
        return text_to_number(typed, &level) ? level : NAN;
    const data_column *column = input->column;
    for (size_t code = 0; code < column->label_count; code++)
        if (is_spelled(column->labels[code], typed) ||
            (column->titles && !strcmp(column->titles[code], typed)))
            return input->test->signs[code];
    return NAN;
}

static bool choose_base(const item_list *list, const list_item *item, size_t k, double *base) {
    const factor_call *call = item->bound->formula.nodes[item->nodes[k]].factor;
    double named = call->base == BASE_NAMED ? find_level(item, k, call->base_name) : NAN;
    double first = INFINITY, last = -INFINITY;
    bool exists = call->base != BASE_NAMED;
    for (const factor_cell *at = item->found.cells; at < item->found.cells + item->found.count;
         at++) {
        first = fmin(first, at->levels[k]);
        last = fmax(last, at->levels[k]);
        exists |= at->levels[k] == named;
    }
    *base = call->base == BASE_NAMED ? named : call->base == BASE_LAST ? last : first;
    return exists || BAD_INPUT(list->why,
                               "'%.200s': no row that is used has the base level '%.80s'; the "
                               "levels run from '%.80s' to '%.80s'",
                               item->bound->name, call->base_name, level_name(list, item, k, first),
                               level_name(list, item, k, last));
}

/* As in R, a factor keeps every level unless the rest of its product is there too. NaN then. */
static bool find_bases(item_list *list, list_item *item, double *bases) {
    lag_form rest;
    if (!form_without(&rest, item, 0, item->factors))
        return NO_MEMORY(list->why);
    item->is_pure = lag_form_is_number(&rest);
    item->sum_is_there = is_spanned(list, &rest);
    for (size_t k = 0; k < item->factors; k++) {
        base_rule rule = item->bound->formula.nodes[item->nodes[k]].factor->base;
        if (!form_without(&rest, item, k, k + 1))
            return NO_MEMORY(list->why);
        bases[k] = NAN;
        if (rule == BASE_NONE || (rule == BASE_USUAL && !is_spanned(list, &rest)))
            list->spanned[list->spanned_count++] = rest;
        else if (!choose_base(list, item, k, &bases[k]))
            return false;
    }
    return true;
}

static void add_name(name_list *names, const item_list *list, const list_item *item,
                     const factor_cell *cell) {
    const char *name = factors_dummy_name(item->bound, cell->levels, &list->work->memory);
    name_list_add(names, name ? name : "");
}

static bool is_base(const list_item *item, const factor_cell *cell, const double *bases) {
    for (size_t k = 0; k < item->factors; k++)
        if (cell->levels[k] == bases[k])
            return true;
    return false;
}

static void warn_of_single_rows(const item_list *list, const list_item *item) {
    name_list single = {0};
    for (size_t c = 0;
         c < item->found.count && item->found.count <= (size_t)2 * SCCE_MAX_REGRESSORS; c++)
        if (item->found.cells[c].rows == 1)
            add_name(&single, list, item, &item->found.cells[c]);
    if (single.count)
        REMARK(list->work->said, REMARK_WARNING,
               "'%s' has %zu level%s with a single row (%s), as a slip of the pen gives. Such a "
               "row is fitted exactly, and the errors miss its noise.",
               item->bound->name, single.count, plural(single.count), single.words);
}

static void report_cells(const item_list *list, const list_item *item, const double *bases,
                         const name_list *absorbed) {
    remarks *said = list->work->said;
    if (absorbed->count)
        REMARK(said, REMARK_WARNING,
               "The units' intercepts absorb %zu term%s of '%s', left out here (%s).",
               absorbed->count, plural(absorbed->count), item->bound->name, absorbed->words);
    else if (!item->found.count)
        REMARK(said, REMARK_WARNING,
               "'%s' gives no term, as the rows that are used have only its base level.",
               item->bound->name);
    for (size_t k = 0; item->found.count && list->part == REGRESSORS && k < item->factors; k++)
        if (!isnan(bases[k]))
            REMARK(said, REMARK_DATA, "The base level of %s is %s.",
                   item->bound->formula.nodes[item->nodes[k]].factor->operand,
                   level_name(list, item, k, bases[k]));
}

/* The dummies of the cells among which some units move sum to these units' intercepts, so each such
 * group loses one. */
static bool drop_cells(item_list *list, list_item *item) {
    double bases[MOST_CROSSED];
    cell_list *found = &item->found;
    bool *has_lost = ARENA_NEW(&list->work->memory, bool, found->count), has_base = false;
    if (!has_lost)
        return NO_MEMORY(list->why);
    if (!find_bases(list, item, bases))
        return false;
    if (list->part == REGRESSORS)
        warn_of_single_rows(list, item);
    for (const factor_cell *at = found->cells; at < found->cells + found->count; at++)
        if (is_base(item, at, bases))
            has_base = has_lost[at->group] = true;
    size_t first = item->sum_is_there && !has_base, kept = 0;
    has_lost[found->cells->group] |= first;
    name_list absorbed = {0}, base = {0};
    if (first) {
        add_name(&base, list, item, found->cells);
        REMARK(list->work->said, REMARK_DATA, "The base of '%s' is %s.", item->bound->name,
               base.words);
    }
    for (const factor_cell *at = found->cells + first; at < found->cells + found->count; at++) {
        if (is_base(item, at, bases))
            continue;
        if (list->removes_means && (!at->varies || (item->is_pure && !has_lost[at->group])))
            add_name(&absorbed, list, item, at);
        else
            found->cells[kept++] = *at;
        has_lost[at->group] = true;
    }
    found->count = kept;
    report_cells(list, item, bases, &absorbed);
    return true;
}

static bool check_count(const item_list *list) {
    const list_item *largest = list->items;
    size_t total = 0;
    for (const list_item *item = list->items; item < list->items + list->count; item++) {
        total += item->factors ? item->found.count : 1;
        largest = item->found.count > largest->found.count ? item : largest;
    }
    if (!total && list->part == REGRESSORS)
        return BAD_INPUT(list->why, "no regressor is left");
    if (total <= roles[list->part].limit)
        return true;
    const cell_list *found = &largest->found;
    problem_set(list->why, EXIT_BAD_INPUT,
                "with the %zu dummies of '%.200s' there are %zu %s, and the limit is %zu",
                found->count, largest->bound->name, total, roles[list->part].kind,
                roles[list->part].limit);
    bool varies = false;
    for (size_t c = 0; c < found->count; c++)
        varies |= found->cells[c].varies;
    if (largest->is_pure && found->is_common)
        problem_append(list->why,
                       "; without them, --estimators twfe has an effect for each period");
    else if (largest->is_pure && !varies)
        problem_append(list->why, "; without them, --estimators fe has an effect for each unit");
    if (largest->is_pure && found->is_common && !found->is_by_period && list->part == REGRESSORS &&
        found->count <= MOST_COMMON)
        problem_append(list->why, ", or in --common each unit has its own slopes on them");
    return false;
}

static bool find_terms(item_list *list, const variable *variables, const bool *used) {
    list->spanned = ARENA_NEW(&list->work->memory, lag_form, list->count * (MOST_CROSSED + 1));
    for (size_t i = 0; i < list->count; i++) {
        list_item *item = &list->items[i];
        item->bound = &variables[i];
        item->factors = factors_list(item->bound, item->nodes);
        if (!list->spanned || !form_without(&list->spanned[list->spanned_count++], item, 0, 0) ||
            (item->factors && !cells_find(&item->found, item->bound, list->work, used)))
            return NO_MEMORY(list->why);
    }
    for (list_item *item = list->items; item < list->items + list->count; item++)
        if (item->factors && !drop_cells(list, item))
            return false;
    return check_count(list);
}

/* Makes variable v the item's term for that cell. */
static bool make_dummy(const item_list *list, const list_item *item, const factor_cell *cell,
                       sample *chosen, variable *made, size_t v) {
    arena *memory = &chosen->memory;
    const expression *formula = &item->bound->formula;
    node *nodes = made->formula.nodes = ARENA_NEW(memory, node, formula->count);
    made->name = factors_dummy_name(item->bound, cell->levels, memory);
    if (!nodes || !made->name)
        return false;
    memcpy(nodes, formula->nodes, formula->count * sizeof *nodes);
    for (size_t k = 0; k < item->factors; k++) {
        nodes[item->nodes[k]].number = cell->levels[k];
        if (list->part != REGRESSORS)
            continue;
        chosen->period_dummies |= (uint32_t)(item->is_pure && item->found.is_by_period) << v;
        chosen->dummies =
            arena_grow(memory, chosen->dummies, chosen->dummy_count, sizeof *chosen->dummies);
        if (!chosen->dummies)
            return false;
        chosen->dummies[chosen->dummy_count++] =
            (dummy_part){v, (size_t)(item - list->items),
                         arena_string(memory, nodes[item->nodes[k]].factor->operand),
                         factor_level_name(item->bound, item->nodes[k], cell->levels[k], memory)};
    }
    return !memory->failed;
}

bool dummies_expand(sample *chosen, variable *variables, table_rows *work, const bool *used,
                    const data_selection *wanted, problem *why) {
    variable typed[MOST_FIT_VARIABLES];
    memcpy(typed, variables, sample_series(chosen) * sizeof *typed);
    size_t *counts[ROLES] = {&chosen->variables, &chosen->outside, &chosen->common};
    uint32_t unaveraged = chosen->unaveraged;
    chosen->unaveraged &= 1;
    for (size_t part = REGRESSORS, from = 1, v = 1; part < ROLES; part++) {
        item_list list = {.work = work,
                          .part = (role)part,
                          .count = *counts[part] - (part == REGRESSORS),
                          .removes_means =
                              part == REGRESSORS && (!wanted->keeps_means || wanted->differences),
                          .why = why};
        if (list.count && !find_terms(&list, typed + from, used))
            return LOCATED(why, "%s: %s: ", chosen->path, roles[part].flag);
        *counts[part] -= list.count;
        for (const list_item *item = list.items; item < list.items + list.count; item++, from++)
            for (size_t c = 0; c < (item->factors ? item->found.count : 1); c++, v++) {
                variables[v] = *item->bound;
                if (item->factors &&
                    !make_dummy(&list, item, &item->found.cells[c], chosen, &variables[v], v))
                    return NO_MEMORY(why);
                chosen->names[v] = variables[v].name;
                chosen->items[v] = item->bound->name;
                chosen->unaveraged |= part == REGRESSORS ? (unaveraged >> from & 1) << v : 0;
                ++*counts[part];
            }
    }
    return !work->memory.failed || NO_MEMORY(why);
}
