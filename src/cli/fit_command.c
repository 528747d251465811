/* scce fit: the estimators, their intervals and the tests, on a user's panel. */
#include "cli/commands.h"
#include "cli/panel_request.h"
#include "cli/program.h"
#include "files/output_file.h"
#include "fit/analysis/analysis.h"
#include "fit/doubts/habits.h"
#include "fit/report/frames.h"
#include "fit/report/report.h"

/* The request's flags come first, and then these. */
enum { FORMAT, AVERAGES, RESIDUALS, UNIT_SLOPES, FACTOR_SERIES, LOADINGS, GROUPS, OWN_FLAGS };

static const flag own_flags[OWN_FLAGS] = {
    [FORMAT] = {"--format", "NAME", "text (default), csv, json or latex"},
    [AVERAGES] = {"--averages", "FILE", "write the cross-sectional averages as CSV"},
    [RESIDUALS] = {"--residuals", "FILE", "write the residuals as CSV"},
    [UNIT_SLOPES] = {"--unit-slopes", "FILE", "write each unit's own slopes as CSV"},
    [FACTOR_SERIES] = {"--factor-series", "FILE", "write the factors of ife as CSV"},
    [LOADINGS] = {"--loadings", "FILE", "write its loadings as CSV"},
    [GROUPS] = {"--groups", "FILE", "write the groups of gfe as CSV"},
};

static const char *own_value(const arguments *given, size_t which) {
    return given->values[panel_request_flags(FOR_FITS, NULL, NULL) + which];
}

static bool read_request(const arguments *given, fit_request *request, problem *why) {
    if (!panel_request_read(given, FOR_FITS, request, why))
        return false;
    request->keep_residuals = own_value(given, RESIDUALS) != NULL;
    request->keep_unit_slopes = own_value(given, UNIT_SLOPES) != NULL;
    return true;
}

static bool check_outputs(const arguments *given, problem *why) {
    for (size_t i = AVERAGES; i < OWN_FLAGS; i++) {
        const char *path = own_value(given, i), *name = own_flags[i].name;
        if (!path)
            continue;
        if (!output_check(path, why))
            return LOCATED(why, "%s: ", name);
        if (output_same_file(path, given->operands[0]))
            return BAD_INPUT(why, "%s: %s is the input, which is never overwritten", name, path);
        for (size_t earlier = AVERAGES; earlier < i; earlier++)
            if (own_value(given, earlier) && output_same_file(path, own_value(given, earlier)))
                return BAD_INPUT(why, "%s and %s both name %s", own_flags[earlier].name, name,
                                 path);
    }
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

static bool write_outputs(const arguments *given, const fit_analysis *analysis, problem *why) {
    static const fit_frame contents[] = {
        [AVERAGES] = FRAME_AVERAGES,       [RESIDUALS] = FRAME_RESIDUALS,
        [UNIT_SLOPES] = FRAME_UNIT_SLOPES, [FACTOR_SERIES] = FRAME_FACTORS,
        [LOADINGS] = FRAME_LOADINGS,       [GROUPS] = FRAME_GROUPS};
    bool written = true;
    for (size_t i = AVERAGES; written && i < OWN_FLAGS; i++) {
        if (!own_value(given, i))
            continue;
        frame sheet;
        written = (fit_build_frame(analysis, contents[i], &sheet) || NO_MEMORY(why)) &&
                  write_frame(&sheet, own_value(given, i), why);
        if (written && i >= FACTOR_SERIES && !sheet.row_count)
            program_say("warning: %s: the file has no rows, since that needs %s", own_flags[i].name,
                        i == GROUPS ? "an estimate of gfe" : "an estimate of ife with a factor");
        arena_free(&sheet.memory);
    }
    return written;
}

static bool report(const fit_analysis *analysis, report_format format, text *out, problem *why) {
    fit_report(analysis, format, out);
    return panel_request_finish(&analysis->said, analysis->rows.path, format, out, why);
}

static bool fit_file(const arguments *given, const fit_request *request, fit_analysis *analysis,
                     problem *why) {
    data_table data = {0};
    bool done = panel_request_open(given, request, &analysis->said, &data, why) &&
                analysis_run(analysis, &data, request, why);
    data_free(&data);
    return done || panel_request_fail(&analysis->said);
}

static bool run_fit(const arguments *given, text *out, problem *why) {
    fit_request request;
    fit_analysis analysis = {0};
    int format = REPORT_TEXT;
    bool done =
        read_request(given, &request, why) && request_check(&request, &analysis.said, why) &&
        argument_choice(given, panel_request_flags(FOR_FITS, NULL, NULL) + FORMAT,
                        report_format_names, &format, why) &&
        check_outputs(given, why) && fit_file(given, &request, &analysis, why) &&
        write_outputs(given, &analysis, why) && report(&analysis, (report_format)format, out, why);
    analysis_free(&analysis);
    arena_free(&request.memory);
    return done;
}

static size_t list_flags(flag *flags, arena *memory) {
    size_t count = panel_request_flags(FOR_FITS, flags, memory);
    memcpy(flags + count, own_flags, sizeof own_flags);
    return count + OWN_FLAGS;
}

const command *fit_command(void) {
    static flag flags[MOST_FLAGS];
    static arena memory;
    static command syntax = {
        .name = "scce fit",
        .operands = "DATA --unit COLUMN --time COLUMN --y VARIABLE --x LIST [options]",
        .summary =
            "Fits SCCE, CCEP and CCEMG to your own panel.\n"
            "DATA is delimited text or a file of Stata, SPSS or SAS, with a row for each unit and\n"
            "period; - is standard input.",
        .fewest_operands = 1,
        .most_operands = 1,
        .flags = flags,
        .usual_name = habits_option,
        .run = run_fit,
    };
    if (!syntax.flag_count)
        syntax.flag_count = list_flags(flags, &memory);
    return &syntax;
}
