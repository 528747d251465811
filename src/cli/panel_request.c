#include "cli/panel_request.h"

#include "cli/program.h"
#include "files/data_file.h"

size_t panel_request_flags(request_purpose purpose, flag *flags, arena *memory) {
    size_t count = 0;
    for (size_t i = 0; request_name(i); i++) {
        if (!request_serves(i, purpose))
            continue;
        if (flags) {
            text help = {0};
            flags[count].name = request_flag(memory, request_name(i));
            flags[count].value_name = request_describe(i, &help);
            const char *words = arena_string(memory, text_string(&help));
            flags[count].help = words ? words : "";
            text_free(&help);
        }
        count++;
    }
    return count;
}

bool panel_request_read(const arguments *given, request_purpose purpose, fit_request *request,
                        problem *why) {
    if (!request_init(request, why))
        return false;
    for (size_t i = 0, at = 0; request_name(i); at += request_serves(i++, purpose))
        if (request_serves(i, purpose) && given->values[at] &&
            !request_set(request, request_name(i),
                         given->flags[at].value_name ? given->values[at] : "true", why))
            return false;
    return true;
}

static void say_remarks(const remarks *said, remark_kind kind) {
    for (size_t i = 0; i < said->count; i++)
        if (said->items[i].kind == kind)
            program_say("%s%s", kind == REMARK_DATA ? "" : "warning: ", said->items[i].words);
}

bool panel_request_open(const char *path, FILE *copy, const fit_request *request,
                        const remarks *said, data_table *data, problem *why) {
    const char *const expected[] = {request->data.unit, request->data.time, NULL};
    say_remarks(said, REMARK_IDLE);
    if (!copy)
        return data_open(data, path, expected, why);
    if (fseek(copy, 0, SEEK_SET) != 0)
        return FAILURE(why, "cannot read the temporary copy of the data");
    return data_open_stream(data, copy, strcmp(path, "-") ? path : "standard input", expected, why);
}

bool panel_request_fail(const remarks *said) {
    say_remarks(said, REMARK_DATA);
    say_remarks(said, REMARK_WARNING);
    return false;
}

bool panel_request_finish(const remarks *said, const char *path, bool has_notes, text *out,
                          problem *why) {
    if (!program_flush(out, why))
        return false;
    if (!has_notes)
        say_remarks(said, REMARK_DATA);
    say_remarks(said, REMARK_WARNING);
    bool complete = true;
    for (size_t i = 0; i < said->count; i++)
        if (said->items[i].kind == REMARK_FAILURE) {
            if (!complete)
                program_say("%s", why->message);
            complete = BAD_INPUT(why, "%s: %s", path, said->items[i].words);
        }
    return complete;
}
