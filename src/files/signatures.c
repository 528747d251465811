#include "files/signatures.h"

#include "base/text.h"

#include <string.h>

static bool has_mark(const char *head, size_t length, size_t offset, const char *mark) {
    return length >= offset + strlen(mark) && !memcmp(head + offset, mark, strlen(mark));
}

static bool contains(const char *head, size_t length, const char *mark) {
    for (size_t at = 0; at < length; at++)
        if (has_mark(head, length, at, mark))
            return true;
    return false;
}

file_kind signature_of(const char *head, size_t length) {
    static const struct {
        size_t offset;
        const char *mark;
        file_kind kind;
    } marks[] = {{0, "\x1f\x8b", FILE_GZIP},
                 {0, "<stata_dta>", FILE_STATA},
                 {0, "$FL2", FILE_SPSS},
                 {0, "$FL3", FILE_SPSS},
                 {40, "ASCII SPSS PORT FILE", FILE_SPSS_PORTABLE},
                 {12, "\xc2\xea\x81\x60\xb3\x14\x11\xcf", FILE_SAS},
                 {0, "HEADER RECORD*******LIB", FILE_SAS_TRANSPORT}};
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (has_mark(head, length, marks[i].offset, marks[i].mark))
            return marks[i].kind;

    /* Before Stata 13: the release, the byte order, and a 1. */
    bool old = length >= 4 && head[0] >= 102 && head[0] <= 115 && (head[1] == 1 || head[1] == 2) &&
               head[2] == 1;
    return old ? FILE_STATA : FILE_TEXT;
}

static const char r_object[] = "an R object (.rds); in R, write.csv(readRDS(FILE), \"data.csv\") "
                               "saves it as CSV";
static const char r_workspace[] = "an R workspace (.RData); in R, write.csv(get(load(FILE)[1]), "
                                  "\"data.csv\") saves its first object as CSV";
static const char workbook[] = "an Excel workbook; save it as CSV (File, Save As, CSV UTF-8)";

/* Only the name shows what bzip2 and xz hold. */
static const char *compressed(const char *path, const char *otherwise) {
    const char *ending = strrchr(path, '.') ? strrchr(path, '.') : "";
    return text_same(ending, ".rds")                                  ? r_object
           : text_same(ending, ".rda") || text_same(ending, ".RData") ? r_workspace
                                                                      : otherwise;
}

static const char *archive(const char *head, size_t length) {
    if (contains(head, length, "xl/w") || contains(head, length, "[Content_Types].xml"))
        return workbook;
    return has_mark(head, length, 30, "mimetype")
               ? "an OpenDocument spreadsheet; save it as CSV"
               : "an Excel workbook or another zip archive; save the workbook as CSV, or unzip the "
                 "archive";
}

static const char *foreign_kind(const char *head, size_t length, const char *path) {
    static const struct {
        const char *mark, *kind;
    } formats[] = {
        {"\xd0\xcf\x11\xe0", workbook},
        {"RDX2\n", r_workspace},
        {"RDX3\n", r_workspace},
        {"RDA2\n", r_workspace},
        {"RDA3\n", r_workspace},
        {"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it with unzstd"},
        {"PAR1\x15", "a Parquet file; save it as CSV"},
        {"ARROW1", "an Arrow or Feather file; save it as CSV"},
        {"\x89HDF", "an HDF5 file, not a table of data"},
        {"%PDF-", "a PDF document, not a table of data"},
        {"<?xml", "an XML document; save it as CSV"},
    };
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (has_mark(head, length, 0, formats[i].mark))
            return formats[i].kind;
    if (length > 4 && !memcmp(head, "X\n\0\0", 4))
        return r_object;
    if (has_mark(head, length, 0, "PK\x03\x04"))
        return archive(head, length);
    if (has_mark(head, length, 0, "\xfd\x37zXZ"))
        return compressed(path, "compressed with xz; unpack it with unxz");
    if (has_mark(head, length, 0, "BZh") && has_mark(head, length, 4, "1AY&SY"))
        return compressed(path, "compressed with bzip2; unpack it with bunzip2");
    return has_mark(head, length, 257, "ustar") && !head[256]
               ? "a tar archive; unpack it with tar -xf"
               : NULL;
}

bool signature_refuse_foreign(const char *head, size_t length, const char *path, problem *why) {
    const char *kind = foreign_kind(head, length, path);
    return !kind || BAD_INPUT(why, "this is %s", kind);
}
