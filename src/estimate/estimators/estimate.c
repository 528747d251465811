#include "estimate/estimators/estimate.h"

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
    if (!subject->work || !method->steps->prepare(subject))
        return NULL;
    subject->is_corrected = subject->reported != NULL;
    subject->reported = subject->is_corrected ? subject->reported : subject->fitted;
    subject->sieved = subject->sieved ? subject->sieved : subject->fitted;
    return subject;
}

static bool lists_choices(const estimate *subject) {
    return subject->options.automatic && subject->method->steps->choices;
}

/* The halves follow the whole sample's choice, or their biases would not be its own. Where the
 * choices cannot be listed ahead, each half makes its own. */
static bool add_halves(estimate *subject) {
    const estimator *method = subject->method;
    const option_values *options = &subject->options;
    workspace *root = subject->work->root;
    panel_size size = estimate_size(subject);
    bool listed = lists_choices(subject);
    size_t count = 2 * (listed ? method->steps->choices(options, &size) : 1);
    subject->halves = ARENA_NEW(root->memory, estimate *, count);
    for (size_t k = 0; k < count && !root->memory->failed; k++) {
        option_values own = listed ? method->steps->chosen(options, k / 2) : *options;
        subject->halves[k] = create_on(root, method, &own, k % 2 ? SECOND_HALF : FIRST_HALF);
    }
    subject->reported =
        regression_create(subject->fitted->work, subject->fitted->tier, method->pooling);
    return !root->memory->failed;
}

estimate *estimate_create(workspace *root, const estimator *method, const option_values *options) {
    estimate *subject = create_on(root, method, options, WHOLE_SAMPLE);
    return subject && (!subject->options.of[OPTION_JACKKNIFE] || add_halves(subject)) ? subject
                                                                                      : NULL;
}

scce_status estimate_update(estimate *subject) {
    scce_status status = subject->method->steps->update
                             ? subject->method->steps->update(subject)
                             : regression_update(subject->fitted, subject->work->weights);
    if (!subject->halves) {
        subject->reported = subject->is_corrected ? subject->reported : subject->fitted;
        return status;
    }
    estimate **halves = subject->halves + (lists_choices(subject) ? 2 * subject->choice : 0);
    estimate_update(halves[0]);
    estimate_update(halves[1]);
    return jackknife_update(subject->reported, subject->fitted, halves[0]->fitted,
                            halves[1]->fitted);
}

scce_status estimate_pool_otherwise(estimate *subject) {
    const regression *result = subject->fitted;
    return regression_refresh(&subject->other_pooling, result->work, result->tier,
                              result->pooling == SCCE_POOLED ? SCCE_MEAN_GROUP : SCCE_POOLED);
}

size_t estimator_columns(const estimator *method, const option_values *options,
                         const panel_size *size) {
    option_values own = options_only(options, method->options);
    return method->steps->columns(&own, size);
}

work_cost estimator_cost(const estimator *method, const option_values *options,
                         const panel_size *size) {
    option_values own = options_only(options, method->options);
    work_cost once = method->steps->cost(&own, size);
    double samples = own.of[OPTION_JACKKNIFE] ? 2 : 1;
    double copied = (samples - !own.of[OPTION_AVERAGE_LAGS]) * panel_values(size);
    return (work_cost){samples * once.nanoseconds + 0.3 * copied,
                       samples * once.bytes + sizeof(double) * copied};
}

size_t estimator_rank_limit(const estimator *method, const option_values *options,
                            const panel_size *size) {
    size_t periods = model_fewest_periods(options, size), slopes = size->variables - 1;
    size_t units = method->pooling == SCCE_POOLED ? size->units : 1;
    units -= method->steps->rows ? smaller(method->steps->rows(options), units) : 0;
    size_t needed = units ? (slopes + units - 1) / units : SIZE_MAX;
    return periods < needed ? 0 : periods - needed + 1;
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
