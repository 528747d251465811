#include "files/data_file.h"

#include "files/formats.h"
#include "files/signatures.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

static bool open_source(data_table *data, const char *const *expected, problem *why) {
    data_source *source = data->source;
    struct stat facts;
    if (fstat(fileno(source->file), &facts) == 0 && S_ISREG(facts.st_mode) &&
        !source_size_allowed((uint64_t)facts.st_size, why))
        return false;
    source->decoded = decoder_open(source->file, why);
    if (!source->decoded)
        return false;
    size_t length;
    const char *head = decoder_head(source->decoded, &length);
    if (signature_of(head, length) == FILE_GZIP) {
        if (!source_unpack_gzip(data, why))
            return false;
        head = decoder_head(source->decoded, &length);
    }
    file_kind kind = signature_of(head, length);
    if (kind == FILE_GZIP)
        return BAD_INPUT(why, "this is compressed twice with gzip; unpack it once with gunzip");
    source->format = kind == FILE_TEXT ? &delimited_format : &statistical_format;
    return signature_refuse_foreign(head, length, data->path, why) &&
           source->format->open(data, expected, why);
}

static bool open_file(data_table *data, data_source given, const char *path,
                      const char *const *expected, problem *why) {
    *data = (data_table){.path = path, .row_word = "line", .decimal = DECIMAL_UNKNOWN};
    data->source = ARENA_NEW(&data->memory, data_source, 1);
    if (!data->source)
        return NO_MEMORY(why);
    *data->source = given;
    return open_source(data, expected, why) || source_blame(data, why);
}

bool data_open_stream(data_table *data, FILE *file, const char *path, const char *const *expected,
                      problem *why) {
    return open_file(data, (data_source){.file = file}, path, expected, why);
}

bool data_open(data_table *data, const char *path, const char *const *expected, problem *why) {
    if (!strcmp(path, "-"))
        return data_open_stream(data, stdin, "standard input", expected, why);
    FILE *file = fopen(path, "rb");
    if (!file)
        return BAD_INPUT(why, "%s: cannot open it: %s", path, strerror(errno));
    bool opened =
        open_file(data, (data_source){.file = file, .owns_file = true}, path, expected, why);
    if (!data->source)
        fclose(file);
    return opened;
}
