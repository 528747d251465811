#include "files/sas_checks.h"

#include <string.h>

typedef struct {
    FILE *file;
    bool big_endian;
} binary_file;

/* 0 beyond the file's end. */
static uint64_t number_at(binary_file in, uint64_t offset, size_t size) {
    unsigned char bytes[sizeof(uint64_t)];
    uint64_t number = 0;
    if (offset > INT32_MAX || fseeko(in.file, (off_t)offset, SEEK_SET) != 0 ||
        fread(bytes, 1, size, in.file) != size)
        return 0;
    for (size_t i = 0; i < size; i++)
        number = number << 8 | bytes[in.big_endian ? i : size - 1 - i];
    return number;
}

/* The counts are in the first subheader of the first page. The offsets follow the description at
 * github.com/FredHutch/sas7bdat-specification. */
sas_rows sas_count_rows(FILE *file) {
    enum {
        WORD_MARK = 32,
        PADDING_MARK = 35,
        BYTE_ORDER_MARK = 37,
        HEADER_SIZE = 196,
        WIDE = 0x33
    };
    binary_file in = {.file = file};
    in.big_endian = !number_at(in, BYTE_ORDER_MARK, 1);
    size_t word = number_at(in, WORD_MARK, 1) == WIDE ? 8 : 4;
    uint64_t page =
        number_at(in, HEADER_SIZE + (number_at(in, PADDING_MARK, 1) == WIDE ? 4 : 0), 4);
    uint64_t sizes = page + number_at(in, page + 4 * word + 8, word);
    sas_rows rows = {number_at(in, sizes + 6 * word, word), number_at(in, sizes + 7 * word, word)};
    bool is_signed =
        number_at(in, sizes, 4) == 0xf7f7f7f7 || number_at(in, sizes + word - 4, 4) == 0xf7f7f7f7;
    return is_signed && rows.deleted <= rows.stored ? rows : (sas_rows){0, 0};
}

enum { RECORD_BYTES = 80 };

static bool is_header(const char *record, const char *kind) {
    static const char start[] = "HEADER RECORD*******";
    return !memcmp(record, start, strlen(start)) &&
           !memcmp(record + strlen(start), kind, strlen(kind));
}

static size_t blanks_at_end(const char *record) {
    size_t used = RECORD_BYTES;
    while (used && (record[used - 1] == ' ' || !record[used - 1]))
        used--;
    return RECORD_BYTES - used;
}

/* It has no count of its rows. They run on through records of 80 bytes, and blanks fill the last.
 */
bool sas_check_transport(FILE *file, size_t row_bytes, problem *why) {
    char record[RECORD_BYTES] = {0};
    uint64_t data_bytes = 0, blanks = 0;
    size_t length;
    bool in_rows = false;
    rewind(file);
    while ((length = fread(record, 1, sizeof record, file)) == sizeof record) {
        if (in_rows && is_header(record, "MEMB"))
            return BAD_INPUT(why, "this SAS transport file holds several data sets; save the one "
                                  "to fit in a file of its own");
        size_t own = blanks_at_end(record);
        blanks = own == sizeof record ? blanks + own : own;
        data_bytes += in_rows ? sizeof record : 0;
        in_rows = in_rows || is_header(record, "OBS");
    }
    return (!length && (!row_bytes || data_bytes % row_bytes <= blanks)) ||
           BAD_INPUT(why, "this SAS file is cut short: it ends in the middle of a %s",
                     length ? "record of 80 bytes" : "row");
}
