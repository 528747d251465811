/* scce table, compare and merge. */
#include "cli/commands.h"
#include "cli/program.h"
#include "estimate/estimators/catalog.h"
#include "study/report/comparison.h"
#include "study/report/experiment_tables.h"
#include "study/report/scaled_comparison.h"
#include "study/store/archive.h"
#include "study/store/files.h"
#include "study/store/merge.h"

#include <limits.h>
#include <unistd.h>

enum { FORMAT, ESTIMATOR, TERM, MCSE, QUANTILES, RELATIVE_TO };

static const flag table_flags[] = {
    [FORMAT] = {"--format", "F", "text (the default), csv, markdown or latex"},
    [ESTIMATOR] = {"--estimator", "E", "only this one, such as scce"},
    [TERM] = {"--term", "X", "the coefficient: x1 (the default in tables), x2, ..."},
    [MCSE] = {"--mcse", NULL, "Monte Carlo errors beside bias and RMSE"},
    [QUANTILES] = {"--quantiles", NULL,
                   "median bias and absolute error, and the 5% and 95% quantiles"},
    [RELATIVE_TO] = {"--relative-to", "E", "RMSE over that of this estimator, on the same panels"},
};

/* The styles of a table, in order, and then CSV. */
static const char *const formats[] = {"text", "markdown", "latex", "csv", NULL};
enum { FORMAT_CSV = TABLE_LATEX + 1 };

typedef struct {
    archive saved;
    study_ledger ledger;
    slope_store slopes;
    int format;
} loaded;

static bool load(loaded *results, const arguments *given, problem *why) {
    char *path = given->operands[0];
    size_t length = strlen(path), suffix = strlen(JOURNAL_SUFFIX);
    if (length > suffix && !strcmp(path + length - suffix, JOURNAL_SUFFIX))
        path[length - suffix] = '\0';
    if (!argument_choice(given, FORMAT, formats, &results->format, why) ||
        !archive_open(&results->saved, path, false, why))
        return false;
    const study *plan = archive_study(&results->saved);
    if (!plan)
        return BAD_INPUT(why, "cannot read %s: there is no such file, nor a sound journal", path);
    if (!ledger_init(&results->ledger, plan, why) ||
        !archive_load(&results->saved, &results->ledger, NULL, why) ||
        !archive_inspect(&results->saved, why))
        return false;
    if (results->saved.damaged_count || results->saved.summary_damaged)
        program_say("warning: %s is damaged, but the sums behind these tables are sound; running "
                    "the study again repairs it",
                    results->saved.path);
    text partial = {0};
    if (report_partial(&results->ledger, &partial) && results->format == FORMAT_CSV)
        program_say("%s", text_string(&partial));
    if (results->saved.journal.damaged)
        program_say("part of %s is torn, corrupt or still being written, and is left out",
                    results->saved.journal_path);
    text_free(&partial);
    return true;
}

static bool unload(loaded *results, bool done) {
    arena_free(&results->slopes.memory);
    ledger_free(&results->ledger);
    archive_close(&results->saved);
    return done;
}

static bool choose_estimator(const arguments *given, size_t which, const estimator **method,
                             problem *why) {
    const char *names[MOST_ESTIMATORS + 1];
    int number = -1;
    bool known = argument_choice(given, which, estimator_names(names), &number, why);
    *method = number < 0 ? NULL : estimator_catalog[number];
    return known;
}

static bool choose_rows(const arguments *given, const study *plan, report_options *options,
                        problem *why) {
    const char *coefficient = given->values[TERM];
    uint64_t number = 0;
    if (coefficient && !(text_starts(coefficient, "x") && text_to_count(coefficient + 1, &number) &&
                         number >= 1 && number <= SCCE_MAX_REGRESSORS))
        return BAD_INPUT(why, "--term: '%.80s' is not one of x1, x2, ...", coefficient);
    options->regressor = (int)number - 1;
    if (!choose_estimator(given, ESTIMATOR, &options->method, why))
        return false;
    for (size_t c = 0; c < plan->cell_count; c++)
        if (report_shows(options, &plan->cells[c]))
            return true;
    return BAD_INPUT(why, "%s has no such estimator or term", given->operands[0]);
}

static bool load_slopes(loaded *results, const char *wanted_by, problem *why) {
    const study *plan = results->ledger.plan;
    if (!plan->keeps_values)
        return BAD_INPUT(why, "%s needs the single replications, but %s has keep = summaries",
                         wanted_by, results->saved.path);
    if (results->saved.damaged_count)
        return BAD_INPUT(why, "%s needs the single replications, which are damaged in %s",
                         wanted_by, results->saved.path);
    study_ledger again = {0};
    results->slopes.ledger = &results->ledger;
    bool done = slope_store_init(&results->slopes, why) && ledger_init(&again, plan, why) &&
                archive_load(&results->saved, &again,
                             &(value_sink){slope_store_take, &results->slopes}, why);
    ledger_free(&again);
    return done;
}

static bool choose_further(const arguments *given, loaded *results, further_summaries *further,
                           problem *why) {
    const study *plan = results->ledger.plan;
    further->has_quantiles = given->values[QUANTILES] != NULL;
    if (!choose_estimator(given, RELATIVE_TO, &further->relative_to, why))
        return false;
    bool has_reference = !further->relative_to;
    for (size_t c = 0; c < plan->cell_count; c++)
        has_reference |= plan->cells[c].method == further->relative_to;
    if (!has_reference)
        return BAD_INPUT(
            why, "--relative-to: %s has no %s; add it to the estimators and run the study again",
            given->operands[0], further->relative_to->name);
    if (!further->has_quantiles && !further->relative_to)
        return true;
    further->store = &results->slopes;
    return load_slopes(results, table_flags[further->has_quantiles ? QUANTILES : RELATIVE_TO].name,
                       why);
}

static bool run_table(const arguments *given, text *out, problem *why) {
    loaded results = {0};
    report_options options = {.with_errors = given->values[MCSE]};
    if (!load(&results, given, why) || !choose_rows(given, results.ledger.plan, &options, why) ||
        !choose_further(given, &results, &options.further, why))
        return unload(&results, false);
    if (results.format == FORMAT_CSV)
        return unload(&results, report_csv(&results.ledger, &options, out, why));
    options.style = (table_style)results.format;
    report_accuracy(&results.ledger, &options, out);
    report_experiments(&results.ledger, &options, out);
    return unload(&results, true);
}

/* Beside the program: in its source tree, or where it is installed. */
static const char *find_published(arena *memory, const study *plan) {
    const char *name = scaled_is_wanted(plan) ? "juodis_weidner.csv" : "published.csv";
    static const char *const places[] = {"results", "../share/scce"};
    char self[PATH_MAX] = "";
    const char *slash =
        readlink("/proc/self/exe", self, sizeof self - 1) > 0 ? strrchr(self, '/') : NULL;
    for (size_t i = 0; slash && i < COUNT_OF(places); i++) {
        const char *path =
            text_format(memory, "%.*s/%s/%s", (int)(slash - self), self, places[i], name);
        if (path && file_exists(path))
            return path;
    }
    return text_format(memory, "results/%s", name);
}

static bool compare(const loaded *results, const char *path, arena *memory, text *out,
                    problem *why) {
    table_style style = (table_style)(results->format % FORMAT_CSV);
    bool as_csv = results->format == FORMAT_CSV;
    data_table data = {0};
    published paper;
    bool done = (path || NO_MEMORY(why)) && published_open(&data, path, why) &&
                (scaled_is_offered(&data)
                     ? report_scaled_comparison(&results->ledger, &data, style, as_csv, out, why)
                     : published_read(&paper, memory, &data, why) &&
                           report_comparison(&results->ledger, &paper, style, as_csv, out, why));
    data_free(&data);
    return done;
}

static bool run_compare(const arguments *given, text *out, problem *why) {
    loaded results = {0};
    arena memory = {0};
    bool done = load(&results, given, why) &&
                compare(&results,
                        given->operand_count > 1 ? given->operands[1]
                                                 : find_published(&memory, results.ledger.plan),
                        &memory, out, why);
    arena_free(&memory);
    return unload(&results, done);
}

static const flag merge_flags[] = {
    {"--overwrite", NULL, "replace OUT.h5 even if it holds a different study"}};

static bool run_merge(const arguments *given, text *out, problem *why) {
    (void)out;
    remarks said = {0};
    bool done = merge_shards(given->operands[0], given->operands + 1, given->operand_count - 1,
                             given->values[0], &said, why);
    program_remark(&said, 0, false);
    arena_free(&said.memory);
    return done;
}

const command table_command = {.name = "scce table",
                               .operands = "FILE.h5 [options]",
                               .summary = "Print the tables of a study, finished or not.",
                               .fewest_operands = 1,
                               .most_operands = 1,
                               .flags = table_flags,
                               .flag_count = COUNT_OF(table_flags),
                               .run = run_table};

const command compare_command = {.name = "scce compare",
                                 .operands = "FILE.h5 [PUBLISHED.csv] [options]",
                                 .summary = "Set a study beside a paper's published numbers.",
                                 .fewest_operands = 1,
                                 .most_operands = 2,
                                 .flags = table_flags,
                                 .flag_count = FORMAT + 1,
                                 .run = run_compare};

const command merge_command = {.name = "scce merge",
                               .operands = "OUT.h5 SHARD.h5... [options]",
                               .summary = "Join the shards of one study into one results file.",
                               .fewest_operands = 2,
                               .most_operands = SIZE_MAX,
                               .flags = merge_flags,
                               .flag_count = COUNT_OF(merge_flags),
                               .run = run_merge};
