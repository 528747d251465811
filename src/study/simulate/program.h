/* A design compiled for one N and T: kernel calls in three lists, by what they vary over.
 *
 * Period steps run once, unit steps once for a stretch of units, and observation steps once for a
 * stretch of rows of one block, so that their temporaries stay in the first-level cache. What
 * depends on its own past is gathered into a loop, which takes the stretch row by row. */
#ifndef SCCE_SIMULATE_PROGRAM_H
#define SCCE_SIMULATE_PROGRAM_H

#include "kernels/kernels.h"
#include "study/simulate/design.h"

enum { STRETCH_ROWS = 64, STRETCH_UNITS = 256 };

/* Where a value lives; a constant has only its number. */
typedef struct {
    scope varies;
    double number, *base;
    size_t column; /* 1 + the panel's variable, for a value written straight into the panel */
    size_t loop;   /* the number of the loop that computes it, or 0 */
} value;

typedef struct {
    value unit, factor;
} step_term;

/* An array for the whole panel. `units` and `periods` are NULL, or say where each unit and each row
 * is in it; only with the latter is there a lag. */
typedef struct {
    const double *values;
    size_t unit_step, period_step;
    const size_t *units, *periods;
    size_t lag;
} whole_view;

typedef enum {
    STEP_MAP,
    STEP_COMBINE, /* in a loop, a: what the terms are added to, if anything */
    STEP_INDEX,
    STEP_NORMAL,
    STEP_UNIFORM,
    STEP_CHI_SQUARED, /* a: the degrees of freedom; b: standard normals */
    STEP_RECURSE,     /* a: the innovations; b: rho; `first`: the scale of the first one */
    STEP_DEPENDENT,
    STEP_LOOP,
    STEP_LOAD,
    STEP_SAVE,  /* a: what a stage computes */
    STEP_KEEP,  /* a: what goes to the panel's variable numbered `site`, after the burn-in */
    STEP_WATCH, /* a: the spread of the watch numbered `site` */
    STEP_CHECK  /* a: the variable numbered `site`, for whoever taps it or looks for a fault */
} step_kind;

typedef struct {
    step_kind kind;
    operation op;
    value out, a, b, first;
    step_term *terms;
    size_t outer, scaled;
    size_t angle_count; /* if not 0, a sine's amplitude and its angle's outer terms follow */
    size_t site;        /* of a draw: twice its place among the design's draws, plus 0 or 1 */
    bool is_fixed;      /* its stream is the same in every replication */
    double pi;
    struct step_memory *kept;
    const struct loop_body *body;
    const whole_view *whole; /* of a load */
} step;

static inline size_t step_term_count(const step *now) {
    return now->outer + now->scaled + (now->angle_count > 0) + now->angle_count;
}

static inline bool step_only_looks_on(const step *now) {
    return now->kind == STEP_KEEP || now->kind == STEP_WATCH || now->kind == STEP_CHECK;
}

/* What a step carries from one stretch to the next. */
typedef struct step_memory {
    hash keys[2];
    stream sources[2];
    double state[LANES], sigma[LANES];
    double *window[2]; /* the last even block and the last odd one */
} step_memory;

typedef struct {
    step *steps;
    size_t count;
} step_list;

typedef struct loop_body {
    step_list list;

    /* Over observations, the arithmetic again as the kernel takes it. Step s starts at starts[s].
     */
    row_step *row_steps;
    size_t *starts;
    bool only_arithmetic;
} loop_body;

/* A variable that some formula lags. The `depth` rows before `now` hold its past. */
typedef struct {
    value now;
    size_t depth, variable;
    bool feeds_back; /* it is lagged before it is defined */
    double early;    /* its size in the first periods */
} history;

/* A draw whose standard deviation or width varies. */
typedef struct {
    const design_variable *variable;
    const node *draw;
    double lowest; /* seen so far, or 0 */
} spread_watch;

typedef struct {
    size_t units, periods, burn_in; /* the periods include the burn-in */
    size_t most_terms;
    size_t last_variable; /* u, which also takes the blame for y */
    step_list lists[SCOPE_OBSERVATION + 1];
    history *histories;
    size_t history_count;
    double *factors; /* [factor][period of the panel], as drawn */
    const double *factor_sources[MOST_FACTORS];
    size_t factor_count;
    term *terms;       /* room for a step's terms as addresses */
    bool seeds_blocks; /* each block of units has streams of its own, so T cannot shift them */
    bool watching;
    spread_watch *watches;
    size_t watch_count;
    struct staging *ahead; /* of the panel's program: what runs before it */
    double *saved;         /* of a stage's program: [unit][row] */
} program;

/* Bad input if a distribution's constant arguments are out of range; `line` then says where.
 * `watching` adds the steps that fill the watches. */
bool program_compile(program *out, arena *memory, const design *dgp, size_t units, size_t periods,
                     bool watching, size_t *line, problem *why);

#endif
