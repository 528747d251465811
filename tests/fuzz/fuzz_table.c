/* A data file, from its bytes to every report of a fit. */
#include "fuzz.h"

#include "files/data_file.h"
#include "fit/analysis/analysis.h"
#include "fit/report/frames.h"
#include "fit/report/report.h"

#include <math.h>

static void check_sample(const sample *rows) {
    for (size_t row = 1; row < rows->rows; row++) {
        bool next_unit = rows->unit[row] == rows->unit[row - 1] + 1;
        bool later = rows->unit[row] == rows->unit[row - 1] &&
                     rows->times[rows->period[row]] > rows->times[rows->period[row - 1]];
        require(next_unit || later, "rows are in order of unit and time");
    }
}

static void check_reports(const fit_analysis *analysis) {
    for (const fit_result *at = analysis->results; at < analysis->results + analysis->result_count;
         at++)
        require(!at->failure == !!isfinite(at->summary.slopes[0]), "an estimate, or a reason");
    text out = {0};
    for (report_format format = 0; format < REPORT_FORMATS; format++)
        fit_report(analysis, format, &out);
    for (fit_frame which = 0; which < FRAME_COUNT; which++) {
        frame sheet;
        require(fit_build_frame(analysis, which, &sheet), "the frames are built");
        arena_free(&sheet.memory);
    }
    require(out.length && !out.failed, "the reports are written");
    text_free(&out);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    arena memory = {0};
    problem why = {0};

    /* The size picks the options, so that the bytes stay a file that scce fit can be run on. */
    const char *settings[][2] = {
        {"unit", "unit"},
        {"time", "time"},
        {"y", "y"},
        {"x", size % 3 ? "x" : "L.y, D.x"},
        {"knots", "0"},
        {"diff", size % 2 ? "true" : "false"},
        {"jackknife", size % 5 ? "false" : "true"},
        {"missing", "-9, x"},
        {size % 7 ? "knots" : "where",
         size % 7 ? "0" : "time > 1991 or time <= '2001-03' and unit != 'b' or x > 1"},
        {size % 11 > AS_OBSERVED ? "knots" : "frequency",
         size % 11 > AS_OBSERVED ? "0" : frequency_names[size % 11]}};
    fit_request request;
    require(request_init(&request, &why), "the defaults are read");
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        require(request_set(&request, settings[i][0], settings[i][1], &why),
                "the options are read");
    request.keep_residuals = request.keep_unit_slopes = true;
    FILE *file = size ? fmemopen(arena_copy(&memory, (const char *)bytes, size), size, "rb") : NULL;
    if (file) {
        data_table data = {0};
        fit_analysis analysis = {0};
        if (data_open_stream(&data, file, "input", (const char *[]){"unit", "time", NULL}, &why) &&
            analysis_run(&analysis, &data, &request, &why)) {
            check_sample(&analysis.rows);
            check_reports(&analysis);
        } else
            require_bad_input(&why);
        data_free(&data);
        analysis_free(&analysis);
        fclose(file);
    }
    arena_free(&request.memory);
    arena_free(&memory);
    return 0;
}
