#include "study/report/listing.h"

#include <inttypes.h>

void listing_start(listing *part, const char *estimator_heading, const char *measure_heading) {
    table *sheet = &part->sheet;
    *sheet = (table){.heading_rows = 1,
                     .left_columns = 1 + part->has_variants + (measure_heading != NULL),
                     .key_columns = 2};
    part->notes = (model_notes){0};
    part->last = NULL;
    table_start_row(sheet, false);
    if (part->has_variants)
        table_add(sheet, 1, "Variant");
    table_add(sheet, 1, estimator_heading);
    if (measure_heading)
        table_add(sheet, 1, measure_heading);
    table_add(sheet, 1, "N");
    table_add(sheet, 1, "T");
}

bool listing_start_row(listing *part, const cell *at, const measure *kind) {
    table *sheet = &part->sheet;
    const cell *last = part->last;
    part->last = at;
    bool is_new = !last || last->declared.method != at->declared.method ||
                  strcmp(last->label, at->label) != 0;
    table_start_row(sheet, last && is_new);
    if (part->has_variants)
        table_add(sheet, 1, naming_variant(part->options, at, WHOLE_VARIANT, &sheet->memory));
    table_add(sheet, 1, naming_estimator(part->options, at));
    if (is_new)
        model_notes_add(&part->notes, sheet, part->options, at,
                        naming_estimator(part->options, at));
    const char *label = kind ? naming_label(part->options, at, kind->name, NULL) : NULL;
    if (kind)
        table_add(sheet, 1, label ? label : kind->name);
    TABLE_PRINT(sheet, "%zu", at->units);
    TABLE_PRINT(sheet, "%zu", at->periods);
    if (!at->identified)
        table_add(sheet, 1, "not identified");
    return at->identified;
}

void listing_end_row(listing *part, size_t which) {
    if (part->ledger->missing && which == NOT_FOUND)
        table_add(&part->sheet, 1, "Done");
    else if (part->ledger->missing)
        TABLE_PRINT(&part->sheet, "%" PRIu64,
                    tally_replications(ledger_tally(part->ledger, which)));
}

void listing_write(listing *part, const char *title) {
    table *sheet = &part->sheet;
    if (!part->last || !title) {
        part->out->failed |= !title;
        arena_free(&sheet->memory);
        return;
    }
    sheet->title =
        text_format(&sheet->memory, "%s: %s", naming_experiment(part->options, part->first), title);
    model_notes_write(&part->notes, sheet);
    if (!part->lacks_errors)
        table_note(sheet, "Monte Carlo standard errors are in brackets.");
    report_footer(sheet, part->ledger);
    table_write(sheet, part->options->style, part->out);
}
