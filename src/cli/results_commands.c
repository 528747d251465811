/* scce table, compare and merge. */
#include "base/disk.h"
#include "cli/commands.h"
#include "cli/program.h"
#include "study/published/compare.h"
#include "study/report/request.h"
#include "study/store/archive.h"
#include "study/store/merge.h"

#include <limits.h>
#include <unistd.h>

/* The first is also that of scce compare. */
static const flag table_flags[] = {
    {"--format", "F", "text (the default), csv, markdown or latex"},
    {"--layout", "L", "default, or journal: N down, T across, and a block for each estimator"},
    {"--experiment", "LIST", "only these"},
    {"--variant", "LIST", "only these, such as het=1,pi=0.5"},
    {"--estimator", "LIST", "only these, such as scce,ccep"},
    {"--term", "X", "only this one, such as x2. Tables have no other slope than x1 by default"},
    {"--statistics", "LIST", "these columns of the CSV, such as bias,rmse,size_pesaran"},
    {"--scale", "K", "multiply errors and rates, as by 100"},
    {"--digits", "LIST", "decimals: one number, or one for each statistic"},
    {"--mcse", NULL, "Monte Carlo errors beside every statistic"},
    {"--quantiles", NULL, "median bias and absolute error, and the 5% and 95% quantiles"},
    {"--size-adjusted", NULL, "power at the critical value that gives the nominal size"},
    {"--relative-to", "E", "RMSE over that of an estimator or a variant, on the same panels"},
};

typedef struct {
    archive saved;
    study_ledger ledger;
    value_store estimates;
    report_options options;
} loaded;

static bool load(loaded *results, const arguments *given, problem *why) {
    char *path = given->operands[0];
    size_t length = strlen(path), suffix = strlen(JOURNAL_SUFFIX);
    if (length > suffix && !strcmp(path + length - suffix, JOURNAL_SUFFIX))
        path[length - suffix] = '\0';
    report_request asked = {0};
    for (size_t k = 0; k < COUNT_OF(table_flags); k++)
        if (given->values[k] &&
            !report_set(&asked, table_flags[k].name + strlen("--"),
                        table_flags[k].value_name ? given->values[k] : "true", why))
            return false;
    if (!archive_open(&results->saved, path, false, why))
        return false;
    study *plan = archive_study(&results->saved);
    if (!plan)
        return BAD_INPUT(why, "cannot read %s: there is no such file, nor a sound journal", path);
    if (!report_choose(plan, results->saved.path, &asked, &results->options, why) ||
        !ledger_init(&results->ledger, plan, why) ||
        !archive_load(&results->saved, &results->ledger, NULL, why) ||
        !archive_inspect(&results->saved, why) || !archive_settle_ranks(&results->saved, plan, why))
        return false;
    if (results->saved.damaged_count || results->saved.summary_damaged)
        program_say("warning: %s is damaged, but the sums behind these tables are sound; running "
                    "the study again repairs it",
                    results->saved.path);
    text partial = {0};
    if (report_partial(&results->ledger, &partial) && results->options.as_csv)
        program_say("%s", text_string(&partial));
    if (results->saved.journal.damaged)
        program_say("part of %s is torn, corrupt or still being written, and is left out",
                    results->saved.journal_path);
    text_free(&partial);
    return true;
}

static bool unload(loaded *results, bool done) {
    arena_free(&results->estimates.memory);
    ledger_free(&results->ledger);
    archive_close(&results->saved);
    return done;
}

static bool load_estimates(loaded *results, problem *why) {
    const char *wanted_by = report_needs_values(&results->options);
    if (!wanted_by)
        return true;
    if (results->saved.damaged_count)
        return BAD_INPUT(why, "%s needs the single replications, which are damaged in %s",
                         wanted_by, results->saved.path);
    study_ledger again = {0};
    value_store *store = results->options.further.store = &results->estimates;
    store->ledger = &results->ledger;
    store->keeps_errors = results->options.further.is_size_adjusted;
    bool done = value_store_init(store, why) && ledger_init(&again, results->ledger.plan, why) &&
                archive_load(&results->saved, &again, &(value_sink){value_store_take, store}, why);
    ledger_free(&again);
    return done;
}

static bool run_table(const arguments *given, text *out, problem *why) {
    loaded results = {0};
    return unload(&results, load(&results, given, why) && load_estimates(&results, why) &&
                                report_write(&results.ledger, &results.options, out, why));
}

/* Beside the program: where it is installed, or in its source tree. */
static const char *find_published(char (*folder)[PATH_MAX + 20]) {
    static const char *const places[] = {"results", "../share/scce"};
    char self[PATH_MAX] = "";
    const char *slash =
        readlink("/proc/self/exe", self, sizeof self - 1) > 0 ? strrchr(self, '/') : NULL;
    for (size_t i = 0; slash && i < COUNT_OF(places); i++) {
        snprintf(*folder, sizeof *folder, "%.*s/%s", (int)(slash - self), self, places[i]);
        if (file_exists(*folder))
            return *folder;
    }
    return places[0];
}

static bool run_compare(const arguments *given, text *out, problem *why) {
    loaded results = {0};
    char folder[PATH_MAX + 20];
    remarks said = {0};
    bool done =
        load(&results, given, why) &&
        published_compare(&results.ledger, given->operand_count > 1 ? given->operands[1] : NULL,
                          find_published(&folder), &results.options, &said, out, why);
    program_remark(&said, 0, false);
    arena_free(&said.memory);
    return unload(&results, done);
}

static const flag merge_flags[] = {
    {"--overwrite", NULL, "replace OUT.h5 even if it holds a different study"},
    {"--update", NULL, "replace OUT.h5 by the shards of its edited config"}};

static bool run_merge(const arguments *given, text *out, problem *why) {
    (void)out;
    remarks said = {0};
    bool done = merge_shards(given->operands[0], given->operands + 1, given->operand_count - 1,
                             (merge_manner){given->values[0], given->values[1]}, &said, why);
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
                                 .flag_count = 1,
                                 .run = run_compare};

const command merge_command = {.name = "scce merge",
                               .operands = "OUT.h5 SHARD.h5... [options]",
                               .summary = "Join the shards of one study into one results file.",
                               .fewest_operands = 2,
                               .most_operands = SIZE_MAX,
                               .flags = merge_flags,
                               .flag_count = COUNT_OF(merge_flags),
                               .run = run_merge};
