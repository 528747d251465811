#include "study/plan/released.h"

#include "estimate/builtin/catalog.h"
#include "study/plan/load.h"

static bool uses_a_gained_option(const declaration *declared) {
    const estimator *before = declared->method->as_released;
    return before && declared->options.changed & ~before->options;
}

bool readings_start(study_readings *both, study *plan, problem *why) {
    *both = (study_readings){.today = plan};
    for (const cell *at = plan->cells; at < plan->cells + plan->cell_count; at++)
        if (uses_a_gained_option(&at->declared)) {
            recipe origin = plan->origin;
            origin.as_released = true;
            both->released = study_create(&origin, why);
            return both->released != NULL;
        }
    return true;
}

void readings_note_output(study_readings *both, hash id) {
    if (!both->released)
        return;
    bool is_todays = hash_map_find(&both->today->output_numbers, id) != NOT_FOUND;
    bool is_released = hash_map_find(&both->released->output_numbers, id) != NOT_FOUND;
    both->has_only_todays |= is_todays && !is_released;
    both->has_only_released |= is_released && !is_todays;
}

study *readings_choose(study_readings *both, bool is_finished) {
    bool is_released =
        both->released && !both->has_only_todays && (is_finished || both->has_only_released);
    study_free(is_released ? both->today : both->released);
    return is_released ? both->released : both->today;
}

bool released_output_is_wrong(const study *plan, const output *what) {
    const cell *at = &plan->cells[what->cell];
    return what->kind && measure_was_released_wrong(what->kind, at->declared.method,
                                                    &at->declared.options, at->units);
}
