#include "study/run/export.h"

#include "study/plan/review.h"
#include "study/simulate/observe.h"

typedef struct {
    tap all[MOST_DESIGN_VARIABLES + 1];
    size_t count;
} tap_list;

static void add_tap(tap_list *taps, size_t variable) {
    for (size_t k = 0; k < taps->count; k++)
        if (taps->all[k].variable == variable)
            return;
    taps->all[taps->count++].variable = variable;
}

static bool choose_variables(const design *dgp, const export_request *asked, tap_list *taps,
                             arena *memory, problem *why) {
    size_t count = 0;
    char **names = asked->variables ? text_split(memory, asked->variables, &count) : NULL;
    if (memory->failed)
        return NO_MEMORY(why);
    taps_choose_model(taps->all, dgp);
    taps->count = dgp->regressors + 1;
    for (size_t v = 0; asked->with_factors && v < dgp->variable_count; v++)
        if (dgp->variables[v].varies == SCOPE_TIME)
            add_tap(taps, v);
    for (size_t k = 0, variable; k < count; k++) {
        if (!design_find_variable(dgp, names[k], &variable, why))
            return false;
        add_tap(taps, variable);
    }
    return true;
}

static void add_columns(const cell *at, tap_list *taps, frame *sheet) {
    sheet->row_count = at->units * at->periods;
    for (int of_time = 0; of_time < 2; of_time++) {
        frame_column *index = frame_add_column(sheet, of_time ? "time" : "unit", false);
        for (size_t row = 0; index && row < sheet->row_count; row++) {
            size_t number = of_time ? row % at->periods : row / at->periods;
            index->numbers[row] = (double)(number + 1);
            index->whole = true;
        }
    }
    for (tap *one = taps->all; one < taps->all + taps->count; one++) {
        frame_column *column =
            frame_add_column(sheet, at->scenario->dgp.variables[one->variable].name, false);
        one->target = column ? column->numbers : NULL;
        one->unit_step = at->periods;
        one->period_step = 1;
    }
}

/* A tap fills only the first period of a unit's variable, and the first unit of a period's. */
static void complete_column(const cell *at, const tap *one) {
    scope varies = at->scenario->dgp.variables[one->variable].varies;
    for (size_t unit = 0; unit < at->units; unit++)
        for (size_t t = 0; t < at->periods; t++) {
            double drawn = one->target[(varies & SCOPE_UNIT ? unit * at->periods : 0) +
                                       (varies & SCOPE_TIME ? t : 0)];
            one->target[unit * at->periods + t] = isfinite(drawn) ? drawn : NAN;
        }
}

static void keep_observed(frame *sheet, const observer *seen) {
    for (size_t c = 0; c < sheet->column_count; c++) {
        double *numbers = sheet->columns[c].numbers;
        for (size_t row = 0, kept = 0; row < sheet->row_count; row++)
            if (seen->is_seen[row])
                numbers[kept++] = numbers[row];
    }
    sheet->row_count = seen->rows;
}

static void hide_unobserved(const design *dgp, const tap_list *taps, size_t rows,
                            const observer *seen) {
    for (const tap *one = taps->all; one < taps->all + taps->count; one++)
        for (size_t row = 0; row < rows; row++)
            if (!seen->is_seen[row] && dgp->variables[one->variable].varies == SCOPE_OBSERVATION)
                one->target[row] = NAN;
}

/* With gaps, only a fault in an observed cell counts. */
static size_t find_fault(sampler *source, observer *seen, hash key, uint64_t replication) {
    size_t fault = draw_find_fault(source, key, replication);
    if (!source->is_unbalanced)
        return fault;
    return observer_choose(seen) && draw_panel(source, key, replication)
               ? SIZE_MAX
               : smaller(fault, design_mask(source->dgp));
}

static bool draw_into(const study *plan, const cell *at, const tap_list *taps,
                      const export_request *asked, frame *sheet, remarks *said, problem *why) {
    uint64_t replication = asked->replication - 1;
    const design *dgp = &at->scenario->dgp;
    sampler source;
    observer seen = {0};
    bool made =
        sampler_init(&source, &(sampling){dgp, at->units, at->periods, SIZE_MAX, false}, why);
    if (made && source.is_unbalanced)
        observer_init(&seen, &source, &source.memory);
    made = made && (!source.memory.failed || NO_MEMORY(why));
    source.taps = taps->all;
    source.tap_count = taps->count;
    size_t fault =
        made ? find_fault(&source, &seen, plan->groups[at->group].draws, replication) : SIZE_MAX;
    if (fault != SIZE_MAX)
        REMARK(said, REMARK_DATA, "%s is %snot finite in this replication; %s are left empty",
               design_fault_name(dgp, fault), dgp->has_lags ? "explosive or " : "",
               dgp->has_lags ? "values that are not finite" : "such values");
    for (size_t k = 0; made && k < taps->count; k++)
        complete_column(at, &taps->all[k]);
    if (made && source.is_unbalanced && asked->keeps_gaps)
        hide_unobserved(dgp, taps, sheet->row_count, &seen);
    else if (made && source.is_unbalanced)
        keep_observed(sheet, &seen);
    sampler_free(&source);
    return made;
}

bool export_panel(const study *plan, const export_request *asked, frame *sheet, remarks *said,
                  problem *why) {
    *sheet = (frame){0};
    tap_list taps = {0};
    if (!asked->replication || asked->replication > MOST_REPLICATIONS)
        return BAD_INPUT(why, "replications count from 1 to %d", MOST_REPLICATIONS);
    const cell *at = study_find_cell(plan, &asked->where, said, why);
    if (!at || !choose_variables(&at->scenario->dgp, asked, &taps, &sheet->memory, why) ||
        !study_review_panel(plan, at, asked->replication - 1, said, why))
        return false;
    add_columns(at, &taps, sheet);
    return sheet->memory.failed ? NO_MEMORY(why)
                                : draw_into(plan, at, &taps, asked, sheet, said, why);
}
