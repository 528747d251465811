#include "study/replay/explanation.h"

#include "estimate/builtin/estimation.h"

#include <stdio.h>

/* An estimator advises the flags of a fit, which a config spells as keys. */
static void note_respelled(table *sheet, const char *lead, const char *words) {
    text out = {0};
    text_put(&out, lead);
    for (const char *flag; (flag = strstr(words, "--"));) {
        text_add(&out, words, (size_t)(flag - words));
        for (words = flag + 2; (*words >= 'a' && *words <= 'z') || *words == '-'; words++)
            text_add(&out, *words == '-' ? "_" : words, 1);
        text_put(&out, *words == ' ' && text_is_digit(words[1]) ? " =" : "");
    }
    text_put(&out, words);
    table_note(sheet, text_string(&out));
    text_free(&out);
}

static void explain_failure(table *sheet, const estimation *run, const estimator *method) {
    const scce_summary *summary = estimation_summary(run);
    text cause = {0};
    if (!estimation_explain(run, &cause)) {
        if (summary->status == SCCE_ABSORBED)
            text_print(&cause, "x%zu is absorbed by %s", summary->culprit + 1, method->removes);
        else if (summary->status == SCCE_COLLINEAR)
            text_print(&cause, "x%zu is collinear with the earlier regressors once %s is removed",
                       summary->culprit + 1, method->removes);
        else if (cause.length)
            text_put(&cause, scce_status_text(summary->status));
    }
    if (cause.length) {
        text_put(&cause, ".");
        note_respelled(sheet, "In detail: ", text_string(&cause));
    }
    text_free(&cause);
}

/* As in the exported panel. An estimator does not count a unit that is never observed. */
static size_t unit_number(const simulation *work, size_t unit) {
    size_t periods = work->group->periods, number = 0;
    for (size_t counted = 0; counted <= unit; number++)
        counted += work->drawn.is_ready ||
                   memchr(work->seen.is_seen + number * periods, true, periods) != NULL;
    return number;
}

static name_list units_left_out(const estimation *run, const simulation *work) {
    name_list left_out = {0};
    size_t units = simulation_input(work).panel->units;
    char number[24];
    for (size_t unit = 0; estimation_summary(run)->units < units && unit < units; unit++)
        if (estimation_unit_status(run, unit)) {
            snprintf(number, sizeof number, "%zu", unit_number(work, unit));
            name_list_add(&left_out, number);
        }
    return left_out;
}

/* Where a fit gives slopes, the study may still count a failure. */
static void explain_slopes(table *sheet, const estimation *run, const simulation *work,
                           scce_status counted) {
    name_list left_out = units_left_out(run, work);
    if (left_out.count)
        TABLE_NOTE(sheet, "There are no slopes for unit%s %s.", plural(left_out.count),
                   left_out.words);
    text slopes = {0};
    for (size_t j = 0; j < work->group->dgp->regressors; j++)
        text_print(&slopes, "%s%.6g", j ? ", " : "", estimation_summary(run)->slopes[j]);
    if (counted)
        TABLE_NOTE(sheet, "A fit%s gives %s.", left_out.count ? " leaves those out, and" : "",
                   text_string(&slopes));
    text_free(&slopes);
}

void explain_estimate(table *sheet, const declaration *declared, const simulation *work,
                      scce_status counted) {
    const estimator *method = declared->method;
    estimator_input input = simulation_input(work);
    estimation *run = estimation_create(&input, method, &declared->options, NULL);
    sheet->memory.failed |= !run;
    if (!run)
        return;
    remarks said = {0};
    const scce_summary *summary = estimation_summary(run);
    estimate_account account = estimation_account(run, method->label, &sheet->memory, &said);
    if (summary->status)
        explain_failure(sheet, run, method);
    else
        explain_slopes(sheet, run, work, counted);
    for (size_t i = 0; i < said.count; i++)
        note_respelled(sheet, said.items[i].kind == REMARK_WARNING ? "Warning: " : "",
                       said.items[i].words);
    if (!summary->status && account.caption)
        TABLE_NOTE(sheet, "Basis: %s, of rank %zu. %zu units, %zu observations, %zu residual d.f.",
                   account.caption, summary->rank, summary->units, summary->observations,
                   summary->residual_degrees);
    arena_free(&said.memory);
    estimation_free(run);
}

/* Those that a config can set, as it would. One that is off says nothing. */
static void list_options(const option_values *values, option_set wanted, text *out) {
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        const option *known = &option_table[id];
        const char *words = values->words[id];
        bool is_switch = known->syntax.type == IS_SWITCH;
        if (!(wanted & OPTION_BIT(id)) || !option_is_in(id, IN_CONFIGS) ||
            (is_switch ? !values->of[id] : !option_shows_number(id) && !(words && *words)))
            continue;
        text_print(out, "%s%s = ", out->length ? "; " : "", known->name);
        if (is_switch || option_is_automatic(values, id))
            text_put(out, is_switch ? "true" : words ? words : "auto");
        else if (option_shows_number(id))
            text_print(out, "%.10g", values->of[id]);
        else
            text_put(out, words);
    }
}

void explain_settings(table *sheet, const declaration *declared) {
    text settings = {0};
    option_set listed = declared->options.used;
    list_options(&declared->options, listed, &settings);
    for (size_t m = 0; m < declared->measure_count; m++) {
        const option_values *own = &declared->measures[m].options;
        list_options(own, own->used & ~listed, &settings);
        listed |= own->used;
    }
    for (size_t k = 0; k < declared->parameters.count; k++)
        text_print(&settings, "%s%s = %.10g", settings.length ? "; " : "",
                   declared->parameters.names[k], declared->parameters.values[k]);
    if (settings.length)
        TABLE_NOTE(sheet, "Settings: %s.", text_string(&settings));
    text_free(&settings);
}
