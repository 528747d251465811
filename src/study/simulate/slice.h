/* The variables that some part of a design depends on. */
#ifndef SCCE_SIMULATE_SLICE_H
#define SCCE_SIMULATE_SLICE_H

#include "study/simulate/design.h"

/* A node of a variable's formula, with all that it is made from. */
typedef struct {
    size_t variable, node;
} formula_part;

static inline formula_part whole_formula(const design *dgp, size_t variable) {
    return (formula_part){variable, dgp->variables[variable].formula.count - 1};
}

/* What one program computes. It leaves out whatever a stage before it supplies: panel. variables,
 * and the operands of crossings. */
typedef struct {
    bool has[MOST_NAMED];
    size_t longest_lag[MOST_NAMED];
} design_slice;

design_slice slice_of_part(const design *dgp, formula_part part);

/* Every variable and y, for the panel itself. */
design_slice slice_of_panel(const design *dgp);

/* Marks the nodes of a part that its own program evaluates, in an array of MOST_NODES. */
void slice_mark_nodes(const design *dgp, formula_part part, bool *marked);

/* SCOPE_OBSERVATION if a variable depends in any way on draws or data of that scope; otherwise
 * SCOPE_UNIT if on some by unit. */
scope slice_chance(const design *dgp, size_t variable);

/* Whether the part depends on the variable in any way, also through stages. */
bool slice_reaches(const design *dgp, formula_part part, size_t variable);

#endif
