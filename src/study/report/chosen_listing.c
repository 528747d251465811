#include "study/report/chosen_listing.h"

#include "study/report/statistic_words.h"

static void add_row(listing *part, const chosen_statistics *chosen, statistic_list shown,
                    const cell *at) {
    table *sheet = &part->sheet;
    if (!listing_start_row(part, at, NULL))
        return;
    for (size_t k = 0; k < shown.count; k++) {
        size_t source = statistic_output(chosen, shown.items[k], part->options, at);
        bool may_fail = source != NOT_FOUND && shown.items[k]->family->kind != A_SETTING;
        statistic_add(sheet, chosen, part->options, shown.items[k], at, !part->lacks_errors,
                      may_fail ? report_failures(sheet, part->ledger, at, source) : "");
    }
    listing_end_row(part, at->outputs[0]);
}

static void write_term(listing *part, const chosen_statistics *chosen, arena *memory) {
    const report_options *options = part->options;
    table *sheet = &part->sheet;
    cell_runs rows = report_runs_with(chosen, options, part->first, part->end, memory);
    statistic_list shown = statistics_of(chosen, options, rows, memory);
    if (!shown.count)
        return;
    const cell *first = rows.items->first;
    listing_start(part, options->term ? "Estimator" : "Variable", NULL);
    sheet->widest_text = WIDEST_TEXT;
    for (size_t k = 0; k < shown.count; k++)
        table_add(sheet, 1, statistic_heading(options, first, shown, shown.items[k], memory));
    listing_end_row(part, NOT_FOUND);
    statistics_explain(sheet, options, first, shown);
    report_note_references(sheet, options, shown, rows);
    for (const cell_run *run = rows.items; run < rows.items + rows.count; run++)
        for (const cell *at = run->first; at < run->first + run->count; at++)
            add_row(part, chosen, shown, at);
    LISTING_WRITE(part, "%s%s%s", statistics_caption(shown, memory), options->term ? " for " : "",
                  options->term ? naming_term(options, first, memory) : "");
}

void listing_write_chosen(listing *part, const chosen_statistics *chosen, arena *memory) {
    const report_options *asked = part->options;
    name_array terms = report_terms(asked, part->first, part->end, memory);
    report_options each = *asked;
    part->options = &each;
    part->lacks_errors = !asked->asked.with_errors;
    for (size_t k = 0; k <= terms.count; k++) {
        each.term = k < terms.count ? terms.names[k] : NULL;
        write_term(part, chosen, memory);
    }
    part->options = asked;
}
