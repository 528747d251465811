/* Unpacks gzip as it is read, through zlib. */
#define _GNU_SOURCE /* NOLINT: for fopencookie */
#include "files/formats.h"

#ifdef HAVE_ZLIB

#include <errno.h>
#include <string.h>
#include <zlib.h>

typedef struct {
    data_source *source;
    FILE *packed;
    bool owns_file, between_members;
    z_stream stream;
    unsigned char input[1 << 16];
} unpacker;

static ssize_t fail(unpacker *state, const char *fault) {
    state->source->fault = fault;
    errno = EIO;
    return -1;
}

static ssize_t read_unpacked(void *context, char *bytes, size_t count) {
    unpacker *state = context;
    z_stream *stream = &state->stream;
    stream->next_out = (unsigned char *)bytes;
    stream->avail_out = (uInt)smaller(count, 1 << 20);
    while (stream->next_out == (unsigned char *)bytes) {
        if (!stream->avail_in) {
            stream->next_in = state->input;
            stream->avail_in = (uInt)fread(state->input, 1, sizeof state->input, state->packed);
            state->source->packed_bytes += stream->avail_in;
        }
        if (ferror(state->packed))
            return -1;

        /* A file may hold several members, and zeros after each. */
        if (state->between_members && !stream->avail_in)
            return 0;
        if (state->between_members && !*stream->next_in) {
            stream->next_in++;
            stream->avail_in--;
            continue;
        }
        int status = inflate(stream, Z_NO_FLUSH);
        state->between_members = status == Z_STREAM_END;
        if (status == Z_BUF_ERROR)
            return fail(state, "this gzip file is cut short");
        if ((state->between_members ? inflateReset(stream) : status) != Z_OK)
            return fail(state, "this gzip file is damaged");
    }
    return stream->next_out - (unsigned char *)bytes;
}

static int close_unpacked(void *context) {
    unpacker *state = context;
    inflateEnd(&state->stream);
    return state->owns_file ? fclose(state->packed) : 0;
}

bool source_unpack_gzip(data_table *data, problem *why) {
    enum { GZIP_WINDOW = MAX_WBITS + 16 };
    data_source *source = data->source;
    unpacker *state = ARENA_NEW(&data->memory, unpacker, 1);
    size_t length;
    const char *head = decoder_head(source->decoded, &length);
    unsigned char *start = (unsigned char *)arena_copy(&data->memory, head, length);
    if (data->memory.failed || inflateInit2(&state->stream, GZIP_WINDOW) != Z_OK)
        return NO_MEMORY(why);
    source->packed_bytes = length;
    state->source = source;
    state->packed = source->file;
    state->owns_file = source->owns_file;
    state->stream.next_in = start;
    state->stream.avail_in = (uInt)length;
    FILE *unpacked = fopencookie(
        state, "rb", (cookie_io_functions_t){.read = read_unpacked, .close = close_unpacked});
    if (!unpacked) {
        inflateEnd(&state->stream);
        return NO_MEMORY(why);
    }
    source->file = unpacked;
    source->owns_file = true;
    decoder_close(source->decoded);
    source->decoded = decoder_open(unpacked, why);
    return source->decoded != NULL;
}

#else

bool source_unpack_gzip(data_table *data, problem *why) {
    (void)data;
    return BAD_INPUT(why, "this is compressed with gzip, and scce was built without zlib; unpack "
                          "it with gunzip");
}

#endif
