#include "study/published/compare.h"

#include "study/published/layouts.h"
#include "study/summary/long_table.h"

#include <dirent.h>
#include <stdlib.h>

enum { MOST_SHIPPED = 32 };

typedef struct {
    arena memory;
    published tables[MOST_SHIPPED];
    size_t count;
} shelf;

static int is_csv(const struct dirent *file) {
    const char *dot = strrchr(file->d_name, '.');
    return dot && !strcmp(dot, ".csv");
}

/* The folder may also hold a user's own files, which are passed over. */
static void read_shelf(shelf *shipped, const char *folder) {
    struct dirent **files;
    int count = scandir(folder, &files, is_csv, alphasort);
    for (int k = 0; k < count; k++) {
        const char *path = text_format(&shipped->memory, "%s/%s", folder, files[k]->d_name);
        published *next =
            shipped->count < MOST_SHIPPED && path ? &shipped->tables[shipped->count] : NULL;
        problem ignored;
        if (next && published_names_keys(path) && published_read(next, path, &ignored))
            shipped->count++;
        else if (next)
            published_free(next);
        free(files[k]);
    }
    if (count >= 0)
        free((void *)files);
}

static published *best_shipped(shelf *shipped, const char *folder, const study *plan,
                               const frame *summary, problem *why) {
    published *best = NULL;
    problem_set(why, EXIT_BAD_INPUT, "%s has no published table; name one after the results file",
                folder);
    for (published *at = shipped->tables; at < shipped->tables + shipped->count; at++)
        if (published_match_cells(at, plan, summary, why) &&
            (!best || at->match_count > best->match_count))
            best = at;
    return best;
}

static published *read_named(published *paper, const shelf *shipped, const char *path,
                             const study *plan, const frame *summary, problem *why) {
    if (!published_read(paper, path, why))
        return NULL;
    for (size_t k = 0; !paper->describes_itself && k < shipped->count; k++)
        if (published_borrow_form(paper, &shipped->tables[k]))
            break;
    return published_match_cells(paper, plan, summary, why) ? paper : NULL;
}

static void remark_unmatched(const published *paper, remarks *said) {
    enum { MOST_LINES = 5 };
    size_t skipped = paper->data.rows - paper->match_count;
    text lines = {0};
    for (size_t row = 0, next = 0, listed = 0; row < paper->data.rows && listed < MOST_LINES; row++)
        if (next < paper->match_count && paper->matches[next].row == row)
            next++;
        else
            text_print(&lines, "%s%zu", listed++ ? ", " : "", (size_t)paper->data.lines[row]);
    if (skipped)
        REMARK(
            said, REMARK_DATA,
            "%zu of the %zu rows of %s match%s no cell of this study, and %s left out: line%s %s%s",
            skipped, paper->data.rows, paper->data.path, skipped == 1 ? "es" : "",
            skipped == 1 ? "is" : "are", plural(skipped), text_string(&lines),
            skipped > MOST_LINES ? ", ..." : "");
    text_free(&lines);
}

bool published_compare(const study_ledger *ledger, const char *path, const char *folder,
                       const report_options *options, remarks *said, text *out, problem *why) {
    shelf shipped = {0};
    published named = {0};
    const published *chosen = NULL;
    frame summary;
    read_shelf(&shipped, folder);
    if (long_table_build(&summary, ledger, &(further_summaries){0}, why))
        chosen = path ? read_named(&named, &shipped, path, ledger->plan, &summary, why)
                      : best_shipped(&shipped, folder, ledger->plan, &summary, why);
    if (chosen)
        remark_unmatched(chosen, said);
    if (chosen)
        (chosen->is_scaled ? published_write_scaled : published_write_ratios)(ledger, chosen,
                                                                              options, out);
    published_free(&named);
    for (size_t k = 0; k < shipped.count; k++)
        published_free(&shipped.tables[k]);
    arena_free(&shipped.memory);
    arena_free(&summary.memory);
    return chosen != NULL;
}
