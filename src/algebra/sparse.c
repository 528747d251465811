#include "algebra/sparse.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

/* The factors' entries decay along a row. Below this they change no digit, and would go on to
 * become subnormal, which is slow. */
static const double negligible = 1e-25;

sparse_matrix sparse_create(arena *memory, size_t size, size_t entries) {
    return (sparse_matrix){size, ARENA_NEW(memory, size_t, size + 1),
                           ARENA_NEW(memory, size_t, entries), ARENA_NEW(memory, double, entries)};
}

static void add_multiple(double *restrict to, double times, const double *restrict from,
                         size_t width) {
    for (size_t k = 0; times != 0 && k < width; k++)
        to[k] += times * from[k];
}

void sparse_multiply(const sparse_matrix *w, const double *values, size_t width, double *out) {
    for (size_t i = 0; i < w->size; i++, out += width) {
        memset(out, 0, width * sizeof *out);
        for (size_t e = w->starts[i]; e < w->starts[i + 1]; e++)
            add_multiple(out, w->entries[e], values + w->columns[e] * width, width);
    }
}

/* Breadth first from each row not yet reached, the shortest row before all. */
static void order_rows(sparse_system *system) {
    const sparse_matrix *w = system->w;
    size_t shortest = 0, found = 0, *places = system->places;
    for (size_t i = 0; i < w->size; i++) {
        places[i] = SIZE_MAX;
        if (w->starts[i + 1] - w->starts[i] < w->starts[shortest + 1] - w->starts[shortest])
            shortest = i;
    }
    for (size_t seed = shortest, visited = 0; found < w->size; seed = (seed + 1) % w->size) {
        if (places[seed] == SIZE_MAX)
            system->order[places[seed] = w->size - ++found] = seed;
        for (; visited < found; visited++) {
            size_t i = system->order[w->size - 1 - visited];
            for (const size_t *j = w->columns + w->starts[i]; j < w->columns + w->starts[i + 1];
                 j++)
                if (places[*j] == SIZE_MAX)
                    system->order[places[*j] = w->size - ++found] = *j;
        }
    }
}

bool sparse_system_plan(sparse_system *system, arena *memory, const sparse_matrix *w) {
    *system =
        (sparse_system){w, ARENA_NEW(memory, size_t, w->size), ARENA_NEW(memory, size_t, w->size),
                        .starts = ARENA_NEW(memory, size_t, w->size + 1)};
    if (memory->failed)
        return false;
    order_rows(system);
    size_t *lengths = system->starts + 1;
    for (size_t i = 0; i < w->size; i++)
        for (size_t e = w->starts[i]; e < w->starts[i + 1]; e++) {
            size_t a = system->places[i], b = system->places[w->columns[e]], last = larger(a, b);
            lengths[last] = larger(lengths[last], last - smaller(a, b));
        }
    for (size_t p = 0; p < w->size; p++)
        system->starts[p + 1] += system->starts[p];
    return true;
}

bool sparse_system_allocate(sparse_system *system, arena *memory) {
    system->lower = ARENA_NEW(memory, double, sparse_system_envelope(system));
    system->upper = ARENA_NEW(memory, double, sparse_system_envelope(system));
    system->reciprocals = ARENA_NEW(memory, double, system->w->size);
    return !memory->failed;
}

static size_t first_place(const sparse_system *system, size_t p) {
    return p - (system->starts[p + 1] - system->starts[p]);
}

/* Of row p and column q in `lower`, or of column p and row q in `upper`, where q is before p. */
static size_t entry_at(const sparse_system *system, size_t p, size_t q) {
    return system->starts[p + 1] - (p - q);
}

static void fill(sparse_system *system, const double *rho) {
    const sparse_matrix *w = system->w;
    memset(system->lower, 0, sparse_system_envelope(system) * sizeof(double));
    memset(system->upper, 0, sparse_system_envelope(system) * sizeof(double));
    for (size_t i = 0; i < w->size; i++)
        for (size_t e = w->starts[i]; e < w->starts[i + 1]; e++) {
            size_t p = system->places[i], q = system->places[w->columns[e]];
            (q < p ? system->lower : system->upper)[entry_at(system, larger(p, q), smaller(p, q))] =
                -rho[i] * w->entries[e];
        }
}

/* Row p of the lower factor times column q of the upper, as far as the earlier of the two. */
static double known_part(const sparse_system *system, size_t p, size_t q) {
    size_t first = larger(first_place(system, p), first_place(system, q));
    const double *row = system->lower + entry_at(system, p, first),
                 *column = system->upper + entry_at(system, q, first);
    double sum = 0;
    for (size_t k = 0; first + k < smaller(p, q); k++)
        sum += row[k] * column[k];
    return sum;
}

static double trimmed(double entry) {
    return fabs(entry) < negligible ? 0 : entry;
}

void sparse_system_factor(sparse_system *system, const double *rho) {
    fill(system, rho);
    for (size_t p = 0; p < system->w->size; p++) {
        for (size_t q = first_place(system, p); q < p; q++) {
            size_t at = entry_at(system, p, q);
            system->upper[at] = trimmed(system->upper[at] - known_part(system, q, p));
            system->lower[at] =
                trimmed((system->lower[at] - known_part(system, p, q)) * system->reciprocals[q]);
        }
        system->reciprocals[p] = 1 / (1 - known_part(system, p, p));
    }
}

void sparse_system_solve(const sparse_system *system, double *values, size_t width) {
    const size_t *order = system->order;
    for (size_t p = 0; p < system->w->size; p++)
        for (size_t q = first_place(system, p); q < p; q++)
            add_multiple(values + order[p] * width, -system->lower[entry_at(system, p, q)],
                         values + order[q] * width, width);
    for (size_t p = system->w->size; p-- > 0;) {
        double *own = values + order[p] * width, reciprocal = system->reciprocals[p];
        for (size_t k = 0; k < width; k++)
            own[k] *= reciprocal;
        for (size_t q = first_place(system, p); q < p; q++)
            add_multiple(values + order[q] * width, -system->upper[entry_at(system, p, q)], own,
                         width);
    }
}
