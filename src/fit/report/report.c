#include "fit/report/report.h"

#include "fit/report/frames.h"
#include "fit/report/json.h"
#include "fit/report/screening_report.h"
#include "fit/report/tables.h"

const char *const report_format_names[] = {"text", "csv", "json", "latex", NULL};

static void write_csv(const fit_analysis *analysis, text *out) {
    frame sheet;
    fit_build_frame(analysis, FRAME_ESTIMATES, &sheet);
    frame_csv(&sheet, out);
    arena_free(&sheet.memory);
}

void fit_report(const fit_analysis *analysis, report_format format, text *out) {
    if (format == REPORT_CSV)
        write_csv(analysis, out);
    else if (format == REPORT_JSON)
        fit_write_json(analysis, out);
    else
        fit_write_tables(analysis, format == REPORT_LATEX ? TABLE_LATEX : TABLE_TEXT, false, out);
}

static void write_stacked_csv(const fit_analysis *analyses, size_t count, text *out) {
    frame whole = {0};
    frame *parts = ARENA_NEW(&whole.memory, frame, count);
    for (size_t k = 0; parts && k < count; k++)
        whole.memory.failed |= !fit_build_frame(&analyses[k], FRAME_ESTIMATES, &parts[k]);
    if (parts && !whole.memory.failed)
        frame_stack(&whole, parts, count, "specification");
    frame_csv(&whole, out);
    for (size_t k = 0; parts && k < count; k++)
        arena_free(&parts[k].memory);
    arena_free(&whole.memory);
}

void fit_report_several(const fit_analysis *analyses, size_t count, report_format format,
                        text *out) {
    if (count == 1) {
        fit_report(analyses, format, out);
    } else if (format == REPORT_CSV) {
        write_stacked_csv(analyses, count, out);
    } else {
        for (size_t k = 0; k < count; k++) {
            text_put(out, k ? ",\n" : "[\n");
            fit_write_json(&analyses[k], out);
        }
        text_put(out, "]\n");
    }
}

void screening_report(const screening *result, report_format format, text *out) {
    if (format == REPORT_CSV) {
        frame sheet;
        screening_build_frame(result, &sheet);
        frame_csv(&sheet, out);
        arena_free(&sheet.memory);
    } else if (format == REPORT_JSON) {
        screening_write_json(result, out);
    } else {
        screening_write_table(result, format == REPORT_LATEX ? TABLE_LATEX : TABLE_TEXT, out);
    }
}
