#include "files/links.h"

#include "base/hash_map.h"
#include "files/sheet.h"
#include "fit/table/cell.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_UNITS = 100000000 };

typedef struct {
    size_t from, to, line;
    double weight;
} unit_link;

typedef struct {
    text_sheet sheet;
    hash_map known; /* the labels of the design's units */
    unit_link *links;
    size_t count, capacity, size;
    arena scratch;
    remarks *said;
    problem *why;
} link_reader;

static bool is_number(const char *field) {
    return cell_number(field, &(double){0}) != NUMBER_NONE;
}

static bool is_zero(const char *field) {
    double number;
    return (cell_number(field, &number) != NUMBER_NONE || cell_truth(field, &number)) &&
           number == 0;
}

static hash label_key(const char *label) {
    double number;
    return text_to_number(label, &number) ? hash_number((hash){1, 0}, number)
                                          : hash_text((hash){0, 0}, label);
}

static size_t known_unit(const link_reader *work, const char *label) {
    return hash_map_find(&work->known, label_key(label));
}

static bool add_link(link_reader *work, unit_link added, const char *weight) {
    if (weight && cell_number(weight, &added.weight) == NUMBER_NONE &&
        !cell_truth(weight, &added.weight))
        return BAD_INPUT(work->why, "line %zu: '%.80s' is not a number", added.line, weight);
    if (added.weight < 0 || added.weight > 1e150)
        return BAD_INPUT(work->why, "line %zu: a weight must be from 0 to 1e150, not %g",
                         added.line, added.weight);
    if (added.weight == 0)
        return true;
    if (added.from == added.to)
        return BAD_INPUT(work->why, "line %zu makes a unit its own neighbour", added.line);
    if (!memory_reserve(&work->links, &work->capacity, work->count + 1, sizeof added))
        return NO_MEMORY(work->why);
    work->links[work->count++] = added;
    return true;
}

/* It may have a row of names above it, and a column of them before it. Pairs of two or three fields
 * can have that shape too, but no zeros down a diagonal. */
static bool is_matrix(const text_sheet *sheet, size_t above, size_t before) {
    const char *corner = *sheet->rows->fields;
    size_t size = sheet->count - above;
    bool fits = size > 1 && (above || before || is_number(corner) || is_zero(corner));
    for (size_t i = 0; fits && i < size; i++) {
        const sheet_row *row = &sheet->rows[above + i];
        fits = row->count == before + size && (row->count > 3 || is_zero(row->fields[before + i]));
    }
    return fits;
}

static const char *matrix_label(const link_reader *work, size_t above, size_t before, size_t i) {
    const sheet_row *head = work->sheet.rows;
    return before                               ? head[above + i].fields[0]
           : above && head->count >= work->size ? head->fields[head->count - work->size + i]
                                                : NULL;
}

/* Looks each name up. If that does not give every place once, the places stay in order. */
static bool place_by_name(const link_reader *work, const hash_map *places, size_t above,
                          size_t before, size_t *out) {
    hash_map taken = {0};
    size_t found = 0;
    for (size_t i = 0; i < work->size && matrix_label(work, above, before, i); i++) {
        out[i] = hash_map_find(places, label_key(matrix_label(work, above, before, i)));
        found +=
            out[i] < work->size && hash_map_add(&taken, hash_word((hash){0, 0}, out[i])) == found;
    }
    hash_map_free(&taken);
    for (size_t i = 0; found < work->size && i < work->size; i++)
        out[i] = i;
    return found == work->size;
}

/* Rows go by the data's units, and columns by the rows, wherever their names allow that. */
static bool read_matrix(link_reader *work, size_t above, size_t before) {
    size_t size = work->size = work->sheet.count - above;
    size_t *units = ARENA_NEW(&work->scratch, size_t, size),
           *rows = ARENA_NEW(&work->scratch, size_t, size);
    hash_map row_names = {0};
    for (size_t i = 0; before && i < size; i++)
        work->scratch.failed |=
            hash_map_add(&row_names, label_key(matrix_label(work, above, before, i))) == NOT_FOUND;
    bool read = !work->scratch.failed || NO_MEMORY(work->why);
    if (read && !place_by_name(work, &work->known, above, before, units) && work->known.count &&
        (above || before))
        remarks_add(work->said, REMARK_WARNING,
                    "its names are not those of the data's units, so its rows are taken in order");
    if (read)
        place_by_name(work, &row_names, above, 0, rows);
    hash_map_free(&row_names);
    for (size_t k = 0; read && k < size * size; k++) {
        const sheet_row *row = &work->sheet.rows[above + k / size];
        read = add_link(work, (unit_link){units[k / size], units[rows[k % size]], row->line, 0},
                        row->fields[before + k % size]);
    }
    return read;
}

static bool find_unit(link_reader *work, const sheet_row *row, size_t k, bool by_label,
                      size_t *unit) {
    uint64_t number;
    *unit = by_label ? known_unit(work, row->fields[k])
            : text_to_count(row->fields[k], &number) && number && number <= MOST_UNITS ? number - 1
                                                                                       : NOT_FOUND;
    if (*unit == NOT_FOUND)
        return BAD_INPUT(work->why, "line %zu: '%.80s' is not %s", row->line, row->fields[k],
                         by_label ? "one of the data's units"
                                  : "the number of a unit, counting from 1");
    work->size = larger(work->size, by_label ? work->known.count : *unit + 1);
    return true;
}

static int by_units(const void *first, const void *second) {
    const unit_link *a = first, *b = second;
    return a->from != b->from ? (a->from > b->from) - (a->from < b->from)
                              : (a->to > b->to) - (a->to < b->to);
}

static void sort_links(link_reader *work) {
    if (work->count)
        qsort(work->links, work->count, sizeof *work->links, by_units);
}

/* A list that never has a pair both ways is one of mutual neighbours. */
static bool add_reverses(link_reader *work) {
    size_t count = work->count;
    sort_links(work);
    for (size_t k = 0; k < count; k++)
        if (bsearch(&(unit_link){.from = work->links[k].to, .to = work->links[k].from}, work->links,
                    count, sizeof *work->links, by_units))
            return true;
    remarks_add(work->said, REMARK_DATA,
                "no pair is listed both ways, so each is taken to be mutual");
    bool added = true;
    for (size_t k = 0; added && k < count; k++) {
        unit_link given = work->links[k];
        added = add_link(work, (unit_link){given.to, given.from, given.line, given.weight}, NULL);
    }
    return added;
}

enum { FROM, TO, WEIGHT, PAIR_FIELDS };

/* They are in this order, after any row numbers, unless a header names them all otherwise. */
static void find_fields(const sheet_row *header, size_t width, size_t before, size_t *fields) {
    static const char *const names[] = {"from", "to",     "weight", "i",       "j",
                                        "w",    "source", "target", "weights", NULL};
    size_t named[PAIR_FIELDS] = {0, 0, width}, found = 0;
    for (size_t k = 0; header && k < header->count; k++) {
        int name = text_choice(header->fields[k], names);
        if (name >= 0) {
            named[name % PAIR_FIELDS] = k + (width > header->count ? width - header->count : 0);
            found |= (size_t)1 << name % PAIR_FIELDS;
        }
    }
    bool is_named = found == 7 || (found == 3 && width == before + 2);
    for (size_t k = 0; k < PAIR_FIELDS; k++)
        fields[k] = is_named && header->count <= width ? named[k]
                    : width <= before + PAIR_FIELDS    ? before + k
                                                       : width;
}

static bool read_pairs(link_reader *work) {
    const sheet_row *row = work->sheet.rows, *last = row + work->sheet.count - 1;
    size_t width = last->count, at[PAIR_FIELDS];
    bool has_header = (row->count < 2 || !is_number(row->fields[1])) &&
                      known_unit(work, row->fields[row->count > 1]) == NOT_FOUND;
    find_fields(has_header ? row : NULL, width,
                has_header && width > 2 && (!*row->fields[0] || row->count < width), at);
    if (at[FROM] >= width || at[TO] >= width)
        return BAD_INPUT(work->why,
                         "it has %zu line%s, the last with %zu field%s, and so is neither a square "
                         "matrix nor pairs of "
                         "units, each with an optional weight",
                         work->sheet.count, plural(work->sheet.count), width, plural(width));
    bool by_label = known_unit(work, last->fields[at[FROM]]) != NOT_FOUND &&
                    known_unit(work, last->fields[at[TO]]) != NOT_FOUND;
    for (row += has_header; row <= last; row++) {
        unit_link added = {.line = row->line, .weight = 1};
        if (row->count != width)
            return BAD_INPUT(work->why, "line %zu has %zu fields, but the last has %zu", row->line,
                             row->count, width);
        if (!find_unit(work, row, at[FROM], by_label, &added.from) ||
            !find_unit(work, row, at[TO], by_label, &added.to) ||
            !add_link(work, added, at[WEIGHT] < width ? row->fields[at[WEIGHT]] : NULL))
            return false;
    }
    return add_reverses(work);
}

static bool read_links(link_reader *work) {
    text_sheet *sheet = &work->sheet;

    /* A title. */
    for (; sheet->count > 1 && sheet->rows->count == 1; sheet->count--)
        sheet->rows++;
    for (size_t names = 0; names < 4 && sheet->count > 1; names++)
        if (is_matrix(sheet, names & 1, names >> 1))
            return read_matrix(work, names & 1, names >> 1);
    return sheet->count ? read_pairs(work) : BAD_INPUT(work->why, "it is empty");
}

static bool standardise(link_reader *work, sparse_matrix *w, arena *memory) {
    size_t lonely = 0, first_lonely = 0;
    sort_links(work);
    *w = sparse_create(memory, work->size, work->count);
    if (memory->failed)
        return NO_MEMORY(work->why);
    for (size_t i = 0, end = 0; i < w->size; w->starts[++i] = end) {
        double sum = 0;
        for (; end < work->count && work->links[end].from == i; end++) {
            const unit_link *at = &work->links[end];
            if (sum > 0 && at[-1].to == at->to)
                return BAD_INPUT(work->why, "line %zu repeats the pair on line %zu",
                                 larger(at->line, at[-1].line), smaller(at->line, at[-1].line));
            sum += at->weight;
        }
        for (size_t e = w->starts[i]; e < end; e++) {
            w->columns[e] = work->links[e].to;
            w->entries[e] = work->links[e].weight / sum;
        }
        first_lonely = lonely ? first_lonely : i;
        lonely += sum == 0;
    }
    if (lonely)
        REMARK(work->said, REMARK_WARNING, "%zu of the %zu units %s no neighbour, first unit %zu",
               lonely, w->size, lonely > 1 ? "have" : "has", first_lonely + 1);
    return work->count || BAD_INPUT(work->why, "no unit has a neighbour");
}

bool links_read(sparse_matrix *w, arena *memory, const char *source, const char *unit_labels,
                remarks *said, problem *why) {
    link_reader work = {.said = said, .why = why};
    char *label = arena_string(&work.scratch, unit_labels ? unit_labels : "");
    for (char *end; label && (end = strchr(label, '\n')); label = end + 1) {
        *end = '\0';
        bool is_new = known_unit(&work, label) == NOT_FOUND;
        work.scratch.failed |=
            hash_map_add(&work.known, is_new ? label_key(label) : (hash){2, work.known.count}) ==
            NOT_FOUND;
    }
    bool read = work.scratch.failed ? NO_MEMORY(why)
                                    : sheet_split(&work.sheet, &work.scratch, source, why) &&
                                          read_links(&work) && standardise(&work, w, memory);
    hash_map_free(&work.known);
    arena_free(&work.scratch);
    free(work.links);
    return read;
}
