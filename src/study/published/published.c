#include "study/published/published.h"

#include "files/data_file.h"
#include "fit/table/cell.h"

/* What release 1.0.0 took any table of bias and RMSE to be. */
#define USUAL_KEYS "experiment knots pi N T estimator=scce"
static const double usual_replications = 1000;

static const char *const form_columns[] = {"keys", "scale", "replications", "digits", "source"};
enum { KEYS, SCALE, REPLICATIONS, DIGITS, SOURCE };

/* Sorting a table may move its description to any row. */
static size_t described_row(const data_column *keys, size_t rows) {
    for (size_t row = 0; keys && row < rows; row++)
        if (*data_text(keys, row))
            return row;
    return 0;
}

static const char *text_in(const data_column *column, size_t row) {
    return column && *data_text(column, row) ? data_text(column, row) : NULL;
}

/* The count of columns if there is none. */
static size_t their_place(const published *paper, const char *name) {
    for (int exact = 1; name && exact >= 0; exact--)
        for (size_t c = 0; c < paper->data.name_count; c++)
            if (exact ? !strcmp(name, paper->data.names[c]) : text_same(name, paper->data.names[c]))
                return c;
    return paper->data.name_count;
}

/* NAME, NAME=TEXT or NAME=TEXT{COLUMN}. */
static bool read_key(published_form *form, char *word, problem *why) {
    char *value = strchr(word, '='), *brace = value ? strchr(value, '{') : NULL;
    if (!strcmp(word, "defaults")) {
        form->at_defaults = true;
        return true;
    }
    if (form->key_count == MOST_KEYS || (brace && word[strlen(word) - 1] != '}'))
        return BAD_INPUT(why, "keys: expected at most %d of NAME, NAME=TEXT and NAME=TEXT{COLUMN}",
                         MOST_KEYS);
    if (brace) {
        word[strlen(word) - 1] = '\0';
        *brace = '\0';
    }
    if (value)
        *value = '\0';
    form->keys[form->key_count++] = (published_key){.ours = word,
                                                    .before = value ? value + 1 : "",
                                                    .theirs = brace   ? brace + 1
                                                              : value ? NULL
                                                                      : word};
    return true;
}

static bool read_form(published *paper, data_column *const *columns, problem *why) {
    published_form *form = &paper->form;
    size_t row = described_row(columns[KEYS], paper->data.rows);
    const char *keys = text_in(columns[KEYS], row);
    char *rest = arena_string(&paper->memory, keys ? keys : USUAL_KEYS);
    if (!rest)
        return NO_MEMORY(why);
    paper->describes_itself = keys != NULL;
    *form = (published_form){.scale = text_in(columns[SCALE], row),
                             .source = text_in(columns[SOURCE], row),
                             .replications =
                                 columns[REPLICATIONS] ? columns[REPLICATIONS]->numbers[row] : NAN,
                             .digits = columns[DIGITS] ? columns[DIGITS]->numbers[row] : NAN};
    form->replications = form->replications >= 1 ? form->replications : usual_replications;
    for (char *word; (word = strsep(&rest, " ,"));)
        if (*word && !read_key(form, word, why))
            return DATA_LOCATED(&paper->data, paper->data.lines[row], why);
    for (size_t k = 0; k < form->key_count; k++)
        form->keys[k].place = their_place(paper, form->keys[k].theirs);
    return true;
}

bool published_names_keys(const char *path) {
    data_table data = {0};
    problem ignored;
    bool has = data_open(&data, path, (const char *[]){form_columns[KEYS], NULL}, &ignored) &&
               data_has(&data, form_columns[KEYS]);
    data_free(&data);
    return has;
}

/* The keys are not known until the rows are read, so every other column is read as text. */
bool published_read(published *paper, const char *path, problem *why) {
    data_table *data = &paper->data;
    data_column *described[COUNT_OF(form_columns)] = {0};
    if (!data_open(data, path, (const char *[]){"bias", "rmse", NULL}, why))
        return false;
    paper->is_scaled = data_has(data, "scaled_bias");
    if (!(paper->bias =
              data_select(data, paper->is_scaled ? "scaled_bias" : "bias", COLUMN_NUMBERS, why)) ||
        !(paper->spread =
              data_select(data, paper->is_scaled ? "scaled_var" : "rmse", COLUMN_NUMBERS, why)))
        return false;
    for (size_t k = 0; data_has(data, form_columns[KEYS]) && k < COUNT_OF(form_columns); k++)
        if (data_has(data, form_columns[k]) &&
            !(described[k] = data_select(
                  data, form_columns[k],
                  k == REPLICATIONS || k == DIGITS ? COLUMN_NUMBERS : COLUMN_TEXT, why)))
            return false;
    problem ignored;
    paper->texts = ARENA_NEW(&paper->memory, const data_column *, data->name_count);
    for (size_t c = 0; paper->texts && c < data->name_count; c++)
        paper->texts[c] = data_select(data, data->names[c], COLUMN_TEXT, &ignored);
    return (paper->texts || NO_MEMORY(why)) && data_read(data, why) &&
           read_form(paper, described, why);
}

void published_free(published *paper) {
    data_free(&paper->data);
    arena_free(&paper->memory);
    *paper = (published){0};
}

bool published_borrow_form(published *paper, const published *model) {
    bool fits = model->describes_itself && model->is_scaled == paper->is_scaled;
    for (size_t k = 0; fits && k < model->form.key_count; k++)
        fits = !model->form.keys[k].theirs || data_has(&paper->data, model->form.keys[k].theirs);
    if (fits)
        paper->form = model->form;
    return fits;
}

static bool bind_keys(published *paper, const frame *summary, problem *why) {
    for (published_key *key = paper->form.keys; key < paper->form.keys + paper->form.key_count;
         key++) {
        size_t place = their_place(paper, key->theirs);
        key->values = place < paper->data.name_count ? paper->texts[place] : NULL;
        if (key->theirs && !key->values)
            return BAD_INPUT(why, "%s: no column is named '%.80s'%s", paper->data.path, key->theirs,
                             paper->describes_itself
                                 ? ", which its keys ask for"
                                 : ", and no column named keys says what its rows are matched by");
        key->found = frame_find(summary, key->ours);
    }
    return true;
}

/* A table with semicolons may have decimal commas. */
static bool read_number(char *words, double *number) {
    char *comma = strchr(words, ',');
    if (comma)
        *comma = '.';
    return text_to_number(words, number);
}

/* After a prefix, 1.0 is 1. */
static const char *join_key(const published_key *key, size_t row, arena *memory) {
    const char *theirs = key->values ? data_text(key->values, row) : "";
    char *copy = arena_string(memory, theirs);
    double number;
    if (copy && *key->before && strpbrk(copy, ".,") && read_number(copy, &number) &&
        number == floor(number))
        return text_format(memory, "%s%.0f", key->before, number);
    return text_format(memory, "%s%s", key->before, theirs);
}

/* What one row asks of our columns. */
typedef struct {
    const char *words[MOST_KEYS];
    double numbers[MOST_KEYS];
} row_keys;

static bool read_row(const published *paper, size_t row, row_keys *wanted, arena *memory,
                     problem *why) {
    for (size_t k = 0; k < paper->form.key_count; k++) {
        const published_key *key = &paper->form.keys[k];
        const char *joined = join_key(key, row, memory);
        char *words = joined ? text_without_spaces(memory, joined) : NULL;
        if (!words)
            return NO_MEMORY(why);
        wanted->words[k] = words;
        wanted->numbers[k] = NAN;
        if (key->found && key->found->numbers && !cell_is_missing(words) &&
            !read_number(words, &wanted->numbers[k]))
            return BAD_INPUT(why, "%s: '%.80s' is not a number", key->ours, joined);
    }
    return true;
}

static bool same_but_for_spaces(const char *spaced, const char *bare) {
    char squeezed[LONGEST_NAME + 1];
    size_t length = 0;
    for (; *spaced && length < LONGEST_NAME; spaced++)
        if (!text_is_space(*spaced))
            squeezed[length++] = *spaced;
    squeezed[length] = '\0';
    return text_same(squeezed, bare);
}

static bool same_number(const published_key *key, size_t row, double wanted) {
    return isnan(wanted) ? isnan(key->found->numbers[row]) : published_number(key, row) == wanted;
}

static bool has_keys(const published_form *form, const row_keys *wanted, size_t row) {
    for (size_t k = 0; k < form->key_count; k++) {
        const frame_column *ours = form->keys[k].found;
        if (!ours || (ours->words ? !same_but_for_spaces(ours->words[row] ? ours->words[row] : "",
                                                         wanted->words[k])
                                  : !same_number(&form->keys[k], row, wanted->numbers[k])))
            return false;
    }
    return true;
}

/* The first that has the keys, and so by default the first term. */
static bool find_cell(const published_form *form, const study *plan, const row_keys *wanted,
                      published_match *match) {
    size_t row = 0;
    for (const cell *at = plan->cells; at < plan->cells + plan->cell_count; at++)
        for (size_t j = 0; j < at->declared.terms.count; j++, row++)
            if (declaration_estimates(&at->declared) &&
                !(form->at_defaults && at->declared.options.changed) &&
                has_keys(form, wanted, row)) {
                match->ours = at;
                match->summary_row = row;
                match->term_number = j;
                return true;
            }
    return false;
}

static bool find_scale(const char *source, published_match *match, arena *memory, problem *why) {
    size_rule rule;
    if (source && !size_rule_parse(&rule, memory, source, 1, why))
        return LOCATED(why, "scale: ");
    double size[] = {(double)match->ours->units, (double)match->ours->periods};
    match->scale = source ? expression_value(&rule.formula, size) : 1;
    return (match->scale > 0 && isfinite(match->scale)) ||
           BAD_INPUT(why, "scale: %.80s is not a number above 0", source);
}

static bool match_row(published *paper, const study *plan, size_t row, problem *why) {
    published_match *match = &paper->matches[paper->match_count];
    *match = (published_match){
        .row = row, .bias = paper->bias->numbers[row], .spread = paper->spread->numbers[row]};
    arena memory = {0};
    row_keys wanted;
    bool fine = (paper->is_scaled || match->spread > 0 ||
                 BAD_INPUT(why, "rmse must be a number above 0")) &&
                read_row(paper, row, &wanted, &memory, why);
    if (fine && find_cell(&paper->form, plan, &wanted, match)) {
        fine = find_scale(paper->form.scale, match, &memory, why);
        paper->match_count++;
    }
    arena_free(&memory);
    return fine || DATA_LOCATED(&paper->data, paper->data.lines[row], why);
}

bool published_match_cells(published *paper, const study *plan, const frame *summary,
                           problem *why) {
    paper->matches = ARENA_NEW(&paper->memory, published_match, paper->data.rows);
    if (!paper->matches)
        return NO_MEMORY(why);
    if (!bind_keys(paper, summary, why))
        return false;
    for (size_t row = 0; row < paper->data.rows; row++)
        if (!match_row(paper, plan, row, why))
            return false;
    if (paper->match_count)
        return true;
    problem_set(
        why, EXIT_BAD_INPUT,
        "no cell of this run is among the published ones in %s, whose first row is matched by",
        paper->data.path);
    for (size_t k = 0; k < paper->form.key_count; k++) {
        const published_key *key = &paper->form.keys[k];
        problem_append(why, "%s %s = %s%.80s", k ? "," : "", key->ours, key->before,
                       key->values && paper->data.rows ? data_text(key->values, 0) : "");
    }
    return false;
}

void published_put_key(const published_key *key, const published_match *match, const char *name,
                       frame *sheet) {
    const frame_column *ours = key->found;
    if (ours->words)
        frame_text(sheet, name, ours->words[match->summary_row]);
    else
        frame_number(sheet, name, published_number(key, match->summary_row));
}
