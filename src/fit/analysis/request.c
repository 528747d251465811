#include "fit/analysis/request.h"

#include "estimate/builtin/estimation.h"
#include "fit/doubts/habits.h"
#include "fit/table/cell.h"

/* What a fit takes beside the options. */
typedef enum {
    UNIT,
    TIME,
    OUTCOME,
    REGRESSORS,
    VARIABLES,
    WHERE,
    SAMPLE,
    MISSING,
    FREQUENCY,
    DIFF,
    BALANCED,
    DECIMAL,
    DATES,
    ESTIMATORS,
    SE,
    CLUSTER,
    WALD,
    SEED,
    TESTS,
    FIELD_COUNT
} field;

static const char *const decimal_names[] = {"point", "comma", NULL};
static const char *const date_names[] = {"dmy", "mdy", NULL};

static const struct {
    const char *name, *value_name, *help;
    value_syntax syntax;
} fields[FIELD_COUNT] = {
    [UNIT] = {"unit", "COLUMN", "the column that tells the units apart", {.type = IS_VERBATIM}},
    [TIME] = {"time",
              "COLUMN",
              "the column of numbers, quarters, months or dates",
              {.type = IS_VERBATIM}},
    [OUTCOME] = {"y",
                 "VARIABLE",
                 "the outcome: a column, or a formula such as 'log(price)'",
                 {.type = IS_VERBATIM}},
    [REGRESSORS] = {"x", "LIST", "the regressors, separated by commas", {.type = IS_VERBATIM}},
    [VARIABLES] = {"variables",
                   "LIST",
                   "the columns or formulas to test, separated by commas",
                   {.type = IS_VERBATIM}},
    [WHERE] = {"where",
               "FORMULA",
               "keep the rows where it holds, such as 'year >= 1970 and country != \"World\"'",
               {.type = IS_VERBATIM}},
    [SAMPLE] = {"sample",
                "FORMULA",
                "the same, but after lags and differences are taken",
                {.type = IS_VERBATIM}},
    [MISSING] = {"missing",
                 "LIST",
                 "further codes for a missing value, such as -999",
                 {.type = IS_VERBATIM}},
    [FREQUENCY] = {"frequency",
                   "PERIOD",
                   "how to count the times",
                   {.type = IS_CHOICE, .choices = frequency_names}},
    [DIFF] = {"diff", NULL, "take first differences of every variable", {.type = IS_SWITCH}},
    [BALANCED] = {"balanced",
                  NULL,
                  "keep only the units that have every period",
                  {.type = IS_SWITCH}},
    [DECIMAL] = {"decimal",
                 "MARK",
                 "if the file leaves it in doubt",
                 {.type = IS_CHOICE, .choices = decimal_names}},
    [DATES] = {"dates",
               "ORDER",
               "if the file leaves it in doubt",
               {.type = IS_CHOICE, .choices = date_names}},
    [ESTIMATORS] = {"estimators",
                    "LIST",
                    "any of",
                    {.type = IS_CHOICE, .shape = A_SET, .fallback = DEFAULT_ESTIMATORS}},
    [SE] = {"se", "METHOD", "the intervals", {.type = IS_CHOICE, .fallback = "cluster"}},
    [CLUSTER] = {"cluster",
                 "COLUMN",
                 "groups of units by which to cluster the errors",
                 {.type = IS_VERBATIM}},
    [WALD] = {"wald",
              "LIST",
              "linear restrictions to test jointly, such as 'x1 + x2 = 1'",
              {.type = IS_VERBATIM}},
    [SEED] = {"seed", "K", "of the bootstrap", {.type = IS_WHOLE, .fallback = "1", .high = 0x1p64}},
    [TESTS] = {"tests",
               "LIST",
               "to run, beside those of linearity and cd",
               {.type = IS_CHOICE, .shape = A_SET}},
};

_Static_assert(FIELD_COUNT + OPTION_COUNT <= 64, "a request has a bit for each name");

typedef const char *choice_list[MOST_ESTIMATORS + MOST_MEASURES];

static value_syntax syntax_of(field which, choice_list names) {
    value_syntax syntax = fields[which].syntax;
    if (which == ESTIMATORS || which == SE)
        syntax.choices = which == SE ? interval_names(names) : estimator_names(names);
    if (which == TESTS)
        syntax.choices = test_names(names);
    return syntax;
}

/* OPTION_COUNT after the last. */
static option_id option_at(size_t index) {
    option_id id = 0;
    for (size_t before = index - FIELD_COUNT; id < OPTION_COUNT; id++)
        if (option_is_in(id, IN_FITS) && before-- == 0)
            break;
    return id;
}

const char *request_name(size_t index) {
    if (index < FIELD_COUNT)
        return fields[index].name;
    return option_at(index) < OPTION_COUNT ? option_table[option_at(index)].name : NULL;
}

bool request_serves(size_t index, request_purpose purpose) {
    if (purpose == FOR_FITS)
        return index != VARIABLES;
    return index < FIELD_COUNT ? index <= TIME || (index >= VARIABLES && index < ESTIMATORS)
                               : panel_test_named("cips")->options & OPTION_BIT(option_at(index));
}

const char *request_flag(arena *memory, const char *name) {
    char *flag = text_format(memory, "--%s", name);
    for (char *at = flag; at && (at = strchr(at, '_'));)
        *at = '-';
    return flag ? flag : name;
}

const char *request_describe(size_t index, text *help) {
    choice_list names;
    const option *known = index < FIELD_COUNT ? NULL : &option_table[option_at(index)];
    value_syntax syntax = known ? known->syntax : syntax_of((field)index, names);
    text_put(help, known ? known->help : fields[index].help);
    for (size_t i = 0; syntax.choices && syntax.choices[i]; i++)
        text_print(help, "%s %s", i ? "," : ":", syntax.choices[i]);
    if (syntax.fallback && syntax.type != IS_SWITCH)
        text_print(help, " (default %s%s)", syntax.fallback,
                   index == SE ? ", but adjusted for ife" : "");
    return known ? known->value_name : fields[index].value_name;
}

static uint32_t tests_among(const value_list *names) {
    uint32_t tests = 0;
    for (size_t m = 0; measure_catalog[m]; m++)
        for (size_t i = 0; i < names->count; i++)
            tests |= (uint32_t)(measure_catalog[m] == measure_named(names->items[i].words)) << m;
    return tests;
}

static bool set_field(fit_request *request, field which, const char *typed, problem *why) {
    data_selection *data = &request->data;
    const char **columns[] = {&data->unit,      &data->time,  &data->y,      &data->x,
                              &data->variables, &data->where, &data->sample, &data->missing};
    choice_list names;
    value_syntax syntax = syntax_of(which, names);
    value_list read;
    if (!values_read(&read, &request->memory, &syntax, typed, 0, why))
        return false;
    if (which <= MISSING)
        *columns[which] = read.items->words;
    else if (which == CLUSTER || which == WALD)
        *(which == WALD ? &request->wald : &data->cluster) = read.count ? read.items->words : NULL;
    else if (which == FREQUENCY)
        data->each = (frequency)read.items->whole;
    else if (which == DIFF || which == BALANCED)
        *(which == DIFF ? &data->differences : &data->only_complete) = read.items->whole;
    else if (which == DECIMAL)
        data->decimal = (decimal_mark)read.items->whole;
    else if (which == DATES)
        data->dates = (date_order)read.items->whole;
    else if (which == TESTS)
        request->tests = tests_among(&read);
    else if (which == SE) {
        request->se = measure_named(read.items->words);
        request->se_was_named = read.given;
    } else
        *(which == SEED ? &request->seed : &request->estimators) = read;
    return true;
}

bool request_init(fit_request *request, problem *why) {
    *request = (fit_request){
        .data = {.decimal = DECIMAL_UNKNOWN, .dates = DATE_ORDER_UNKNOWN, .each = NO_FREQUENCY}};
    for (field which = ESTIMATORS; which < FIELD_COUNT; which++)
        if (!set_field(request, which, NULL, why))
            return false;
    return grid_init(&request->grid, &request->memory, IN_FITS, why);
}

static bool set_option(fit_request *request, option_id id, const char *typed, problem *why) {
    const char *const *caution = option_table[id].caution;
    if (caution[0] && text_same(typed, caution[0]))
        return BAD_INPUT(why, "%s", caution[1]);
    return grid_read(&request->grid, &request->memory, id, typed, 0, why);
}

bool request_set(fit_request *request, const char *name, const char *typed, problem *why) {
    arena *memory = &request->memory;
    suggestion near = {.typed = name};
    size_t index = 0;
    for (;
         request_name(index) && text_choice(name, (const char *[]){request_name(index), NULL}) < 0;
         index++)
        suggestion_offer(&near, request_name(index));
    if (!request_name(index)) {
        problem_set(why, EXIT_BAD_INPUT, "unknown option '%.80s'", name);
        near.nearest = habits_option(name) ? habits_option(name) : near.nearest;
        suggestion_append(&near, why);
        return false;
    }
    arena_retry(memory);

    /* Names in it must match the table's, which are tidied. */
    const char *tidy = cell_tidy_copy(memory, typed);
    if (!tidy)
        return NO_MEMORY(why);
    if (!(index < FIELD_COUNT ? set_field(request, (field)index, tidy, why)
                              : set_option(request, option_at(index), tidy, why)))
        return LOCATED(why, "%s: ", request_flag(memory, request_name(index)));
    request->named |= UINT64_C(1) << index;
    return true;
}

/* The first estimator or measure that has the option. */
static const char *owner_of(arena *memory, option_id id) {
    for (const estimator *const *at = estimator_catalog; *at; at++)
        if ((*at)->options & OPTION_BIT(id))
            return text_format(memory, "%s among the --estimators", (*at)->name);
    for (const measure *const *at = measure_catalog; *at; at++)
        if ((*at)->options & OPTION_BIT(id))
            return text_format(memory, "--%s %s%s", (*at)->is_test ? "tests" : "se", (*at)->name,
                               option_table[id].if_idle ? option_table[id].if_idle : "");
    return NULL;
}

option_set request_test_options(const fit_request *request) {
    option_set taken = 0;
    for (size_t m = 0; measure_catalog[m]; m++)
        taken |= request->tests >> m & 1 ? measure_catalog[m]->options : 0;
    return taken;
}

static option_set options_taken(const fit_request *request) {
    option_set taken = request->se->options | request_test_options(request);
    for (size_t i = 0; i < request->estimators.count; i++)
        taken |= request_estimator(request, i)->options;
    return taken;
}

data_selection request_selection(const fit_request *request) {
    data_selection wanted = request->data;
    role_lists typed = model_role_lists(&request->grid, options_taken(request));
    wanted.averaged = typed.averaged;
    wanted.common = typed.common;
    for (size_t i = 0; i < request->estimators.count; i++) {
        wanted.compares_units |= request_estimator(request, i)->uses_averages;
        wanted.keeps_means |=
            estimator_may_keep_unit_means(request_estimator(request, i), &request->grid);
    }
    return wanted;
}

static const char *need_of(arena *memory, const option *known) {
    const option *needed = &option_table[known->needs.option];
    const char *flag = request_flag(memory, needed->name);
    return needed->syntax.type == IS_SWITCH
               ? flag
               : text_format(memory, "%s %s", flag, known->needs.choice);
}

static void warn_of_idle_options(const fit_request *request, remarks *said) {
    arena *memory = &said->memory;
    option_set taken = options_taken(request);
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        const option *known = &option_table[id];
        const char *lacking = NULL;
        if (!request->grid.lists[id].given)
            continue;
        if (!(taken & OPTION_BIT(id)))
            lacking = owner_of(memory, id);
        else if (grid_is_needless(&request->grid, &(grid_point){0}, id))
            lacking = need_of(memory, known);
        if (lacking)
            REMARK(said, REMARK_IDLE, "%s has no effect without %s",
                   request_flag(memory, known->name), lacking);
    }
    if (request->seed.given && !request->se->resamples)
        remarks_add(said, REMARK_IDLE, "--seed has no effect without --se bootstrap");
}

/* Another estimator takes the option, so this one's model is not the one that was asked for. */
static void warn_of_options_lacked(const fit_request *request, remarks *said) {
    option_set taken = options_taken(request);
    for (option_id id = 0; id < OPTION_COUNT; id++)
        for (size_t i = 0; taken & OPTION_BIT(id) && i < request->estimators.count; i++) {
            const estimator *method = request_estimator(request, i);
            if (model_options_lacked(&request->grid, method->options) & OPTION_BIT(id))
                REMARK(said, REMARK_WARNING, "%s does not take %s, and is fitted without it.",
                       method->label, request_flag(&said->memory, option_table[id].name));
        }
}

/* Only the library can set a name that the purpose has no use for. */
static bool check_names(const fit_request *request, request_purpose purpose, problem *why) {
    for (size_t index = 0; request_name(index); index++)
        if (request->named >> index & 1 && !request_serves(index, purpose))
            return BAD_INPUT(why, "'%s' is no option of a %s", request_name(index),
                             purpose == FOR_FITS ? "fit" : "diagnosis");
    for (field which = UNIT; which <= VARIABLES; which++)
        if (request_serves(which, purpose) && !(request->named >> which & 1))
            return BAD_INPUT(why, "--%s %s is needed: %s", fields[which].name,
                             fields[which].value_name, fields[which].help);
    return true;
}

bool request_check_screening(const fit_request *request, problem *why) {
    return check_names(request, FOR_SCREENING, why);
}

bool request_check(const fit_request *request, remarks *said, problem *why) {
    if (!check_names(request, FOR_FITS, why))
        return false;
    if (request->data.cluster && !request->se->takes_clusters)
        return BAD_INPUT(
            why, "--se %s has no form for clusters of units, so it cannot go with --cluster",
            request->se->name);
    warn_of_idle_options(request, said);
    warn_of_options_lacked(request, said);
    return true;
}
