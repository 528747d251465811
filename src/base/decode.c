#include "base/decode.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK = 1 << 16, LONGEST_CHARACTER = 4, REPLACEMENT = 0xfffd };

struct decoder {
    FILE *file;
    size_t start, end, unit, line;
    bool big_endian, at_end, after_return;
    unsigned char raw[CHUNK];
    char decoded[3 * CHUNK];
};

static bool refill(decoder *reader, problem *why) {
    reader->end -= reader->start;
    memmove(reader->raw, reader->raw + reader->start, reader->end);
    reader->start = 0;
    if (!reader->at_end)
        reader->end += fread(reader->raw + reader->end, 1, CHUNK - reader->end, reader->file);
    reader->at_end = reader->end < CHUNK;
    return !ferror(reader->file) || BAD_INPUT(why, "cannot read it: %s", strerror(errno));
}

static void detect_encoding(decoder *reader) {
    static const struct {
        const char *mark;
        size_t length, unit;
        bool big_endian;
    } marks[] = {{"\xef\xbb\xbf", 3, 1, false},
                 {"\xff\xfe\0\0", 4, 4, false},
                 {"\0\0\xfe\xff", 4, 4, true},
                 {"\xff\xfe", 2, 2, false},
                 {"\xfe\xff", 2, 2, true}};
    const unsigned char *raw = reader->raw;
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (reader->end >= marks[i].length && !memcmp(raw, marks[i].mark, marks[i].length)) {
            reader->start = marks[i].length;
            reader->unit = marks[i].unit;
            reader->big_endian = marks[i].big_endian;
            return;
        }
    bool wide = reader->end >= 4 && !raw[0] != !raw[1] && !raw[0] == !raw[2] && !raw[1] == !raw[3];
    reader->unit = wide ? 2 : 1;
    reader->big_endian = !raw[0];
}

decoder *decoder_open(FILE *file, problem *why) {
    decoder *reader = calloc(1, sizeof *reader);
    if (!reader) {
        (void)NO_MEMORY(why);
        return NULL;
    }
    reader->file = file;
    reader->line = 1;
    if (!refill(reader, why)) {
        free(reader);
        return NULL;
    }
    detect_encoding(reader);
    return reader;
}

const char *decoder_head(const decoder *reader, size_t *length) {
    *length = reader->end;
    return (const char *)reader->raw;
}

static uint32_t next_unit(decoder *reader) {
    if (reader->end - reader->start < reader->unit) {
        reader->start = reader->end;
        return REPLACEMENT;
    }
    uint32_t code = 0;
    for (size_t i = 0; i < reader->unit; i++)
        code |= (uint32_t)reader->raw[reader->start++]
                << 8 * (reader->big_endian ? reader->unit - 1 - i : i);
    return code;
}

static uint32_t next_wide(decoder *reader) {
    uint32_t code = next_unit(reader);
    if (code >> 10 == 0x36) {
        size_t before = reader->start;
        uint32_t low = next_unit(reader);
        if (low >> 10 == 0x37)
            return 0x10000 + ((code & 0x3ff) << 10) + (low & 0x3ff);
        reader->start = before;
    }
    return code >> 11 == 0x1b || code > 0x10ffff ? REPLACEMENT : code;
}

/* Reads a character of UTF-8, or else of Windows-1252, at `*start`. */
static uint32_t next_narrow(const unsigned char *raw, size_t *start, size_t end) {
    static const uint16_t windows_1252[32] = {
        0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd, 0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (raw[*start] < 0x80)
        return raw[(*start)++];
    char bytes[LONGEST_CHARACTER + 1] = {0};
    memcpy(bytes, raw + *start, smaller(LONGEST_CHARACTER, end - *start));
    const char *after = bytes;
    uint32_t code = text_next(&after);
    size_t length = (size_t)(after - bytes);
    if (length == 1 || code < least[length] || code > 0x10ffff || code >> 11 == 0x1b) {
        code = raw[(*start)++];
        return code >= 0x80 && code < 0xa0 ? windows_1252[code - 0x80] : code;
    }
    *start += length;
    return code;
}

static char *put_utf8(char *out, uint32_t code) {
    static const unsigned char lead[] = {0, 0xc0, 0xe0, 0xf0};
    unsigned extra = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(lead[extra] | code >> 6 * extra);
    while (extra--)
        *out++ = (char)(0x80 | (code >> 6 * extra & 0x3f));
    return out;
}

/* Copies the run of printable ASCII that makes up nearly all of a data file. */
static char *copy_plain(decoder *reader, size_t stop, char *out) {
    const uint64_t each_byte = UINT64_MAX / 0xff;
    size_t at = reader->start;
    for (uint64_t word; at + sizeof word <= stop; at += sizeof word) {
        memcpy(&word, reader->raw + at, sizeof word);
        if ((word | (word - ' ' * each_byte)) & 0x80 * each_byte)
            break;
    }
    while (at < stop && reader->raw[at] >= ' ' && reader->raw[at] < 0x80)
        at++;
    size_t length = at - reader->start;
    memcpy(out, reader->raw + reader->start, length);
    reader->after_return &= length == 0;
    reader->start = at;
    return out + length;
}

bool decoder_read(decoder *reader, text *out, problem *why) {
    enum { DOS_END_OF_FILE = 0x1a };
    char *end = reader->decoded;
    while (end == reader->decoded && (reader->start < reader->end || !reader->at_end)) {
        if (!refill(reader, why))
            return false;
        size_t stop = reader->at_end ? reader->end : reader->end - LONGEST_CHARACTER;
        while (reader->start < stop) {
            if (reader->unit == 1)
                end = copy_plain(reader, stop, end);
            if (reader->start >= stop)
                break;
            uint32_t code = reader->unit == 1
                                ? next_narrow(reader->raw, &reader->start, reader->end)
                                : next_wide(reader);
            if (code == 0)
                return BAD_INPUT(why, "line %zu has a zero byte, so this is not a text file",
                                 reader->line);
            bool second_half = code == '\n' && reader->after_return;
            reader->after_return = code == '\r';
            if (second_half || code == 0xfeff || code == DOS_END_OF_FILE)
                continue;
            reader->line += code == '\r' || code == '\n';
            end = put_utf8(end, code == '\r' ? '\n' : code);
        }
    }
    text_add(out, reader->decoded, (size_t)(end - reader->decoded));
    return !out->failed || NO_MEMORY(why);
}

void decoder_close(decoder *reader) {
    free(reader);
}

void decode_string(text *out, const char *bytes) {
    size_t end = strlen(bytes), at = 0;
    while (at < end && (unsigned char)bytes[at] < 0x80)
        at++;
    text_add(out, bytes, at);
    for (char one[LONGEST_CHARACTER]; at < end;)
        text_add(
            out, one,
            (size_t)(put_utf8(one, next_narrow((const unsigned char *)bytes, &at, end)) - one));
}

bool decode_file(const char *path, size_t limit, text *out, problem *why) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return BAD_INPUT(why, "%s: cannot open it: %s", path, strerror(errno));
    decoder *reader = decoder_open(file, why);
    bool ok = reader != NULL;
    for (size_t before = SIZE_MAX; ok && out->length != before;) {
        before = out->length;
        ok = decoder_read(reader, out, why) &&
             (out->length <= limit ||
              BAD_INPUT(why, "it is larger than the limit of %zu KB", limit >> 10));
    }
    decoder_close(reader);
    fclose(file);
    return ok || LOCATED(why, "%s: ", path);
}
