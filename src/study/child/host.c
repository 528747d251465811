#include "study/child/host.h"

#include "study/child/answer.h"
#include "study/plan/given.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

/* On a cluster's file system, a large module can take minutes to import. */
static const double loading_seconds = 900;

static hosted_function *hosted(const function_host *host, const own_function *function) {
    return &host->functions[function - host->plan->catalog.functions];
}

static void describe_death(int status, char *words, size_t size) {
    if (status > 128)
        snprintf(words, size, "its process was ended by signal %d (%s)", status - 128,
                 strsignal(status - 128));
    else
        snprintf(words, size, "its process exited with status %d", status);
}

bool function_host_load(function_host *host, const own_function *function, interruption *watch,
                        problem *why) {
    if (!host->functions)
        host->functions = calloc(host->plan->catalog.function_count, sizeof *host->functions);
    if (!host->functions)
        return NO_MEMORY(why);
    hosted_function *own = hosted(host, function);
    child_reply *reply = &host->reply;
    if (own->child.is_started)
        return true;
    if (!child_start(&own->child, host->plan, function, host->nursery, why))
        return false;
    child_event event =
        child_await(&own->child, fmax(function->timeout, loading_seconds), watch, reply);
    if (event == CHILD_REPLIED && !reply->failed)
        snprintf(own->version, sizeof own->version, "%.199s", reply->words);
    if (event == CHILD_INTERRUPTED || (event == CHILD_REPLIED && !reply->failed))
        return true;
    if (event == CHILD_DIED)
        describe_death(own->child.status, reply->words, sizeof reply->words);
    child_end(&own->child);
    return BAD_SETTING(
        why, function->part, section_setting(function->part, "function"), "cannot load %.100s: %s",
        function_is_given(function) ? function->method.name : function->code.name,
        event == CHILD_TIMED_OUT ? "it took too long" : text_tail(reply->words, 700));
}

static void put_number(text *out, double number) {
    text_add(out, (const char *)&number, sizeof number);
}

static void put_names(text *out, const char *const *names, size_t count) {
    for (size_t k = 0; k < count; k++) {
        text_put(out, names[k]);
        text_put(out, " ");
    }
}

static void describe_round(text *out, const own_function *function, const panel_pile *pile,
                           size_t first) {
    const declaration *declared = pile->declared;
    double head[ROUND_HEAD] = {[ROUND_FIRST] = (double)first,
                               [ROUND_COUNT] = (double)pile->count,
                               [ROUND_STRIDE] = (double)pile->stride,
                               [ROUND_UNITS] = (double)pile->units,
                               [ROUND_PERIODS] = (double)pile->periods,
                               [ROUND_REGRESSORS] = (double)pile->regressors,
                               [ROUND_PARAMETERS] = (double)declared->parameters.count,
                               [ROUND_INPUTS] = (double)declared->input_count,
                               [ROUND_TERMS] = (double)declared->terms.count,
                               [ROUND_TESTS] = (double)function->tests.count,
                               [ROUND_FINDINGS] = (double)declared->finding_count};
    text_clear(out);
    text_add(out, (const char *)head, sizeof head);
    for (size_t k = 0; k < declared->parameters.count; k++)
        put_number(out, declared->parameters.values[k]);
    for (size_t k = 0; k < declared->input_count; k++)
        put_number(out, declared->inputs[k].by_unit + 2 * declared->inputs[k].by_period);
    for (size_t k = 0; k < pile->count; k++)
        put_number(out, function_seed(pile->keys[k]));
    size_t numbers = out->length;
    put_names(out, declared->parameters.names, declared->parameters.count);
    for (size_t k = 0; k < declared->input_count; k++)
        put_names(out, &declared->inputs[k].name, 1);
    put_names(out, declared->terms.names, declared->terms.count);
    put_names(out, function->tests.names, function->tests.count);
    put_names(out, function->finding_names.names, function->finding_names.count);
    head[ROUND_TEXT_BYTES] = (double)(out->length - numbers);
    text_repeat(out, " ", 64 - out->length % 64);
    head[ROUND_OFFSET] = (double)out->length;
    if (!out->failed)
        memcpy(out->bytes, head, sizeof head);
}

static bool send_round(function_host *host, const own_function *function, const panel_pile *pile,
                       size_t first, problem *why) {
    child_process *child = &hosted(host, function)->child;
    size_t each = pile->stride * sizeof(double);
    describe_round(&host->round, function, pile, first);
    if (host->round.failed)
        return NO_MEMORY(why);
    char *desk = child_desk(child, host->round.length + pile->count * each, why);
    if (!desk)
        return false;
    memcpy(desk, host->round.bytes, host->round.length);
    memcpy(desk + host->round.length + first * each, pile->values + first * pile->stride,
           (pile->count - first) * each);
    return child_request(child, why);
}

static char *cause_of(function_host *host, scce_status cause) {
    return cause == SCCE_RAISED        ? host->causes[0]
           : cause == SCCE_CRASHED     ? host->causes[1]
           : cause == SCCE_INTERRUPTED ? host->causes[2]
                                       : NULL;
}

static void record(function_host *host, const panel_pile *pile, child_event event, outcome *found) {
    const own_function *function = (const own_function *)pile->declared->method;
    const child_reply *reply = &host->reply;
    if (event == CHILD_REPLIED && !reply->failed && reply->count == answer_length(pile->declared)) {
        answer_read(pile->declared, reply->values, &host->critical, found);
        return;
    }
    outcome_fail(found, pile->declared,
                 event == CHILD_REPLIED ? SCCE_RAISED
                 : event == CHILD_DIED  ? SCCE_CRASHED
                                        : SCCE_INTERRUPTED);
    char *words = cause_of(host, found->status);
    if (*words)
        return;
    if (event == CHILD_REPLIED)
        snprintf(words, sizeof *host->causes, "%s", reply->words);
    else if (event == CHILD_DIED)
        describe_death(hosted(host, function)->child.status, words, sizeof *host->causes);
    else
        snprintf(words, sizeof *host->causes, "it was still running after its timeout of %g s",
                 function->timeout);
}

/* Such a death may have nothing to do with the panel: the system ran out of memory, or the job is
 * being stopped. So the same panel gets a second chance. */
static bool was_killed(const child_process *child) {
    int number = child->status - 128;
    return number == SIGKILL || number == SIGTERM || number == SIGHUP || number == SIGINT ||
           number == SIGUSR1;
}

static bool estimate(pile_host *face, const panel_pile *pile, outcome *found, problem *why) {
    function_host *host = (function_host *)face;
    const own_function *function = (const own_function *)pile->declared->method;
    for (size_t k = 0; k < COUNT_OF(host->causes); k++)
        *host->causes[k] = '\0';
    for (size_t next = 0, repeated = SIZE_MAX; next < pile->count;) {
        if (!function_host_load(host, function, pile->watch, why))
            return false;
        child_process *child = &hosted(host, function)->child;
        if (child->is_started && !send_round(host, function, pile, next, why))
            return false;
        while (child->is_started && next < pile->count) {
            child_event event = child_await(child, function->timeout, pile->watch, &host->reply);
            if (event == CHILD_DIED && was_killed(child) && repeated != next)
                repeated = next;
            else
                record(host, pile, event, &found[next++]);
        }
        if (interruption_check(pile->watch))
            break;
    }
    return true;
}

static const char *explain(pile_host *face, scce_status cause) {
    return cause_of((function_host *)face, cause);
}

void function_host_init(function_host *host, const study *plan) {
    *host = (function_host){.face = {estimate, explain}, .plan = plan};
}

void function_host_free(function_host *host) {
    for (size_t f = 0; host->functions && f < host->plan->catalog.function_count; f++)
        child_end(&host->functions[f].child);
    free(host->functions);
    host->functions = NULL;
    text_free(&host->round);
}
