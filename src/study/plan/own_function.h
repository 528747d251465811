/* A user's function, and what it declares in one design. Nothing here loads or runs its code. */
#ifndef SCCE_PLAN_OWN_FUNCTION_H
#define SCCE_PLAN_OWN_FUNCTION_H

#include "estimate/record/declaration.h"
#include "study/config/config.h"
#include "study/plan/recipe.h"

typedef enum { IN_PYTHON, IN_R, IN_C, LANGUAGE_COUNT } function_language;

typedef struct {
    const char **names;
    size_t count;
} name_array;

typedef struct {
    estimator method; /* first, so that a pointer to one is a pointer to the other */
    const section *part;
    function_language language;
    attachment code;
    const char *symbol;
    double timeout; /* seconds */
    hash identity;  /* of all that is the same in every cell */
    name_array inputs, terms, tests, finding_names;
    const setting **truths; /* by term */
    finding *findings;
} own_function;

/* Its descriptor's two functions. */
bool own_declare(const declaration_request *asked, arena *memory, declaration *out, problem *why);
bool own_estimate(const panel_pile *pile, outcome *found, problem *why);

#endif
