#include "fit/sample/filters.h"

#include "fit/sample/factors.h"
#include "fit/sample/lost_lags.h"
#include "fit/table/cell.h"
#include "fit/table/subset.h"

#include <math.h>
#include <string.h>

static const char **split_codes(arena *memory, const char *list) {
    size_t count;
    char **items = text_split(memory, list, &count);
    const char **codes = ARENA_NEW(memory, const char *, count + 1);
    for (size_t i = 0; !memory->failed && i < count; i++) {
        size_t length = strlen(items[i]);
        bool quoted = length > 1 && *items[i] == '"' && items[i][length - 1] == '"';
        codes[i] = quoted ? arena_copy(memory, items[i] + 1, length - 2) : items[i];
    }
    return memory->failed ? NULL : codes;
}

/* Units and times keep their values, since 99 may well be an id. */
static void blank_codes(const table_rows *work) {
    const data_table *data = work->data;
    for (const char *const *code = data->missing_words; code && *code; code++) {
        double number;
        size_t found = 0;
        if (cell_number(*code, &number) == NUMBER_NONE)
            continue;
        for (size_t i = 0; i < data->column_count; i++) {
            data_column *column = data->columns[i];
            if (column->kind == COLUMN_NUMBERS && column->position != work->unit_column->position &&
                column->position != work->time_column->position)
                found += data_blank_code(data, column, number);
        }
        REMARK(work->said, REMARK_DATA, "--missing found %s in %zu cell%s.", *code, found,
               plural(found));
    }
}

bool filters_bind(variable *condition, table_rows *work, const char *flag, const char *source,
                  problem *why) {
    data_table *data = work->data;
    if (!variable_bind(condition, &work->memory, data, source, work->time_column->name, why)) {
        if (data->unknown_name && strstr(source, "=") && !strchr(source, '"'))
            problem_append(why, ". A text goes in quotes, as in %s 'country != \"World\"'", flag);
        data->unknown_name = NULL;
        return LOCATED(why, "%s: ", flag);
    }
    return (factors_admit(condition, data, false, why) &&
            (condition->input_count || BAD_INPUT(why, "'%.200s' names no column", source))) ||
           LOCATED(why, "%s: ", flag);
}

static bool bind_where(variable *condition, table_rows *work, const char *source, problem *why) {
    if (!filters_bind(condition, work, "--where", source, why))
        return false;
    time_reach reach = variables_reach(condition, 1);
    return (!reach.lag && !reach.lead) ||
           BAD_INPUT(why, "--where: rows are chosen before lags are taken, so it can have none; "
                          "--sample chooses them afterwards");
}

static double verdict(const variable *condition, size_t row) {
    for (size_t i = 0; i < condition->input_count; i++)
        condition->values[i] = input_value(&condition->inputs[i], row);
    return variable_verdict(condition);
}

static bool keep_rows(const variable *condition, table_rows *work, const data_selection *wanted,
                      time_reach reach, problem *why) {
    data_table *data = work->data;
    bool *kept = ARENA_NEW(&work->memory, bool, data->rows);
    bool *undecided = ARENA_NEW(&work->memory, bool, data->rows);
    if (work->memory.failed)
        return NO_MEMORY(why);
    size_t count = 0, all = data->rows;
    loss_count unknown = {0, 0};
    for (size_t row = 0; row < all; row++) {
        double value = verdict(condition, row);
        count += kept[row] = fabs(value) > 0;
        undecided[row] = isnan(value);
        unknown.first_row = unknown.rows ? unknown.first_row : row;
        unknown.rows += undecided[row];
    }
    if (!data_refuse_text(data, undecided, why))
        return false;
    if (!count)
        return BAD_INPUT(why, "%s: --where keeps none of the %zu rows", data->path, all);
    REMARK(work->said, REMARK_DATA, "--where kept %zu of the %zu rows.", count, all);
    if (unknown.rows)
        REMARK(work->said, REMARK_DATA,
               "It dropped %zu row%s for want of a value to judge by (%s%s %zu).", unknown.rows,
               plural(unknown.rows), unknown.rows > 1 ? "first on " : "", data->row_word,
               (size_t)data->lines[unknown.first_row]);
    work->rows_left_out = all - count;
    lost_lags_examine(work, kept, wanted, reach);
    return data_keep_rows(data, kept, why);
}

bool filters_read(table_rows *work, const data_selection *wanted, time_reach reach, problem *why) {
    data_table *data = work->data;
    variable condition;
    data->decimal = wanted->decimal;
    data->excuses_text = wanted->where != NULL;
    data->missing_words = wanted->missing ? split_codes(&data->memory, wanted->missing) : NULL;
    if (data->memory.failed)
        return NO_MEMORY(why);
    if (wanted->where && !bind_where(&condition, work, wanted->where, why))
        return false;
    if (!data_read(data, why))
        return false;
    for (size_t i = 0; i < data->note_count; i++)
        remarks_add(work->said, REMARK_DATA, data->notes[i]);
    blank_codes(work);
    if (!wanted->where)
        return true;
    return (variable_prepare(&condition, wanted, &work->memory, work->said, why) ||
            LOCATED(why, "--where: %s: ", data->path)) &&
           keep_rows(&condition, work, wanted, reach, why);
}
