#include "estimate/estimators/estimator.h"

#include "estimate/regression/jackknife.h"

static panel_view view_of(const option_values *options, sample_part part) {
    return (panel_view){.left_out = (uint32_t)option_whole(options, OPTION_AVERAGES_OF),
                        .lags = option_whole(options, OPTION_AVERAGE_LAGS),
                        .common = (uint32_t)option_whole(options, OPTION_COMMON),
                        .trend = options->of[OPTION_TREND] != 0,
                        .part = part};
}

static estimate *create_on(workspace *root, const estimator *method, const option_values *options,
                           sample_part part) {
    estimate *subject = ARENA_NEW(root->memory, estimate, 1);
    if (!subject)
        return NULL;
    *subject = (estimate){.method = method, .options = options_only(options, method->options)};
    subject->work = workspace_view(root, view_of(&subject->options, part));
    if (!subject->work || !method->prepare(subject))
        return NULL;
    subject->answer = subject->result;
    subject->tested = subject->tested ? subject->tested : subject->result;
    return subject;
}

/* The halves follow the whole sample's choice, or their biases would not be its own. */
static bool add_halves(estimate *subject) {
    const estimator *method = subject->method;
    const option_values *options = &subject->options;
    workspace *root = subject->work->root;
    panel_size size = estimate_size(subject);
    size_t count = 2 * (options->automatic ? method->choices(options, &size) : 1);
    subject->halves = ARENA_NEW(root->memory, estimate *, count);
    for (size_t k = 0; k < count && !root->memory->failed; k++) {
        option_values own = options->automatic ? method->chosen(options, k / 2) : *options;
        subject->halves[k] = create_on(root, method, &own, k % 2 ? SECOND_HALF : FIRST_HALF);
    }
    subject->answer =
        regression_create(subject->result->work, subject->result->tier, method->pooling);
    return !root->memory->failed;
}

estimate *estimate_create(workspace *root, const estimator *method, const option_values *options) {
    estimate *subject = create_on(root, method, options, WHOLE_SAMPLE);
    return subject && (!subject->options.of[OPTION_JACKKNIFE] || add_halves(subject)) ? subject
                                                                                      : NULL;
}

scce_status estimate_update(estimate *subject) {
    scce_status status = subject->method->update
                             ? subject->method->update(subject)
                             : regression_update(subject->result, subject->work->weights);
    if (!subject->halves) {
        subject->answer = subject->result;
        return status;
    }
    estimate **halves = subject->halves + 2 * subject->choice;
    estimate_update(halves[0]);
    estimate_update(halves[1]);
    return jackknife_update(subject->answer, subject->result, halves[0]->result, halves[1]->result);
}

panel_size estimate_size(const estimate *subject) {
    const estimator_input *input = &subject->work->input;
    const scce_panel *panel = input->panel;
    return (panel_size){.units = panel->units,
                        .periods = panel->periods,
                        .variables = panel->variables,
                        .factors = input->factors.count,
                        .patterns = panel->pattern_count,
                        .outside = input->outside ? input->outside->variables : 0,
                        .times = panel->times};
}

scce_status estimate_pool_otherwise(estimate *subject) {
    const regression *result = subject->result;
    return regression_refresh(&subject->other_pooling, result->work, result->tier,
                              result->pooling == SCCE_POOLED ? SCCE_MEAN_GROUP : SCCE_POOLED);
}

size_t estimator_columns(const estimator *method, const option_values *options,
                         const panel_size *size) {
    option_values own = options_only(options, method->options);
    return method->columns(&own, size);
}

work_cost estimator_cost(const estimator *method, const option_values *options,
                         const panel_size *size) {
    option_values own = options_only(options, method->options);
    work_cost once = method->cost(&own, size);
    double samples = own.of[OPTION_JACKKNIFE] ? 2 : 1;
    double copied = (samples - !own.of[OPTION_AVERAGE_LAGS]) * panel_values(size);
    return (work_cost){samples * once.nanoseconds + 0.3 * copied,
                       samples * once.bytes + sizeof(double) * copied};
}

bool estimator_has_room(const estimator *method, const option_values *options,
                        const panel_size *size, size_t rank) {
    size_t periods = estimator_fewest_periods(options, size);
    size_t units = method->pooling == SCCE_POOLED ? size->units : 1;
    units -= method->rows ? smaller(method->rows(options), units) : 0;
    return (periods - smaller(rank, periods)) * units >= size->variables - 1;
}

hash estimator_identity(const estimator *method, const option_values *options, hash panels) {
    option_values own = options_only(options, method->options);
    hash start = method->identify ? method->identify(panels, &own)
                                  : hash_text(hash_text(panels, "estimator"), method->name);
    return options_hash(start, &own, ~method->identified);
}

const char *estimator_choice_name(const estimator *method, const option_values *options,
                                  size_t choice, arena *memory) {
    option_values made = method->chosen(options, choice);
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if (option_is_automatic(options, id) && !option_is_automatic(&made, id))
            return text_format(memory, "%zu", option_whole(&made, id));
    return estimator_basis(method, &made);
}

viewed_basis estimator_viewed_basis(const option_values *options, const panel_size *size,
                                    basis_source source, sieve shape) {
    size_t offered[BASIS_SOURCES] = {
        [ON_AVERAGES] = size->variables + size->outside, [ON_FACTORS] = size->factors};
    return view_basis(view_of(options, WHOLE_SAMPLE), source, offered[source], shape);
}

work_cost projection_cost(viewed_basis made, const panel_size *size) {
    double columns = (double)basis_columns(made);
    return (work_cost){
        0.025 * panel_values(size) * columns +
            (double)size->periods * columns * (2 + 0.06 * columns) + 500,
        projector_tier_bytes(made.shape, made.series, size->variables, size->units, size->periods)};
}
