#include "fit/report/entries.h"

#include "fit/analysis/goodness.h"
#include "fit/report/figures.h"

#include <math.h>

static const char *const part_names[PART_COUNT + 1] = {
    "estimator",  "outcome", "slope", "long_run", "long_run_at_means",
    "adjustment", "setting", "size",  "share",    "spread",
    "test",       "note",    NULL};

enum { PART, LABEL, WORDS, FIRST_NUMBER, COLUMN_COUNT = FIRST_NUMBER + 5 };

static const char *const entry_columns[COLUMN_COUNT] = {"part", "label",  "text",    "estimate",
                                                        "se",   "ci_low", "ci_high", "p_value"};

typedef struct {
    const fit_analysis *analysis;
    const fit_result *result;
    arena *memory;
    entry *items;
    size_t count;
} listing;

static void add(listing *list, entry added) {
    entry *items = arena_grow(list->memory, list->items, list->count, sizeof added);
    if (!items)
        return;
    list->items = items;
    items[list->count++] = added;
}

static entry entry_of(entry_part part, const char *label, const char *words, double number) {
    return (entry){part, label, words, {number, NAN, NAN, NAN, NAN}, NAN};
}

static void add_words(listing *list, entry_part part, const char *label, const char *words) {
    if (words && *words)
        add(list, entry_of(part, label, arena_string(list->memory, words), NAN));
}

static void add_number(listing *list, entry_part part, const char *label, double number) {
    if (!isnan(number))
        add(list, entry_of(part, label, NULL, number));
}

static void add_effect(listing *list, entry_part part, const char *label, effect found) {
    if (!isnan(found.estimate))
        add(list, (entry){part, label, NULL, found, effect_p_value(found)});
}

static void add_effects(listing *list) {
    const sample *rows = &list->analysis->rows;
    const fit_result *result = list->result;
    const char *lack = !result->failure           ? "lost in rounding"
                       : result_was_tried(result) ? "not identified"
                                                  : "not applicable";
    for (size_t v = 1; v < rows->variables; v++)
        if (isnan(result->summary.slopes[v - 1]))
            add_words(list, PART_SLOPE, rows->names[v], lack);
        else
            add_effect(list, PART_SLOPE, rows->names[v], result_slope(result, v - 1));
    for (size_t v = 1; v < rows->variables; v++)
        add_effect(list, PART_LONG_RUN, rows->names[v], result->long_run[v - 1]);
    for (size_t v = 1; v < rows->variables; v++)
        add_effect(list, PART_AT_MEANS, rows->names[v], result->long_run_at_means[v - 1]);
    add_effect(list, PART_ADJUSTMENT, "Speed of adjustment", result->adjustment);
}

/* As "Average lags" for average_lags. */
static const char *label_of(arena *memory, const char *name) {
    char *label = text_format(memory, "%s", name);
    for (char *at = label; at && (at = strchr(at, '_'));)
        *at = ' ';
    if (label && *label >= 'a' && *label <= 'z')
        *label = (char)(*label - 'a' + 'A');
    return label;
}

/* Those that have an effect, and that the caption does not give. */
static void add_options(listing *list, const estimate_account *account) {
    option_set wanted = options_to_show(&account->options);
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if (account->caption && strstr(account->caption, option_symbol(id)))
            wanted &= ~OPTION_BIT(id);
    frame shown = {.row_count = 1};
    options_put(&shown, &account->options, wanted);
    list->memory->failed |= shown.memory.failed;
    for (size_t c = 0; !shown.memory.failed && c < shown.column_count; c++) {
        const frame_column *column = &shown.columns[c];
        add_words(list, PART_SETTING, label_of(list->memory, column->name),
                  column->words   ? *column->words
                  : column->whole ? (*column->numbers != 0 ? "yes" : "no")
                                  : text_format(&shown.memory, "%g", *column->numbers));
    }
    arena_free(&shown.memory);
}

static void add_settings(listing *list) {
    const fit_analysis *analysis = list->analysis;
    const fit_result *result = list->result;
    const sample *rows = &analysis->rows;
    if (result_was_tried(result))
        add_words(list, PART_SETTING, "Basis", result->account.caption);
    if (result->account.has_sieve && analysis->linear_only)
        add_words(list, PART_SETTING, "Only linear in",
                  model_list_names(list->memory, rows->names, sample_averaged(rows),
                                   analysis->linear_only));
    add_options(list, &result->account);
    add_words(list, PART_SETTING, "First differences", rows->differenced ? "yes" : NULL);
    if (result->failure)
        return;
    add_words(list, PART_SETTING, "Standard errors", result->se->name);
    add_words(list, PART_SETTING, "Clustered by", rows->cluster_name);
    add_number(list, PART_SIZE, "Observations", (double)result->summary.observations);
    add_number(list, PART_SIZE, "Units", (double)result->summary.units);
    add_number(list, PART_SIZE, "Periods", (double)result->periods);
    add_number(list, PART_SIZE, "Clusters",
               rows->clusters.count ? (double)rows->clusters.count : NAN);
    for (size_t k = 0; k < GOODNESS_COUNT; k++)
        add_number(list, k == GOODNESS_RMSE ? PART_SPREAD : PART_SHARE, goodness_table[k].label,
                   result->goodness[k]);
}

static void add_test(listing *list, const char *label, scce_test_result found) {
    entry added = entry_of(PART_TEST, label, NULL, found.statistic);
    added.p_value = found.p_value;
    if (!isnan(found.statistic))
        add(list, added);
}

static void add_tests(listing *list) {
    const fit_analysis *analysis = list->analysis;
    for (size_t m = 0; measure_catalog[m]; m++) {
        if (!analysis_has_test(analysis, m))
            continue;

        /* Each label ends with " (p)". */
        const char *label = measure_catalog[m]->label;
        add_test(list, text_format(list->memory, "%.*s", (int)strlen(label) - 4, label),
                 list->result->tests[m]);
    }
    if (analysis->wald.count)
        add_test(list, text_format(list->memory, "Wald F, %s", analysis->wald.words),
                 list->result->wald);
}

static bool is_about(const char *words, const fit_result *result) {
    size_t length = strlen(result->label);
    for (const char *at = words; (at = strstr(at, result->label)); at++)
        if ((at == words || at[-1] == ' ') && strchr(" :,", at[length]))
            return true;
    return false;
}

static void add_notes(listing *list) {
    const fit_analysis *analysis = list->analysis;
    const fit_result *result = list->result;
    text note = {0};
    if (result->se->describe && !result->failure)
        result->se->describe(result->method, &analysis->inference, analysis->seed, &note);
    add_words(list, PART_NOTE, "", text_string(&note));
    list->memory->failed |= note.failed;
    text_free(&note);
    if (result->se->resamples && !result->failure)
        add_words(list, PART_NOTE, "", figure_bootstrap_note);
    for (size_t i = 0; i < analysis->said.count; i++) {
        const char *words = analysis->said.items[i].words;
        remark_kind kind = analysis->said.items[i].kind;
        if ((kind == REMARK_FAILURE || kind == REMARK_WARNING) && is_about(words, result))
            add_words(list, PART_NOTE, "", words);
    }
}

void entries_fill(const fit_analysis *analysis, frame *sheet) {
    listing list = {.analysis = analysis, .memory = &sheet->memory};
    for (size_t i = 0; i < analysis->result_count; i++) {
        list.result = &analysis->results[i];
        add(&list, entry_of(PART_ESTIMATOR, "", list.result->method->label,
                            analysis->inference.of[OPTION_LEVEL]));
        add_words(&list, PART_OUTCOME, "", analysis->rows.names[0]);
        add_effects(&list);
        add_settings(&list);
        add_tests(&list);
        add_notes(&list);
    }
    sheet->row_count = list.count;
    for (const entry *at = list.items; at && at < list.items + list.count; at++) {
        const char *texts[] = {part_names[at->part], at->label, at->words};
        double numbers[] = {at->found.estimate, at->found.se, at->found.low, at->found.high,
                            at->p_value};
        for (size_t c = 0; c < COLUMN_COUNT; c++)
            if (c < FIRST_NUMBER)
                frame_text(sheet, entry_columns[c], texts[c]);
            else
                frame_number(sheet, entry_columns[c], numbers[c - FIRST_NUMBER]);
        frame_end_row(sheet);
    }
}

bool entries_read(const frame *sheet, size_t row, entry *out) {
    const char *texts[FIRST_NUMBER];
    double numbers[COLUMN_COUNT - FIRST_NUMBER];
    for (size_t c = 0; c < COLUMN_COUNT; c++) {
        const frame_column *column = frame_find(sheet, entry_columns[c]);
        if (!column || (c < FIRST_NUMBER ? !column->words : !column->numbers))
            return false;
        if (c < FIRST_NUMBER)
            texts[c] = column->words[row];
        else
            numbers[c - FIRST_NUMBER] = column->numbers[row];
    }
    int part = texts[PART] ? text_choice(texts[PART], part_names) : -1;
    if (part < 0 || (!row && part != PART_ESTIMATOR) ||
        (!texts[WORDS] && (part <= PART_OUTCOME || part == PART_NOTE)))
        return false;
    *out = (entry){(entry_part)part,
                   texts[LABEL] ? texts[LABEL] : "",
                   texts[WORDS],
                   {numbers[0], numbers[1], numbers[2], numbers[3], NAN},
                   numbers[4]};
    return true;
}
