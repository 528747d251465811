#include "study/child/serve.h"

#include "base/disk.h"
#include "estimate/record/declaration.h"
#include "study/child/descriptors.h"
#include "study/child/protocol.h"

#include <dlfcn.h>
#include <scce/estimator.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

bool serve_reply(bool failed, const double *values, size_t count, const char *words) {
    size_t length = smaller(strlen(words), LONGEST_REPLY_TEXT);
    const double head[REPLY_HEAD] = {failed, (double)count, (double)length};
    text reply = {0};
    text_add(&reply, (const char *)head, sizeof head);
    if (count)
        text_add(&reply, (const char *)values, count * sizeof *values);
    text_add(&reply, words, length);
    bool sent = !reply.failed && file_write_all(FD_REPLIES, reply.bytes, reply.length);
    text_free(&reply);
    return sent;
}

/* The desk will be overwritten, so the library gets a file of its own: the script's, which is
 * empty. */
static scce_estimator_function *load(void) {
    struct stat desk;
    char path[32], words[1000];
    const char *name = getenv(FUNCTION_NAME_VARIABLE);
    char *bytes = fstat(FD_DESK, &desk) == 0 ? malloc((size_t)desk.st_size + 1) : NULL;
    bool copied = bytes && file_read_at(FD_DESK, bytes, (size_t)desk.st_size, 0) &&
                  file_write_all(FD_SCRIPT, bytes, (size_t)desk.st_size);
    free(bytes);
    snprintf(path, sizeof path, DESCRIPTOR_FOLDER "%d", FD_SCRIPT);
    void *library = copied && name ? dlopen(path, RTLD_NOW | RTLD_LOCAL) : NULL;
    void *symbol = library ? dlsym(library, name) : NULL;
    const char *cause = symbol ? NULL : dlerror();
    if (cause && text_starts(cause, path))
        cause += strlen(path) + strspn(cause + strlen(path), ": ");
    snprintf(words, sizeof words, "%s", symbol ? "C" : cause ? cause : "out of memory");
    scce_estimator_function *function;
    memcpy(&function, &symbol, sizeof function);
    return serve_reply(!symbol, NULL, 0, words) ? function : NULL;
}

static scce_argument *list_arguments(const size_t *head, const double *numbers, char *names,
                                     const double *panel, arena *memory) {
    size_t parameters = head[ROUND_PARAMETERS], count = parameters + head[ROUND_INPUTS];
    size_t units = head[ROUND_UNITS], periods = head[ROUND_PERIODS];
    scce_argument *arguments = ARENA_NEW(memory, scce_argument, count);
    const double *next = panel + units * periods * (1 + head[ROUND_REGRESSORS]);
    for (size_t k = 0; arguments && k < count; k++) {
        unsigned varies = k < parameters ? 0 : (unsigned)numbers[k];
        arguments[k] = (scce_argument){strsep(&names, " "), k < parameters ? numbers + k : next,
                                       (varies & 1 ? units : 1) * (varies & 2 ? periods : 1)};
        next += k < parameters ? 0 : arguments[k].count;
    }
    return arguments;
}

static bool answer_call(scce_estimator_function *function, const scce_call *call, size_t tests,
                        size_t findings) {
    double values[FIELD_COUNT * MOST_TERMS + 2 * MOST_FINDINGS];
    size_t terms = call->terms, count = FIELD_COUNT * terms + tests + findings;
    for (size_t k = 0; k < count; k++)
        values[k] = ABSENT;
    scce_answer answer = {values + FIELD_ESTIMATE * terms,
                          values + FIELD_SE * terms,
                          values + FIELD_DF * terms,
                          values + FIELD_LOW * terms,
                          values + FIELD_HIGH * terms,
                          values + FIELD_COUNT * terms,
                          values + FIELD_COUNT * terms + tests,
                          NULL};
    srand((unsigned)call->seed);
    srandom((unsigned)call->seed);
    srand48((long)call->seed);
    int status = function(call, &answer);
    if (!status)
        return serve_reply(false, values, count, "");
    char words[LONGEST_REPLY_TEXT];
    snprintf(words, sizeof words, "it returned %d%s%s", status, answer.message ? ": " : "",
             answer.message ? answer.message : "");
    return serve_reply(true, NULL, 0, words);
}

static bool answer_round(scce_estimator_function *function, arena *memory) {
    double read[ROUND_HEAD];
    size_t head[ROUND_HEAD];
    if (!file_read_at(FD_DESK, read, sizeof read, 0))
        return false;
    for (size_t k = 0; k < ROUND_HEAD; k++)
        head[k] = (size_t)read[k];
    size_t named = head[ROUND_PARAMETERS] + head[ROUND_INPUTS],
           bytes = head[ROUND_STRIDE] * sizeof(double);
    double *numbers = arena_array(memory, head[ROUND_OFFSET], 1),
           *panel = arena_array(memory, bytes, 1);
    if (memory->failed ||
        !file_read_at(FD_DESK, numbers, head[ROUND_OFFSET] - sizeof read, sizeof read))
        return false;
    scce_call call = {
        SCCE_ESTIMATOR_VERSION,
        head[ROUND_UNITS],
        head[ROUND_PERIODS],
        head[ROUND_REGRESSORS],
        head[ROUND_TERMS],
        panel,
        panel + head[ROUND_UNITS] * head[ROUND_PERIODS],
        list_arguments(head, numbers, (char *)(numbers + named + head[ROUND_COUNT]), panel, memory),
        named,
        0};
    for (size_t k = head[ROUND_FIRST]; k < head[ROUND_COUNT]; k++) {
        call.seed = (uint64_t)numbers[named + k];
        if (memory->failed ||
            !file_read_at(FD_DESK, panel, bytes, head[ROUND_OFFSET] + k * bytes) ||
            !answer_call(function, &call, head[ROUND_TESTS], head[ROUND_FINDINGS]))
            return false;
    }
    return true;
}

void serve_library(void) {
    scce_estimator_function *function = load();
    char request;
    for (bool going = function != NULL;
         going && write(FD_BELL, "b", 1) == 1 && read(FD_REQUESTS, &request, 1) == 1;) {
        arena memory = {0};
        going = answer_round(function, &memory);
        arena_free(&memory);
        fflush(NULL);
    }
}
