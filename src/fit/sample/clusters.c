#include "fit/sample/clusters.h"

static size_t key_of(const table_rows *work, const sample *chosen, size_t row) {
    return work->clusters.of_code[work->cluster_column->codes[chosen->table_rows[row]]];
}

static bool refuse_change(const table_rows *work, const sample *chosen, size_t row, problem *why) {
    const char **labels = work->clusters.labels;
    problem_set(why, EXIT_BAD_INPUT,
                "--cluster: a unit must stay in one cluster, but '%.80s' is '%.80s' on %s %zu and "
                "'%.80s' here",
                work->cluster_column->name, labels[key_of(work, chosen, row - 1)],
                work->data->row_word, (size_t)work->data->lines[chosen->table_rows[row - 1]],
                labels[key_of(work, chosen, row)]);
    (void)rows_blame(work, chosen->table_rows[row], why);
    if (work->cluster_column == work->time_column)
        problem_append(why, "; --se two_way allows for dependence within periods");
    return false;
}

bool clusters_find(table_rows *work, sample *chosen, problem *why) {
    size_t *numbers = ARENA_NEW(&work->memory, size_t, work->clusters.count),
           count = 0; /* from 1 */
    size_t *of_unit = ARENA_NEW(&chosen->memory, size_t, chosen->units);
    chosen->cluster_name = arena_string(&chosen->memory, work->cluster_column->name);
    if (!numbers || chosen->memory.failed)
        return NO_MEMORY(why);
    for (size_t row = 0; row < chosen->rows; row++) {
        size_t key = key_of(work, chosen, row);
        if (row && chosen->unit[row] == chosen->unit[row - 1] &&
            key != key_of(work, chosen, row - 1))
            return refuse_change(work, chosen, row, why);
        numbers[key] = numbers[key] ? numbers[key] : ++count;
        of_unit[chosen->unit[row]] = numbers[key] - 1;
    }
    if (count == chosen->units)
        REMARK(work->said, REMARK_METHOD,
               "Each unit is alone in its cluster of '%s', so --cluster changes nothing.",
               chosen->cluster_name);
    else
        chosen->clusters = (unit_clusters){of_unit, count};
    return chosen->clusters.count != 1 ||
           BAD_INPUT(
               why,
               "%s: --cluster: every unit has '%.80s' in '%.80s', and errors need several clusters",
               chosen->path, work->clusters.labels[key_of(work, chosen, 0)], chosen->cluster_name);
}
