#include "cli/fit_files.h"

#include "cli/panel_request.h"
#include "cli/program.h"
#include "files/output_file.h"
#include "fit/report/frames.h"

enum { AVERAGES, RESIDUALS, FITTED, UNIT_SLOPES, FACTOR_SERIES, LOADINGS, GROUPS };

const flag fit_file_flags[FIT_FILE_COUNT] = {
    [AVERAGES] = {"--averages", "FILE", "write the cross-sectional averages as CSV"},
    [RESIDUALS] = {"--residuals", "FILE", "write the residuals as CSV"},
    [FITTED] = {"--fitted", "FILE", "write the fitted values as CSV"},
    [UNIT_SLOPES] = {"--unit-slopes", "FILE", "write each unit's own slopes and errors as CSV"},
    [FACTOR_SERIES] = {"--factor-series", "FILE", "write the factors of ife as CSV"},
    [LOADINGS] = {"--loadings", "FILE", "write its loadings as CSV"},
    [GROUPS] = {"--groups", "FILE", "write the groups of gfe as CSV"},
};

static const char *path_of(const arguments *given, size_t which) {
    return given->values[panel_request_flags(FOR_FITS, NULL, NULL) + which];
}

void fit_files_prepare(const arguments *given, fit_request *request) {
    request->keep_residuals = path_of(given, RESIDUALS) || path_of(given, FITTED);
    request->keep_unit_slopes = path_of(given, UNIT_SLOPES) != NULL;
}

static bool check_file(const arguments *first, const arguments *given, size_t which, problem *why) {
    const char *path = path_of(given, which), *name = fit_file_flags[which].name;
    if (!output_check(path, why))
        return LOCATED(why, "%s: ", name);
    for (const arguments *other = first; other; other = other->next)
        if (other->operand_count && output_same_file(path, other->operands[0]))
            return BAD_INPUT(why, "%s: %s is the input, which is never overwritten", name, path);
    for (const arguments *other = first; other != given->next; other = other->next)
        for (size_t i = 0; i < (other == given ? which : FIT_FILE_COUNT); i++)
            if (path_of(other, i) && output_same_file(path, path_of(other, i)))
                return BAD_INPUT(why, "%s and %s both name %s", fit_file_flags[i].name, name, path);
    return true;
}

bool fit_files_check(const arguments *first, problem *why) {
    for (const arguments *given = first; given; given = given->next)
        for (size_t i = 0; i < FIT_FILE_COUNT; i++)
            if (path_of(given, i) && !check_file(first, given, i, why))
                return false;
    return true;
}

static bool write_frame(const frame *sheet, const char *path, problem *why) {
    output_file file;
    if (!output_start(&file, path, why))
        return false;
    frame_csv_heading(sheet, &file.pending);
    for (size_t row = 0; row < sheet->row_count; row++) {
        frame_csv_row(sheet, row, &file.pending);
        output_drain(&file);
    }
    return output_finish(&file, why);
}

bool fit_files_write(const arguments *given, const fit_analysis *analysis, problem *why) {
    static const fit_frame contents[] = {
        [AVERAGES] = FRAME_AVERAGES,     [RESIDUALS] = FRAME_RESIDUALS,
        [FITTED] = FRAME_FITTED,         [UNIT_SLOPES] = FRAME_UNIT_SLOPES,
        [FACTOR_SERIES] = FRAME_FACTORS, [LOADINGS] = FRAME_LOADINGS,
        [GROUPS] = FRAME_GROUPS};
    bool written = true;
    for (size_t i = 0; written && i < FIT_FILE_COUNT; i++) {
        if (!path_of(given, i))
            continue;
        frame sheet;
        written = (fit_build_frame(analysis, contents[i], &sheet) || NO_MEMORY(why)) &&
                  write_frame(&sheet, path_of(given, i), why);
        if (written && i >= FACTOR_SERIES && !sheet.row_count)
            program_say("warning: %s: the file has no rows, since that needs %s",
                        fit_file_flags[i].name,
                        i == GROUPS ? "an estimate of gfe" : "an estimate of ife with a factor");
        arena_free(&sheet.memory);
    }
    return written;
}
