/* scce fit: the estimators, their intervals and the tests, on a user's panel. */
#include "cli/commands.h"
#include "cli/fit_display.h"
#include "cli/fit_files.h"
#include "cli/panel_request.h"
#include "cli/program.h"
#include "files/data_file.h"
#include "fit/analysis/analysis.h"
#include "fit/doubts/habits.h"

#include <errno.h>
#include <sys/stat.h>

/* One specification for each part of the command line. */
typedef struct {
    const arguments *given;
    size_t count;
    fit_request *requests;
    fit_analysis *analyses;
    fit_display display;
    FILE *copy; /* of the first file, if that can be read only once */
    arena memory;
} fit_job;

/* NULL if there is only one. */
static const char *place_of(fit_job *job, size_t k) {
    return job->count > 1 ? text_format(&job->memory, "specification %zu: ", k + 1) : NULL;
}

static bool blame(fit_job *job, size_t k, problem *why) {
    const char *place = place_of(job, k);
    return place && LOCATED(why, "%s", place);
}

/* A flag that was only inherited may well have no effect. Such a remark starts with its flag. */
static void keep_own_remarks(const arguments *own, remarks *said) {
    size_t kept = 0, flags = panel_request_flags(FOR_FITS, NULL, NULL);
    for (size_t r = 0; r < said->count; r++) {
        bool keeps = said->items[r].kind != REMARK_IDLE;
        for (size_t i = 0; i < flags; i++) {
            size_t length = strlen(own->flags[i].name);
            keeps |= own->values[i] && !strncmp(said->items[r].words, own->flags[i].name, length) &&
                     said->items[r].words[length] == ' ';
        }
        if (keeps)
            said->items[kept++] = said->items[r];
    }
    said->count = kept;
}

/* Each has the first one's flags, but for those that it gives itself. */
static bool read_requests(fit_job *job, problem *why) {
    size_t k = 0;
    for (const arguments *own = job->given; own; own = own->next, k++) {
        arguments whole = *own;
        for (size_t i = 0; i < MOST_FLAGS; i++)
            whole.values[i] = own->values[i] ? own->values[i] : job->given->values[i];
        if (!panel_request_read(&whole, FOR_FITS, &job->requests[k], why) ||
            !request_check(&job->requests[k], &job->analyses[k].said, why))
            return blame(job, k, why);
        if (k)
            keep_own_remarks(own, &job->analyses[k].said);
        fit_files_prepare(own, &job->requests[k]);
    }
    return true;
}

static bool copy_if_piped(fit_job *job, problem *why) {
    const char *path = job->given->operands[0];
    bool is_input = !strcmp(path, "-");
    struct stat facts;
    if (job->count == 1 || (!is_input && (stat(path, &facts) != 0 || !S_ISFIFO(facts.st_mode))))
        return true;
    FILE *source = is_input ? stdin : fopen(path, "rb");
    job->copy = source ? tmpfile() : NULL;
    bool copied = job->copy != NULL;
    char block[1 << 14];
    while (copied && !feof(source)) {
        size_t length = fread(block, 1, sizeof block, source);
        copied = !ferror(source) && fwrite(block, 1, length, job->copy) == length;
    }
    copied = (copied && fflush(job->copy) == 0) ||
             FAILURE(why, "cannot keep a temporary copy of %s: %s",
                     is_input ? "standard input" : path, strerror(errno));
    if (source && !is_input)
        fclose(source);
    return copied;
}

static bool analyse(fit_job *job, const arguments *own, size_t k, problem *why) {
    fit_analysis *analysis = &job->analyses[k];
    const char *first = job->given->operands[0],
               *path = own->operand_count ? own->operands[0] : first;
    data_table data = {0};
    bool done = panel_request_open(path, strcmp(path, first) ? NULL : job->copy, &job->requests[k],
                                   &analysis->said, &data, why) &&
                analysis_run(analysis, &data, &job->requests[k], why);
    data_free(&data);
    return done;
}

static bool nothing_is_identified(const fit_analysis *analysis) {
    for (size_t i = 0; i < analysis->result_count; i++)
        if (!analysis->results[i].failure)
            return false;
    return analysis->result_count > 0;
}

/* Beside others in a table, a specification without any estimate still has its columns. */
static bool analyse_all(fit_job *job, problem *why) {
    size_t k = 0;
    for (const arguments *own = job->given; own; own = own->next, k++) {
        fit_analysis *analysis = &job->analyses[k];
        program_set_place(place_of(job, k));
        bool done = analyse(job, own, k, why) ? fit_files_write(own, analysis, why)
                                              : (job->count > 1 && job->display.as_journal &&
                                                 nothing_is_identified(analysis)) ||
                                                    panel_request_fail(&analysis->said);
        program_set_place(NULL);
        if (!done)
            return blame(job, k, why);
    }
    return true;
}

static bool report(fit_job *job, text *out, problem *why) {
    if (!fit_display_write(&job->display, job->analyses, out, why) || !program_flush(out, why))
        return false;
    bool complete = true, has_notes = job->display.format != REPORT_CSV && !job->display.as_journal;
    for (size_t k = 0; k < job->count; k++) {
        const fit_analysis *analysis = &job->analyses[k];
        problem lack;
        program_set_place(place_of(job, k));
        bool is_whole =
            panel_request_finish(&analysis->said, analysis->rows.path, has_notes, out, &lack);
        program_set_place(NULL);
        if (is_whole)
            continue;
        if (!complete)
            program_say("%s", why->message);
        *why = lack;
        complete = blame(job, k, why);
    }
    return complete;
}

static bool run_fit(const arguments *given, text *out, problem *why) {
    fit_job job = {.given = given};
    for (const arguments *own = given; own; own = own->next)
        job.count++;
    job.requests = ARENA_NEW(&job.memory, fit_request, job.count);
    job.analyses = ARENA_NEW(&job.memory, fit_analysis, job.count);
    bool exists = job.requests && job.analyses;
    bool done = (exists || NO_MEMORY(why)) && read_requests(&job, why) &&
                fit_display_read(&job.display, given, why) && fit_files_check(given, why) &&
                copy_if_piped(&job, why) && analyse_all(&job, why) && report(&job, out, why);
    for (size_t k = 0; exists && k < job.count; k++) {
        analysis_free(&job.analyses[k]);
        arena_free(&job.requests[k].memory);
    }
    if (job.copy)
        fclose(job.copy);
    arena_free(&job.display.columns.memory);
    arena_free(&job.memory);
    return done;
}

static size_t list_flags(flag *flags, arena *memory) {
    size_t count = panel_request_flags(FOR_FITS, flags, memory);
    memcpy(flags + count, fit_file_flags, sizeof fit_file_flags);
    memcpy(flags + count + FIT_FILE_COUNT, fit_display_flags, sizeof fit_display_flags);
    return count + FIT_FILE_COUNT + FIT_DISPLAY_COUNT;
}

const command *fit_command(void) {
    static const flag joiner = {
        "--and", NULL, "a further specification: the first one, but for the options that follow"};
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
        .joiner = &joiner,
        .usual_name = habits_option,
        .run = run_fit,
    };
    if (!syntax.flag_count)
        syntax.flag_count = list_flags(flags, &memory);
    return &syntax;
}
