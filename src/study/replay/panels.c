#include "study/replay/panels.h"

#include <inttypes.h>

/* A warning is about the design, so once is enough. */
static void pass_remarks(const remarks *own, uint64_t number, bool is_numbered, remarks *warned,
                         remarks *said) {
    for (const remark *one = own->items; one && one < own->items + own->count; one++) {
        size_t known = warned->count;
        if (one->kind == REMARK_WARNING)
            remarks_add(warned, one->kind, one->words);
        if (!is_numbered)
            remarks_add(said, one->kind, one->words);
        else if (one->kind != REMARK_WARNING || warned->count > known)
            REMARK(said, one->kind, "replication %" PRIu64 ": %s", number, one->words);
    }
}

static bool write_rows(const frame *sheet, const panels_request *asked, uint64_t number,
                       bool is_first, text *out, problem *why) {
    if (is_first) {
        text_put(out, asked->is_numbered ? "replication," : "");
        frame_csv_heading(sheet, out);
    }
    for (size_t row = 0; row < sheet->row_count; row++) {
        if (asked->is_numbered)
            text_print(out, "%" PRIu64 ",", number);
        frame_csv_row(sheet, row, out);
        if (out->length > 1 << 16 && !asked->flush(asked->context, out, why))
            return false;
    }
    return true;
}

bool panels_write(const study *plan, const panels_request *asked, text *out, remarks *said,
                  problem *why) {
    export_request each = asked->each;
    const cell *at = study_find_cell(plan, &each.where, said, why);
    if (!at)
        return false;
    each.where.variant = at->label;
    remarks warned = {0};
    bool done = true, is_first = true;
    for (const replication_range *range = asked->ranges; range < asked->ranges + asked->range_count;
         range++)
        for (each.replication = range->first; done && each.replication <= range->last;
             each.replication++, is_first = false) {
            remarks own = {0};
            frame sheet;
            done = export_panel(plan, &each, &sheet, &own, why);
            pass_remarks(&own, each.replication, asked->is_numbered, &warned, said);
            done = done && write_rows(&sheet, asked, each.replication, is_first, out, why);
            arena_free(&sheet.memory);
            arena_free(&own.memory);
        }
    arena_free(&warned.memory);
    return done;
}
