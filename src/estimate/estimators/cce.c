/* Common correlated effects: Pesaran's (2006) on the averages, and Maschmann and Westerlund's on a
 * sieve of them. */
#include "estimate/estimators/estimator.h"
#include "estimate/estimators/ladder.h"

#define LINEAR_OPTIONS (OPTION_BIT(OPTION_PROXY) | AVERAGE_OPTIONS | PANEL_OPTIONS)
#define SHAPE_OPTIONS                                                                              \
    (OPTION_BIT(OPTION_PROXY) | OPTION_BIT(OPTION_BASIS) | OPTION_BIT(OPTION_KNOTS) |              \
     OPTION_BIT(OPTION_DEGREE))

/* With `knots = auto`, the lowest rung. */
static sieve shape_of(const option_values *options) {
    size_t degree = options->automatic                    ? 1
                    : option_used(options, OPTION_KNOTS)  ? CUBIC
                    : option_used(options, OPTION_DEGREE) ? option_whole(options, OPTION_DEGREE)
                                                          : 1;
    return (sieve){.degree = degree,
                   .knots = option_whole(options, OPTION_KNOTS),
                   .linear_only = degree > 1 ? (uint32_t)option_whole(options, OPTION_SIEVE) : 0};
}

static basis_source source_of(const option_values *options) {
    return options->of[OPTION_PROXY] ? ON_FACTORS : ON_AVERAGES;
}

static viewed_basis basis_of(const option_values *options, const panel_size *size) {
    return estimator_viewed_basis(options, size, source_of(options), shape_of(options));
}

static size_t columns(const option_values *options, const panel_size *size) {
    return basis_columns(basis_of(options, size));
}

/* The ladder of `knots = auto` is the linear basis, and then J = 0, 1, ... */
static option_values rung_of(const option_values *options, size_t rung) {
    option_values made = *options;
    if (rung) {
        made.automatic = 0;
        made.of[OPTION_KNOTS] = (double)rung - 1;
    } else {
        made.words[OPTION_BASIS] = "linear";
    }
    return made;
}

static size_t papers_knots(const panel_size *size) {
    return (size_t)operation_apply(OP_POWER, (double)size->periods, 0.25);
}

static size_t count_rungs(const option_values *options, const panel_size *size) {
    enum { SPARE_PERIODS = 4 };
    size_t count = 1;
    for (; options->automatic && count - 1 <= smaller(2 * papers_knots(size), SCCE_MAX_KNOTS);
         count++) {
        option_values next = rung_of(options, count);
        if (columns(&next, size) + SPARE_PERIODS > estimator_fewest_periods(options, size))
            break;
    }
    return count;
}

static work_cost cost(const option_values *options, const panel_size *size) {
    work_cost total = {0, 0};
    for (size_t rung = count_rungs(options, size); rung-- > 0;) {
        option_values own = rung_of(options, rung);
        work_cost one = projection_cost(basis_of(&own, size), size);
        total = (work_cost){total.nanoseconds + one.nanoseconds, total.bytes + one.bytes};
    }
    return total;
}

/* Stored results are found by this hash, so it must not change. */
static hash identify(hash panels, const option_values *options) {
    sieve shape = shape_of(options);
    hash id = hash_word(hash_word(hash_text(panels, "fit"), shape.degree), shape.knots);
    id = hash_word(id, option_whole(options, OPTION_PROXY));
    return options->automatic ? hash_text(id, "auto") : id;
}

static regression *add_regression(estimate *subject, const option_values *options) {
    return workspace_regression(subject->work, source_of(options), shape_of(options),
                                subject->method->pooling);
}

static bool prepare_ladder(estimate *subject) {
    panel_size size = estimate_size(subject);
    ladder *steps = subject->state =
        ladder_create(subject->work, count_rungs(&subject->options, &size));
    for (size_t rung = 0; steps && rung < steps->count; rung++) {
        option_values own = rung_of(&subject->options, rung);
        steps->rungs[rung] = add_regression(subject, &own);
        if (!steps->rungs[rung])
            return false;
    }
    if (!steps)
        return false;
    subject->result = steps->rungs[0];

    /* A test against a sieve that the data chose would not have its size. */
    subject->tested = steps->rungs[smaller(1 + papers_knots(&size), steps->count - 1)];
    return true;
}

static bool prepare(estimate *subject) {
    if (subject->options.automatic && subject->work->seen.part == WHOLE_SAMPLE)
        return prepare_ladder(subject);
    subject->result = add_regression(subject, &subject->options);
    return subject->result != NULL;
}

static scce_status update(estimate *subject) {
    ladder *steps = subject->state;
    if (!steps)
        return regression_update(subject->result, subject->work->weights);
    subject->choice = ladder_climb(steps, subject->work->weights, &subject->choices_lost);
    subject->result = steps->rungs[subject->choice];
    return subject->result->summary.status;
}

#define FAMILY                                                                                     \
    .uses_averages = true, .columns = columns, .cost = cost, .identify = identify,                 \
    .identified = SHAPE_OPTIONS, .prepare = prepare, .update = update, .choices = count_rungs,     \
    .chosen = rung_of
#define LINEAR                                                                                     \
    .options = LINEAR_OPTIONS, .basis = "linear", .removes = "the linear basis of the averages",   \
    FAMILY
#define SIEVE                                                                                      \
    .options = LINEAR_OPTIONS | SHAPE_OPTIONS | OPTION_BIT(OPTION_SIEVE),                          \
    .removes = "the sieve of the averages", FAMILY

const estimator scce_estimator = {"scce", "SCCE", .pooling = SCCE_POOLED, SIEVE};
const estimator ccep_estimator = {"ccep", "CCEP", .pooling = SCCE_POOLED, LINEAR};
const estimator ccemg_estimator = {"ccemg", "CCEMG", .pooling = SCCE_MEAN_GROUP, LINEAR};
const estimator sccemg_estimator = {"sccemg", "SCCEMG", .pooling = SCCE_MEAN_GROUP, SIEVE};
