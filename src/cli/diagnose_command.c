/* scce diagnose: tests of a user's variables, before any model. */
#include "cli/commands.h"
#include "cli/panel_request.h"
#include "fit/doubts/habits.h"

static const flag format_flag = {"--format", "NAME", "text (default), csv, json or latex"};

static bool screen_file(const arguments *given, const fit_request *request, screening *result,
                        problem *why) {
    data_table data = {0};
    bool done = panel_request_open(given->operands[0], NULL, request, &result->said, &data, why) &&
                screening_run(result, &data, request, why);
    data_free(&data);
    return done || panel_request_fail(&result->said);
}

static bool run_diagnose(const arguments *given, text *out, problem *why) {
    fit_request request;
    screening result = {0};
    int format = REPORT_TEXT;
    bool done = panel_request_read(given, FOR_SCREENING, &request, why) &&
                request_check_screening(&request, why) &&
                argument_choice(given, panel_request_flags(FOR_SCREENING, NULL, NULL),
                                report_format_names, &format, why) &&
                screen_file(given, &request, &result, why);
    if (done) {
        screening_report(&result, (report_format)format, out);
        done = panel_request_finish(&result.said, result.rows.path, format != REPORT_CSV, out, why);
    }
    screening_free(&result);
    arena_free(&request.memory);
    return done;
}

const command *diagnose_command(void) {
    static flag flags[MOST_FLAGS];
    static arena memory;
    static command syntax = {
        .name = "scce diagnose",
        .operands = "DATA --unit COLUMN --time COLUMN --variables LIST [options]",
        .summary = "Tests your panel's variables for dependence and unit roots.\n"
                   "It also counts their factors. DATA is read as by scce fit.",
        .fewest_operands = 1,
        .most_operands = 1,
        .flags = flags,
        .usual_name = habits_option,
        .run = run_diagnose,
    };
    if (!syntax.flag_count) {
        syntax.flag_count = panel_request_flags(FOR_SCREENING, flags, &memory);
        flags[syntax.flag_count++] = format_flag;
    }
    return &syntax;
}
