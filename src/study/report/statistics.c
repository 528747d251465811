#include "study/report/statistics.h"

#define ERROR_SUFFIX "_mcse"

/* The first whose stem fits is a column's. */
static const statistic_family families[] = {
    {"bias", BY_NOTHING, AN_ERROR, "Bias", "bias", NULL},
    {"rmse", BY_NOTHING, AN_ERROR, "RMSE", "RMSE", NULL},
    {"mae", BY_NOTHING, AN_ERROR, "MAE", "MAE", "MAE is the mean absolute error."},
    {"sd", BY_NOTHING, AN_ERROR, "SD", "standard deviation",
     "SD is the estimates' standard deviation."},
    {"median_bias", BY_NOTHING, AN_ERROR, "Median bias", "median bias", NULL},
    {"median_ae", BY_NOTHING, AN_ERROR, "Median |error|", "median absolute error", NULL},
    {"error_q05", BY_NOTHING, AN_ERROR, "5% quantile", "quantiles",
     "The quantiles are of the errors."},
    {"error_q95", BY_NOTHING, AN_ERROR, "95% quantile", "quantiles",
     "The quantiles are of the errors."},
    {"relative_rmse", BY_NOTHING, A_RATIO, "Relative RMSE", "relative RMSE", NULL},
    {"coverage_", BY_INTERVAL, A_RATE, "Coverage", "coverage", NULL},
    {"length_", BY_INTERVAL, AN_ERROR, "Length", "interval length", NULL},
    {"se_ratio_", BY_INTERVAL, A_RATIO, "SE/SD", "standard errors",
     "SE/SD is the mean standard error over the estimates' standard deviation."},
    {"df_", BY_INTERVAL, A_MEAN, "Mean d.f.", "degrees of freedom", NULL},
    {"size_", BY_INTERVAL, A_RATE, "Size", "size", "Size is how often the true value is rejected."},
    {"power_", BY_INTERVAL_AND_OFFSET, A_RATE, "Power", "power", NULL},
    {"adjusted_power_", BY_INTERVAL_AND_OFFSET, A_RATE, "Adjusted power", "size-adjusted power",
     ADJUSTED_POWER_NOTE},
    {"reject_", BY_TEST, A_RATE, "Rejections", "rejection rates", NULL},
    {"chose_", BY_CHOICE, A_RATE, "Chose", "choices", NULL},
    {"mean_", BY_FINDING, A_MEAN, "Mean", "means", NULL},
    {PARAMETER_PREFIX, BY_NAME, A_SETTING, "", NULL, NULL},
    {"", BY_NAME, A_SETTING, "", NULL, NULL}};

static const statistic_family *family_of(const char *name) {
    const statistic_family *family = families;
    while (strncmp(name, family->stem, strlen(family->stem) + (family->ending == BY_NOTHING)) != 0)
        family++;
    return family;
}

void statistics_imply(const char *list, further_summaries *further, arena *memory) {
    size_t count = 0;
    char **names = list ? text_split(memory, list, &count) : NULL;
    for (size_t k = 0; k < count; k++) {
        further->has_quantiles |=
            text_starts(names[k], "median") || text_starts(names[k], "error_q");
        further->is_size_adjusted |= text_starts(names[k], "adjusted_power");
    }
}

/* A column of errors follows the one that it belongs to. */
static bool holds_errors(const frame *sheet, const frame_column *column) {
    if (column == sheet->columns || column == sheet->columns + sheet->column_count)
        return false;
    size_t length = strlen(column[-1].name);
    return !strncmp(column->name, column[-1].name, length) &&
           !strcmp(column->name + length, ERROR_SUFFIX);
}

static void add_column(chosen_statistics *out, const frame_column *column, size_t listed_as) {
    arena *memory = &out->sheet.memory;
    bool is_error = holds_errors(&out->sheet, column);
    const char *name = column[-is_error].name;
    shown_statistic added = {column,
                             holds_errors(&out->sheet, column + 1) ? column + 1 : NULL,
                             family_of(name),
                             NULL,
                             0,
                             is_error,
                             listed_as};
    char *subject = arena_string(memory, name + strlen(added.family->stem));
    shown_statistic *grown = arena_grow(memory, out->items, out->count, sizeof added);
    for (size_t k = 0; k < out->count; k++)
        if (out->items[k].values == column)
            return;
    if (!subject || !grown)
        return;
    char *offset = added.family->ending == BY_INTERVAL_AND_OFFSET ? strrchr(subject, '_') : NULL;
    if (offset && text_to_number(offset + 1, &added.offset))
        *offset = '\0';
    added.subject = subject;
    out->items = grown;
    grown[out->count++] = added;
}

/* A whole name, or else the start of several: size stands for each size_SE. */
static bool add_named(chosen_statistics *out, const char *name, size_t listed_as) {
    const frame *sheet = &out->sheet;
    size_t length = strlen(name), found = 0;
    for (int pass = 0; pass < 3 && !found; pass++)
        for (const frame_column *at = sheet->columns; at < sheet->columns + sheet->column_count;
             at++) {
            bool fits = pass == 0   ? !strcmp(at->name, name)
                        : pass == 1 ? text_same(at->name, name)
                                    : holds_errors(sheet, at + 1) && text_starts(at->name, name) &&
                                          strlen(at->name) > length && at->name[length] == '_';
            if (fits && !at->hidden && ++found)
                add_column(out, at, listed_as);
        }
    return found;
}

static bool refuse_name(const frame *sheet, const char *typed, problem *why) {
    if (text_starts(typed, "relative_"))
        return BAD_INPUT(why, "--statistics: %.80s needs --relative-to", typed);
    suggestion near = {.typed = typed};
    problem_set(why, EXIT_BAD_INPUT, "--statistics: '%.80s' is no column of the CSV", typed);
    for (size_t c = 0; c < sheet->column_count; c++)
        if (!sheet->columns[c].hidden)
            suggestion_offer(&near, sheet->columns[c].name);
    suggestion_append(&near, why);
    for (size_t c = 0, listed = 0; !near.nearest && c < sheet->column_count; c++)
        if (holds_errors(sheet, &sheet->columns[c + 1]))
            problem_append(why, "%s%s", listed++ ? ", " : "; its statistics are ",
                           sheet->columns[c].name);
    return false;
}

static bool add_listed(chosen_statistics *out, const report_options *options, problem *why) {
    size_t count, digits = options->numbers.digit_count;
    char **names = text_split(&out->sheet.memory, options->asked.statistics, &count);
    if (!names)
        return NO_MEMORY(why);
    count -= count > 1 && !*names[count - 1];
    if (digits > 1 && digits != count)
        return BAD_INPUT(why, "--digits lists %zu numbers, but --statistics %zu name%s", digits,
                         count, plural(count));
    for (size_t k = 0; k < count; k++)
        if (!add_named(out, names[k], k))
            return refuse_name(&out->sheet, names[k], why);
    return true;
}

static void add_usual(chosen_statistics *out) {
    static const char *const first[] = {"bias", "rmse", "median", "error", "relative_rmse"};
    static const char *const last[] = {"power", "adjusted_power", "reject"};
    for (size_t k = 0; k < COUNT_OF(first); k++)
        add_named(out, first[k], 0);
    if (!add_named(out, "size", 0))
        add_named(out, "coverage", 0);
    for (size_t k = 0; k < COUNT_OF(last); k++)
        add_named(out, last[k], 0);
}

bool statistics_choose(chosen_statistics *out, const study_ledger *ledger,
                       const report_options *options, problem *why) {
    const study *plan = ledger->plan;
    *out = (chosen_statistics){0};
    frame *sheet = &out->sheet;
    if (!long_table_build(sheet, ledger, &options->further, why))
        return false;
    out->first_rows = ARENA_NEW(&sheet->memory, size_t, plan->cell_count);
    for (size_t c = 1; out->first_rows && c < plan->cell_count; c++)
        out->first_rows[c] = out->first_rows[c - 1] + plan->cells[c - 1].declared.terms.count;
    if (options->asked.statistics && !add_listed(out, options, why))
        return false;
    if (!options->asked.statistics && options->as_journal)
        add_usual(out);
    for (size_t c = 0;
         !options->asked.statistics && !options->as_journal && c < sheet->column_count; c++)
        if (!sheet->columns[c].hidden)
            add_column(out, &sheet->columns[c], 0);
    return !sheet->memory.failed || NO_MEMORY(why);
}

figure statistic_figure(const chosen_statistics *chosen, const shown_statistic *which, size_t row) {
    figure shown = {
        {which->values->numbers[row], which->errors ? which->errors->numbers[row] : NAN},
        which->family->kind,
        1,
        0,
        which->listed_as};
    if (shown.kind == AN_ERROR)
        shown.size = frame_find(&chosen->sheet, "rmse")->numbers[row];
    if (shown.kind == A_MEAN) {
        shown.size = fmax(fabs(shown.found.value), shown.found.mcse);
        shown.decimals = 3;
    }
    return shown;
}

static size_t measure_output(const study *plan, const cell *at, const shown_statistic *which) {
    const measure named = {.name = which->subject};
    return which->family->ending != BY_INTERVAL_AND_OFFSET ||
                   cell_power(plan, at, &named, which->offset) != NOT_FOUND
               ? cell_measure(plan, at, &named)
               : NOT_FOUND;
}

size_t statistic_output(const chosen_statistics *chosen, const shown_statistic *which,
                        const report_options *options, const cell *at) {
    const study *plan = options->plan;
    size_t item, row = statistics_row(chosen, options, at);
    switch (which->family->ending) {
    case BY_NOTHING:
        return cell_estimates(at);
    case BY_CHOICE:
        return cell_choice(plan, at, which->subject, &item);
    case BY_FINDING:
        return cell_finding(plan, at, which->subject, &item);
    case BY_NAME:
        return (which->values->words ? which->values->words[row] != NULL
                                     : !isnan(which->values->numbers[row]))
                   ? cell_estimates(at)
                   : NOT_FOUND;
    default:
        return measure_output(plan, at, which);
    }
}

static bool run_has(const chosen_statistics *chosen, const shown_statistic *which,
                    const report_options *options, const cell_run *run) {
    for (const cell *at = run->first; at < run->first + run->count; at++)
        if (statistic_output(chosen, which, options, at) != NOT_FOUND)
            return true;
    return false;
}

statistic_list statistics_of(const chosen_statistics *chosen, const report_options *options,
                             cell_runs shown, arena *memory) {
    statistic_list found = {ARENA_NEW(memory, const shown_statistic *, chosen->count), 0};
    for (size_t k = 0; found.items && k < chosen->count; k++) {
        size_t s = 0;
        while (s < shown.count && !run_has(chosen, &chosen->items[k], options, &shown.items[s]))
            s++;
        if (s < shown.count)
            found.items[found.count++] = &chosen->items[k];
    }
    return found;
}

cell_runs report_runs_with(const chosen_statistics *chosen, const report_options *options,
                           const cell *first, const cell *end, arena *memory) {
    cell_runs all = report_runs(options, first, end, memory), kept = {all.items, 0};
    for (size_t s = 0; s < all.count; s++) {
        const declaration *declared = &all.items[s].first->declared;
        bool is_wanted = options->term ? declaration_estimates(declared)
                                       : !declaration_estimates(declared) &&
                                             (!options->asked.term ||
                                              declaration_term(declared, options->asked.term) == 0);
        if (is_wanted &&
            statistics_of(chosen, options, (cell_runs){all.items + s, 1}, memory).count)
            kept.items[kept.count++] = all.items[s];
    }
    return kept;
}
