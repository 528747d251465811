#include "study/plan/neighbours_file.h"

#include "files/links.h"

/* Those of the first data whose units are the design's own. */
static const char *unit_labels(const design *dgp) {
    node_walk walk = {0};
    for (const node *at;
         walk.variable < dgp->variable_count && (at = design_next_node(dgp, &walk));)
        if (at->kind == NODE_DATA && at->varies & SCOPE_UNIT && !at->is_resampled &&
            walk.variable < dgp->variable_count)
            return dgp->data.all[at->slot].unit_labels;
    return NULL;
}

bool neighbours_load(study *plan, design *dgp, problem *why) {
    neighbourhood *near = dgp->neighbours;
    if (!near || !near->file)
        return true;
    attachment file;
    remarks said = {0};
    study_recall_file(plan, near->file, near->file);
    bool read =
        recipe_attach(&plan->origin, &plan->memory, near->file, true, &file, why) &&
        (links_read(&near->listed, &plan->memory, file.bytes, unit_labels(dgp), &said, why) ||
         LOCATED(why, "%s: ", near->file));
    for (size_t i = 0; i < said.count; i++)
        REMARK(&plan->doubts, said.items[i].kind, "%s: %s", near->file, said.items[i].words);
    arena_free(&said.memory);
    return read || LOCATED(why, "%s:%zu: neighbours: ", plan->origin.path, near->line);
}
