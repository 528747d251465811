#include "study/report/statistic_words.h"

#include "format/maths.h"
#include "study/summary/survey.h"

static bool is_of_interval(const shown_statistic *which) {
    return which->family->ending == BY_INTERVAL || which->family->ending == BY_INTERVAL_AND_OFFSET;
}

static bool has_offset(const shown_statistic *which) {
    return which->family->ending == BY_INTERVAL_AND_OFFSET;
}

static bool has_other_interval(statistic_list all, const shown_statistic *which) {
    for (size_t k = 0; k < all.count; k++)
        if (is_of_interval(all.items[k]) && strcmp(all.items[k]->subject, which->subject) != 0)
            return true;
    return false;
}

static bool has_other_offset(statistic_list all, const shown_statistic *which) {
    for (size_t k = 0; k < all.count; k++)
        if (has_offset(all.items[k]) && all.items[k]->offset != which->offset)
            return true;
    return false;
}

static const char *measure_words(const report_options *options, const cell *at, const char *name,
                                 arena *memory) {
    static const char *const usual[][2] = {
        {"cluster", "clustered"}, {"two_way", "two-way"}, {"hac", "HAC"},
        {"pesaran", "Pesaran"},   {"cd", "CD"},           {"adf", "ADF"}};
    for (size_t k = 0; k < COUNT_OF(usual) && !naming_label(options, at, name, NULL); k++)
        if (!strcmp(name, usual[k][0]))
            return usual[k][1];
    return naming_symbol(options, at, name, memory);
}

static void capitalize(text *words) {
    if (words->length && *words->bytes >= 'a' && *words->bytes <= 'z')
        *words->bytes = (char)(*words->bytes - 'a' + 'A');
}

static void put_subject(text *out, const report_options *options, const cell *at,
                        statistic_list all, const shown_statistic *which, arena *memory) {
    const char *subject = which->subject;
    name_ending ending = which->family->ending;
    if (ending == BY_TEST || (is_of_interval(which) && has_other_interval(all, which)))
        text_print(out, ", %s", measure_words(options, at, subject, memory));
    if (has_offset(which) && has_other_offset(all, which))
        text_print(out, ", %+g", which->offset);
    if (ending == BY_CHOICE)
        text_print(out, " %s%s", text_is_digit(*subject) ? MATHS("J") " = " : "", subject);
    if (ending == BY_FINDING || ending == BY_NAME)
        text_print(out, "%s%s", ending == BY_NAME ? "" : " ",
                   naming_symbol(options, at, subject, memory));
}

const char *statistic_heading(const report_options *options, const cell *at, statistic_list all,
                              const shown_statistic *which, arena *memory) {
    double scale = number_scale(&options->numbers, which->family->kind);
    text words = {0};
    text_put(&words, which->family->heading);
    put_subject(&words, options, at, all, which, memory);
    text_put(&words, which->is_error ? ", Monte Carlo error" : "");
    if (scale == 100 && which->family->kind == A_RATE)
        text_put(&words, " (%)");
    else if (scale != 1)
        text_print(&words, " (" MATHS("\\times%.12g") ")", scale);
    capitalize(&words);
    return naming_keep(&words, memory);
}

static void put_list(text *out, name_array list) {
    for (size_t k = 0; k < list.count; k++)
        text_print(out, "%s%s", !k ? "" : k + 1 < list.count ? ", " : " and ", list.names[k]);
}

const char *statistics_caption(statistic_list all, arena *memory) {
    enum { MOST_NOUNS = 5 };
    name_array nouns = {0};
    text words = {0};
    for (size_t k = 0; k < all.count; k++)
        if (all.items[k]->family->noun)
            survey_add_name(&nouns, all.items[k]->family->noun, memory);
    if (nouns.count && nouns.count <= MOST_NOUNS)
        put_list(&words, nouns);
    else
        text_put(&words, "finite-sample properties");
    return naming_keep(&words, memory);
}

/* An experiment has one level, which any of its measures holds. */
static double level_of(const study *plan, const cell *at) {
    while (at > plan->cells && at[-1].experiment == at->experiment)
        at--;
    while (!at->declared.measure_count)
        at++;
    return at->declared.measures->options.of[OPTION_LEVEL];
}

static void explain_intervals(table *sheet, const report_options *options, const cell *at,
                              statistic_list all) {
    arena *memory = &sheet->memory;
    name_array errors = {0};
    bool has_tests = false, has_intervals = false;
    for (size_t k = 0; k < all.count; k++) {
        if (!is_of_interval(all.items[k]))
            continue;
        survey_add_name(&errors, measure_words(options, at, all.items[k]->subject, memory), memory);
        *(has_offset(all.items[k]) || !strcmp(all.items[k]->family->stem, "size_")
              ? &has_tests
              : &has_intervals) = true;
    }
    if (!errors.count)
        return;
    double level = 100 * level_of(options->plan, at);
    text words = {0};
    if (has_intervals)
        text_print(&words, "Intervals are at the %g%% level%s", level,
                   has_tests ? " and tests" : "");
    if (has_tests)
        text_print(&words, "%s are two-sided " MATHS("t") " tests at the %g%% level",
                   has_intervals ? "" : "Tests", 100 - level);
    text_put(&words, ", with ");
    put_list(&words, errors);
    TABLE_NOTE(sheet, "%s standard errors.", naming_keep(&words, memory));
}

static const char *hypothesis_of(const study_catalog *catalog, const char *test) {
    for (size_t m = 0; m < catalog->measure_count; m++)
        if (catalog->measures[m]->is_test && catalog->measures[m]->steps &&
            !strcmp(catalog->measures[m]->name, test))
            return catalog->measures[m]->hypothesis;
    return NULL;
}

static void explain(table *sheet, const report_options *options, const cell *at, statistic_list all,
                    const shown_statistic *which) {
    arena *memory = &sheet->memory;
    if (has_offset(which) && has_other_offset(all, which))
        table_note(sheet,
                   "Power is how often the true value plus the offset in the heading is rejected.");
    else if (has_offset(which))
        TABLE_NOTE(sheet, "Power is how often the true value %s %g is rejected.",
                   which->offset < 0 ? "minus" : "plus", fabs(which->offset));
    if (which->family->ending == BY_TEST) {
        const char *hypothesis = hypothesis_of(&options->plan->catalog, which->subject);
        TABLE_NOTE(sheet, "The %s test is %s%s%sat the %g%% level.",
                   measure_words(options, at, which->subject, memory), hypothesis ? "of " : "",
                   naming_or_empty(hypothesis), hypothesis ? ", " : "",
                   100 - 100 * level_of(options->plan, at));
    }
    if (which->family->note)
        table_note(sheet, which->family->note);
}

void statistics_explain(table *sheet, const report_options *options, const cell *at,
                        statistic_list all) {
    explain_intervals(sheet, options, at, all);
    for (size_t k = 0; k < all.count; k++)
        explain(sheet, options, at, all, all.items[k]);
}

static const char *reference_words(const report_options *options, const cell *at, arena *memory) {
    const cell *reference = reference_of(&options->references, at, report_term(options, at));
    return reference ? naming_reference(options, at, reference, memory) : NULL;
}

void report_note_references(table *sheet, const report_options *options, statistic_list all,
                            cell_runs shown) {
    arena *memory = &sheet->memory;
    name_array references = {0};
    size_t k = 0;
    while (k < all.count && strcmp(all.items[k]->family->stem, "relative_rmse") != 0)
        k++;
    for (size_t s = 0; k < all.count && s < shown.count; s++) {
        const char *words = reference_words(options, shown.items[s].first, memory);
        if (words)
            survey_add_name(&references, words, memory);
    }
    if (!references.count)
        return;
    const char *wanted = naming_references(options, shown.items->first, memory);
    if (references.count > 1 && !options->references.method)
        wanted = NAMING_FORMAT(memory, "the same estimator (%s)", wanted);
    TABLE_NOTE(sheet, "Relative RMSE is over that of %s, on the same panels.",
               references.count > 1 ? wanted : references.names[0]);
    for (size_t s = 0;
         references.count > 1 && !options->references.variant.count && s < shown.count; s++) {
        const cell *at = shown.items[s].first,
                   *reference = reference_of(&options->references, at, report_term(options, at));
        if (reference && reference != at)
            TABLE_NOTE(sheet, "%s is set against %s.", naming_reference(options, at, at, memory),
                       reference_words(options, at, memory));
    }
}

void statistic_add(table *sheet, const chosen_statistics *chosen, const report_options *options,
                   const shown_statistic *which, const cell *at, bool with_error,
                   const char *mark) {
    size_t row = statistics_row(chosen, options, at);
    if (which->values->words)
        table_add(sheet, 1, which->values->words[row] ? which->values->words[row] : "-");
    else
        number_add(sheet, &options->numbers, statistic_figure(chosen, which, row), with_error,
                   mark);
}
