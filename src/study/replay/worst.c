/* listings.h: the largest errors. */
#include "format/escape.h"
#include "study/replay/search.h"

static int by_error(const void *first, const void *second) {
    double a = fabs(((const sighting *)first)->error), b = fabs(((const sighting *)second)->error);
    return a != b ? (a < b) - (a > b) : sighting_order(first, second);
}

static void keep_worst(search *state) {
    search_sort(state, by_error);
    state->count = smaller(state->count, state->most);
}

static bool take_errors(void *context, const stored_stretch *some) {
    search *state = context;
    const cell *at = state->owners[some->output];
    const named_numbers *terms = &at->declared.terms;
    const char *named = state->asked->chosen->term;
    size_t first = named ? declaration_term(&at->declared, named) : 0;
    size_t end = named ? first + 1 : terms->count;
    for (uint64_t k = 0; k < some->count; k++) {
        sighting worst = {at, some->output, some->first + k, .error = NAN};
        for (size_t j = first; j < end; j++) {
            double estimate = stretch_value(some, ROW_FIRST_VALUE + j, k);
            if (!(fabs(estimate - terms->values[j]) <= fabs(worst.error))) {
                worst.term = j;
                worst.estimate = estimate;
                worst.error = estimate - terms->values[j];
            }
        }
        if (!isnan(worst.error) && !search_add(state, worst))
            return false;
        if (state->count > 2 * state->most + 1000)
            keep_worst(state);
    }
    return true;
}

static void write_worst(const search *state, text *out) {
    bool as_csv = state->asked->as_csv;
    table sheet = {.left_columns = 3};
    if (as_csv)
        text_put(out, FOCUS_COLUMNS "term,beta,estimate,error\n");
    else
        search_start_table(&sheet,
                           (const char *const[]){"Term", "True", "Estimate", "Error", NULL});
    for (size_t k = 0; k < state->count; k++) {
        const sighting *one = &state->found[k];
        const named_numbers *terms = &one->at->declared.terms;
        const double numbers[] = {terms->values[one->term], one->estimate,
                                  focus_error(one->at, one->term, one->estimate)};
        if (as_csv) {
            focus_put_csv(one->at, sighting_number(state, one), out);
            escape_csv(out, terms->names[one->term]);
            for (size_t i = 0; i < COUNT_OF(numbers); i++) {
                text_put(out, ",");
                escape_csv_number(out, numbers[i]);
            }
            text_put(out, "\n");
        } else {
            search_start_row(&sheet, state, one, 1);
            table_add(&sheet, 1, terms->names[one->term]);
            for (size_t i = 0; i < COUNT_OF(numbers); i++)
                TABLE_PRINT(&sheet, "%.6g", numbers[i]);
        }
    }
    if (!as_csv)
        search_finish_table(&sheet, state, out);
}

bool list_worst(const listing_request *asked, size_t most, text *out, problem *why) {
    search state = {.asked = asked, .plan = asked->source->plan, .most = most};
    if (!search_run(&state, take_errors, why))
        return search_end(&state, false);
    keep_worst(&state);
    if (state.count || asked->as_csv)
        write_worst(&state, out);
    else
        text_put(out, "No estimate was found.\n");
    return search_end(&state, true);
}
