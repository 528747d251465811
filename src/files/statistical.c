/* The files of Stata, SPSS and SAS, through ReadStat. */
#include "files/formats.h"
#include "files/signatures.h"

static const char *const programs[] = {[FILE_STATA] = "Stata",
                                       [FILE_SPSS] = "SPSS",
                                       [FILE_SPSS_PORTABLE] = "SPSS",
                                       [FILE_SAS] = "SAS",
                                       [FILE_SAS_TRANSPORT] = "SAS"};

static file_kind kind_of(const data_table *data) {
    size_t length;
    const char *head = decoder_head(data->source->decoded, &length);
    return signature_of(head, length);
}

#ifdef HAVE_READSTAT

#include "files/sas_checks.h"
#include "files/stored_times.h"
#include "fit/table/cell.h"
#include "fit/table/column.h"
#include "fit/table/finish.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <readstat.h>
#include <string.h>

typedef struct {
    time_coding times;
    const char *label_set; /* the name of its value labels, or NULL */
} coded_column;

typedef struct {
    const char *set;
    value_label label;
} listed_label;

typedef struct {
    data_table *data;
    problem *why;
    bool refused; /* a handler has set `why` */
    file_kind kind;
    int64_t release, row_count;
    size_t row_bytes;
    bool as_bytes; /* its texts are decoded as a text file's are */
    readstat_error_t error;
    FILE *file, *copy;
    coded_column *coded;  /* by selected column */
    listed_label *labels; /* which come before the variables or after the rows */
    size_t label_count;
    text cell;
} reader;

static int outcome(reader *file, bool succeeded) {
    file->refused = !succeeded;
    return succeeded ? READSTAT_HANDLER_OK : READSTAT_HANDLER_ABORT;
}

static int rewind_file(const char *path, void *context) {
    (void)path;
    return fseeko(context, 0, SEEK_SET);
}

static int keep_open(void *context) {
    (void)context;
    return 0;
}

static readstat_off_t seek_file(readstat_off_t offset, readstat_io_flags_t whence, void *context) {
    int origin = whence == READSTAT_SEEK_SET   ? SEEK_SET
                 : whence == READSTAT_SEEK_CUR ? SEEK_CUR
                                               : SEEK_END;
    return fseeko(context, offset, origin) == 0 ? ftello(context) : -1;
}

static ssize_t read_file(void *bytes, size_t count, void *context) {
    return (ssize_t)fread(bytes, 1, count, context);
}

static readstat_error_t ignore_progress(long size, readstat_progress_handler handler, void *user,
                                        void *context) {
    (void)size, (void)handler, (void)user, (void)context;
    return READSTAT_OK;
}

static bool parse(reader *file, readstat_callbacks_t handlers, problem *why) {
    static readstat_error_t (*const parsers[])(readstat_parser_t *, const char *, void *) = {
        [FILE_STATA] = readstat_parse_dta,
        [FILE_SPSS] = readstat_parse_sav,
        [FILE_SPSS_PORTABLE] = readstat_parse_por,
        [FILE_SAS] = readstat_parse_sas7bdat,
        [FILE_SAS_TRANSPORT] = readstat_parse_xport};
    readstat_parser_t *parser = readstat_parser_init();
    if (!parser)
        return NO_MEMORY(why);
    readstat_set_open_handler(parser, rewind_file);
    readstat_set_close_handler(parser, keep_open);
    readstat_set_seek_handler(parser, seek_file);
    readstat_set_read_handler(parser, read_file);
    readstat_set_update_handler(parser, ignore_progress);
    readstat_set_io_ctx(parser, file->file);
    if (file->as_bytes)
        readstat_set_handler_character_encoding(parser, NULL);
    parser->handlers = handlers;
    file->why = why;
    file->error = parsers[file->kind](parser, file->data->path, file);
    readstat_parser_free(parser);
    return !file->refused &&
           (file->error == READSTAT_OK ||
            BAD_INPUT(why, "this %s file is damaged, cut short or of an unknown release (%s)",
                      programs[file->kind], readstat_error_message(file->error)));
}

/* One byte that is not of the encoding which the file names makes ReadStat give up. */
static bool gives_up_encoding(reader *file) {
    bool failed = file->error == READSTAT_ERROR_CONVERT_BAD_STRING ||
                  file->error == READSTAT_ERROR_UNSUPPORTED_CHARSET;
    if (!failed || file->as_bytes || file->refused)
        return false;
    file->as_bytes = true;
    return source_add_note(file->data,
                           "Some text is not in the encoding that the file names, so all was read "
                           "as UTF-8 or Windows-1252.",
                           file->why);
}

/* ReadStat seeks, so a pipe is copied to a temporary file. */
static bool make_seekable(reader *file, const data_source *source, problem *why) {
    size_t length;
    const char *head = decoder_head(source->decoded, &length);
    file->file = source->file;
    if (ftello(source->file) == (off_t)length)
        return true;
    file->file = file->copy = tmpfile();
    char block[1 << 14];
    uint64_t total = length;
    for (const char *bytes = head; file->copy && length; bytes = block, total += length) {
        if (!source_size_allowed(total, why))
            return false;
        if (fwrite(bytes, 1, length, file->copy) != length)
            break;
        length = fread(block, 1, sizeof block, source->file);
    }
    return (!length && !ferror(source->file) && fflush(file->copy) == 0) ||
           FAILURE(why, "cannot copy it to a temporary file: %s", strerror(errno));
}

static bool decode_cell(reader *file, const char *bytes) {
    text_clear(&file->cell);
    decode_string(&file->cell, bytes ? bytes : "");
    return !file->cell.failed || NO_MEMORY(file->why);
}

static int take_metadata(readstat_metadata_t *metadata, void *context) {
    reader *file = context;
    file->row_count = metadata->row_count;
    file->release = file->kind == FILE_STATA ? metadata->file_format_version : 0;
    return outcome(
        file, metadata->row_count <= MOST_ROWS ||
                  BAD_INPUT(file->why, "it has more than the limit of %d observations", MOST_ROWS));
}

static int take_name(int index, readstat_variable_t *variable, const char *labels, void *context) {
    (void)index, (void)labels;
    reader *file = context;
    file->row_bytes += readstat_variable_get_storage_width(variable);
    return outcome(file, decode_cell(file, variable->name) &&
                             source_add_name(file->data, file->cell.bytes, file->why));
}

static bool read_names(reader *file, problem *why) {
    file->data->names = NULL;
    file->data->name_count = file->row_bytes = 0;
    return parse(file, (readstat_callbacks_t){.metadata = take_metadata, .variable = take_name},
                 why);
}

/* A ReadStat that skips deleted rows leaves them out of its count. */
static bool check_deleted_rows(const reader *file, bool named, problem *why) {
    sas_rows rows = sas_count_rows(file->file);
    return !rows.deleted || (named && (uint64_t)file->row_count == rows.stored - rows.deleted) ||
           BAD_INPUT(why,
                     "this SAS file still holds %" PRIu64 " deleted row%s, which ReadStat would "
                     "read as data; in SAS, `data new; set old; run;` makes a copy without them",
                     rows.deleted, plural(rows.deleted));
}

static bool open_statistical(data_table *data, const char *const *expected, problem *why) {
    (void)expected;
    reader *file = ARENA_NEW(&data->memory, reader, 1);
    if (!file)
        return NO_MEMORY(why);
    data->source->state = file;
    data->row_word = "observation";

    /* Old Stata files name no encoding. */
    *file = (reader){.data = data, .kind = kind_of(data), .as_bytes = kind_of(data) == FILE_STATA};
    if (!make_seekable(file, data->source, why))
        return false;
    bool named = read_names(file, why) || (gives_up_encoding(file) && read_names(file, why));
    return (file->kind != FILE_SAS || check_deleted_rows(file, named, why)) && named &&
           (file->kind != FILE_SAS_TRANSPORT ||
            sas_check_transport(file->file, file->row_bytes, why));
}

static int take_variable(int index, readstat_variable_t *variable, const char *labels,
                         void *context) {
    reader *file = context;

    /* ReadStat passes Stata's name for the labels as the file has it, perhaps with no end. */
    size_t longest = !file->release || file->release >= 118 ? 128 : file->release >= 110 ? 32 : 8;
    int verdict = READSTAT_HANDLER_SKIP_VARIABLE;
    for (size_t i = 0; i < file->data->column_count; i++)
        if (file->data->columns[i]->position == (size_t)index) {
            file->coded[i].times = time_coding_of(file->kind, variable->format);
            if (labels)
                file->coded[i].label_set =
                    arena_copy(&file->data->memory, labels, strnlen(labels, longest));
            verdict = READSTAT_HANDLER_OK;
        }
    return verdict;
}

static double number_of(readstat_value_t value, readstat_variable_t *variable) {
    return readstat_value_is_missing(value, variable) ? NAN : readstat_double_value(value);
}

static bool store_coded(reader *file, data_column *column, const coded_column *coded,
                        double number) {
    size_t code = column_code_of(column, number);
    if (code != NOT_FOUND) {
        column->codes[file->data->rows - 1] = (uint32_t)code;
        return true;
    }
    text_clear(&file->cell);
    text_put(&file->cell, "");
    time_coding_spell(&coded->times, number, &file->cell);
    return file->cell.failed
               ? NO_MEMORY(file->why)
               : column_store_spelled(file->data, column, number, file->cell.bytes, file->why);
}

static bool store_string(reader *file, data_column *column, const char *string) {
    /* ReadStat looks these up as in release 118, so it finds none or another row's. */
    if (!string && file->release == 119)
        return BAD_INPUT(file->why,
                         "'%.80s' is a strL, which ReadStat cannot read in Stata's format 119; "
                         "make it a plain string with Stata's recast, or save the file as CSV",
                         column->name);
    return decode_cell(file, string) &&
           column_store(file->data, column, file->cell.bytes, file->why);
}

static bool store_value(reader *file, size_t which, readstat_variable_t *variable,
                        readstat_value_t value) {
    data_column *column = file->data->columns[which];
    if (readstat_value_type_class(value) == READSTAT_TYPE_CLASS_STRING)
        return store_string(
            file, column,
            readstat_value_is_defined_missing(value, variable) ? "" : readstat_string_value(value));
    if (column->kind == COLUMN_TEXT)
        return store_coded(file, column, &file->coded[which], number_of(value, variable));
    column->numbers[file->data->rows - 1] = number_of(value, variable);
    return true;
}

static int take_value(int row, readstat_variable_t *variable, readstat_value_t value,
                      void *context) {
    reader *file = context;
    data_table *data = file->data;
    bool stored = (size_t)row < data->rows || columns_add_row(data, (size_t)row + 1, file->why);
    for (size_t i = 0; stored && i < data->column_count; i++)
        if (data->columns[i]->position == (size_t)variable->index)
            stored = store_value(file, i, variable, value);
    return outcome(file, stored);
}

static int take_label(const char *set, readstat_value_t value, const char *words, void *context) {
    reader *file = context;
    arena *memory = &file->data->memory;
    if (readstat_value_type_class(value) == READSTAT_TYPE_CLASS_STRING ||
        isnan(number_of(value, NULL)))
        return READSTAT_HANDLER_OK;
    listed_label *labels = arena_grow(memory, file->labels, file->label_count, sizeof *labels);
    if (labels && decode_cell(file, words)) {
        file->labels = labels;
        labels[file->label_count++] =
            (listed_label){arena_string(memory, set),
                           {number_of(value, NULL), cell_tidy_copy(memory, file->cell.bytes)}};
    }
    return outcome(file, (!memory->failed && !file->cell.failed) || NO_MEMORY(file->why));
}

static bool attach_labels(reader *file, problem *why) {
    data_table *data = file->data;
    for (size_t i = 0; i < data->column_count; i++)
        for (size_t k = 0; file->coded[i].label_set && k < file->label_count; k++)
            if (!strcmp(file->labels[k].set, file->coded[i].label_set))
                column_add_value_label(&data->memory, data->columns[i], file->labels[k].label);
    return !data->memory.failed || NO_MEMORY(why);
}

static bool read_rows(reader *file, problem *why) {
    data_table *data = file->data;
    columns_clear(data);
    file->labels = NULL;
    file->label_count = 0;
    file->coded = ARENA_NEW(&data->memory, coded_column, data->column_count);
    if (!file->coded)
        return NO_MEMORY(why);
    readstat_callbacks_t handlers = {
        .variable = take_variable, .value = take_value, .value_label = take_label};
    return parse(file, handlers, why);
}

static bool read_statistical(data_table *data, problem *why) {
    reader *file = data->source->state;
    file->data = data;
    file->refused = false;
    return (read_rows(file, why) || (gives_up_encoding(file) && read_rows(file, why))) &&
           attach_labels(file, why) && columns_finish(data, DECIMAL_UNKNOWN, why);
}

static void close_statistical(void *state) {
    reader *file = state;
    if (file->copy)
        fclose(file->copy);
    text_free(&file->cell);
}

const data_format statistical_format = {open_statistical, read_statistical, close_statistical};

#else

static bool refuse_statistical(data_table *data, const char *const *expected, problem *why) {
    (void)expected;
    return BAD_INPUT(why,
                     "this is a file of %s, and scce was built without ReadStat; export it as "
                     "CSV, or install ReadStat and build again",
                     programs[kind_of(data)]);
}

const data_format statistical_format = {.open = refuse_statistical};

#endif
