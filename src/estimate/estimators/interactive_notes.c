/* What a fit says of `ife`. */
#include "estimate/estimators/interaction.h"

void interaction_caption(const estimate *subject, const option_values *chosen, text *out) {
    text_print(out, "R = %zu", option_whole(chosen, OPTION_FACTORS));
    if (subject->options.automatic)
        text_print(out, " (%s)", chosen->words[OPTION_FACTORS]);
    text_print(out, ", effects %s", chosen->words[OPTION_EFFECTS]);
}

static void describe_choice(const estimate *subject, remarks *said) {
    static const char *const rules[] = {"Bai and Ng's ICp2",
                                        "Ahn and Horenstein's eigenvalue ratio",
                                        "Ahn and Horenstein's growth ratio"};
    size_t count = subject->counts[0], most = ((const interaction *)subject->state)->most;
    REMARK(said, count == most ? REMARK_WARNING : REMARK_METHOD,
           "IFE took %zu factor%s of at most %zu, by %s.", count, plural(count), most,
           rules[interaction_rule(&subject->options)]);
}

/* The value of --starts that reaches a further start which beats the estimate's, or 0. */
static size_t better_starts(const interaction *state) {
    size_t start = state->further.best.start;
    return start >= state->found.starts && state->further.starts ? start + 1 - DEFINED_STARTS : 0;
}

static void warn_of_lower_loss(const estimate *subject, remarks *said) {
    const interaction *state = subject->state;
    const attempt *lower = &state->further.best;
    text there = {0};
    for (size_t j = 0; j + 1 < subject->work->panel->variables; j++)
        text_print(&there, "%s%.4g", j ? ", " : "", lower->slopes[j]);
    REMARK(said, REMARK_WARNING,
           "IFE stopped at a local minimum: another start leads to a loss that is %.2g%% lower, "
           "%s%s. --starts %zu includes that start.",
           100 * (1 - lower->loss / state->found.best.loss),
           lower->end != END_SETTLED             ? "and does not converge"
           : subject->work->panel->variables > 2 ? "with the slopes "
                                                 : "with the slope ",
           lower->end == END_SETTLED ? text_string(&there) : "", better_starts(state));
    text_free(&there);
}

static void describe_search(const interaction *state, remarks *said) {
    const search *found = &state->found;
    size_t further = state->further.starts - found->starts;
    text words = {0};
    text_print(&words, "IFE converged in %zu step%s.", found->steps, plural(found->steps));
    if (found->starts_differ)
        text_print(&words, " Its %zu starts led to different minima, and it takes the lowest.",
                   found->starts);
    if (further && !better_starts(state))
        text_print(&words, " %zu more start%s found none lower.", further, plural(further));
    remarks_add(said, REMARK_METHOD, text_string(&words));
    text_free(&words);
}

static void describe_correction(const estimate *subject, remarks *said) {
    size_t lags = option_whole(&subject->options, OPTION_BIAS_WINDOW);
    REMARK(said, REMARK_METHOD,
           "IFE is corrected for the bias from unequal variances%s. Its errors are those of the "
           "uncorrected slopes.",
           lags ? text_format(&said->memory, ", and from feedback over %zu period%s", lags,
                              plural(lags))
                : "");
    if (lags && interaction_known(&subject->options))
        remarks_add(said, REMARK_WARNING,
                    "The bias correction of IFE is for the estimated factors alone. With feedback, "
                    "the units' own effects and slopes leave a bias of order 1/T.");
}

static void describe_gaps(const interaction *state, remarks *said) {
    const side *periods = &state->cells->periods;
    size_t thin = 0;
    for (size_t t = 0; t < periods->count; t++)
        thin += !periods->is_live[t];
    if (thin)
        REMARK(said, REMARK_WARNING,
               "IFE learns nothing from %zu period%s with no more than %zu usable unit%s, which it "
               "fits exactly.",
               thin, plural(thin), periods->size, plural(periods->size));
    if (state->job.overfills)
        remarks_add(
            said, REMARK_WARNING,
            "The factors of IFE imply values in the gaps that are far larger than the data, "
            "a sign of more factors than the observed cells support.");
}

void interaction_describe(const estimate *subject, const char *label, remarks *said) {
    (void)label;
    const interaction *state = subject->state;
    if (subject->options.automatic)
        describe_choice(subject, said);
    if (better_starts(state))
        warn_of_lower_loss(subject, said);
    describe_search(state, said);
    if (subject->work->panel->pattern_count > 1)
        describe_gaps(state, said);
    if (subject->options.of[OPTION_BIAS_CORRECTION])
        describe_correction(subject, said);
}

static void explain_room(const estimate *subject, text *out) {
    panel_size size = estimate_size(subject);
    size_t count = option_whole(&subject->options, OPTION_FACTORS);
    text_print(out, "that many factors leave no degrees of freedom at N = %zu, T = %zu", size.units,
               size.periods);
    while (count && !interaction_has_room(&subject->options, count, &size))
        count--;
    if (interaction_has_room(&subject->options, count, &size))
        text_print(out, "; the most that fit are --factors %zu", count);
}

static void explain_descent(const interaction *state, text *out) {
    text_put(out, scce_status_text(SCCE_NOT_CONVERGED));
    if (state->found.best.end == END_RAN_OFF)
        text_put(out, ": the loss keeps falling as a slope runs off without bound, which can "
                      "happen where a regressor is itself like a factor");
    if (better_starts(state) && state->further.best.end == END_SETTLED)
        text_print(out, "; --starts %zu finds a minimum with a lower loss", better_starts(state));
}

bool interaction_explain(const estimate *subject, scce_status cause, text *out) {
    const interaction *state = subject->state;
    bool is_short = cause == SCCE_TOO_FEW_PERIODS || cause == SCCE_TOO_FEW_UNITS;
    if (cause == SCCE_NOT_CONVERGED)
        explain_descent(state, out);
    else if (cause == SCCE_TOO_LARGE)
        text_put(out, "it needs a cell for each unit in each period, and far too many are empty");
    else if (is_short && state->obstacle)
        explain_room(subject, out);
    else if (is_short && subject->work->panel->pattern_count > 1)
        text_print(out, "the gaps leave no degrees of freedom beside %zu factor%s",
                   subject->counts[0], plural(subject->counts[0]));
    else
        return false;
    return true;
}
