/* Common correlated effects: Pesaran's (2006) on the averages, and Maschmann and Westerlund's on a
 * sieve of them. */
#include "estimate/estimators/declare.h"
#include "estimate/estimators/ladder.h"
#include "options/default_rules.h"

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

static size_t count_rungs(const option_values *options, const panel_size *size) {
    enum { SPARE_PERIODS = 4 };
    size_t count = 1;
    for (; options->automatic &&
           count - 1 <= smaller(2 * default_knots(size->periods), SCCE_MAX_KNOTS);
         count++) {
        option_values next = rung_of(options, count);
        if (columns(&next, size) + SPARE_PERIODS > model_fewest_periods(options, size))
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
    subject->fitted = steps->rungs[0];

    /* A test against a sieve that the data chose would not have its size. */
    subject->sieved = steps->rungs[smaller(1 + default_knots(size.periods), steps->count - 1)];
    return true;
}

static bool prepare(estimate *subject) {
    if (subject->options.automatic && subject->work->seen.part == WHOLE_SAMPLE)
        return prepare_ladder(subject);
    subject->fitted = add_regression(subject, &subject->options);
    return subject->fitted != NULL;
}

static scce_status update(estimate *subject) {
    ladder *steps = subject->state;
    if (!steps)
        return regression_update(subject->fitted, subject->work->weights);
    subject->choice = ladder_climb(steps, subject->work->weights, &subject->choices_lost);
    subject->fitted = steps->rungs[subject->choice];
    return subject->fitted->summary.status;
}

static void caption(const estimate *subject, const option_values *chosen, text *out) {
    if (option_used(chosen, OPTION_KNOTS))
        text_print(out, "spline, J = %zu%s", option_whole(chosen, OPTION_KNOTS),
                   subject->options.automatic ? " (auto)" : "");
    else if (option_used(chosen, OPTION_DEGREE))
        text_print(out, "Hermite, degree %zu", option_whole(chosen, OPTION_DEGREE));
    else
        text_put(out, subject->method->basis);
}

static void describe(const estimate *subject, const char *label, remarks *said) {
    const ladder *steps = subject->state;
    if (!steps)
        return;
    if (subject->choices_lost)
        REMARK(said, REMARK_WARNING,
               "%s could not try %zu of its %zu bases, which are not identified.", label,
               subject->choices_lost, steps->count);
    else if (steps->count == 1)
        REMARK(said, REMARK_WARNING, "%s is linear, since T is too small to try a spline.", label);
    remarks_add(
        said, REMARK_METHOD,
        "auto takes the smallest basis whose slopes agree with every larger one's. Only the "
        "bootstrap allows for that choice; other intervals can be too short.");
}

static const estimator_steps family = {.columns = columns,
                                       .cost = cost,
                                       .identify = identify,
                                       .identified = SHAPE_OPTIONS,
                                       .prepare = prepare,
                                       .update = update,
                                       .chosen = rung_of,
                                       .choices = count_rungs,
                                       .caption = caption,
                                       .describe = describe};

#define FAMILY builtin_declare, .steps = &family, .uses_averages = true
#define LINEAR                                                                                     \
    FAMILY, .options = LINEAR_OPTIONS, .basis = "linear",                                          \
            .removes = "the linear basis of the averages"
#define SIEVE                                                                                      \
    FAMILY, .options = LINEAR_OPTIONS | SHAPE_OPTIONS | OPTION_BIT(OPTION_SIEVE),                  \
            .removes = "the sieve of the averages"

const estimator scce_estimator = {"scce", "SCCE", SIEVE, .pooling = SCCE_POOLED};
const estimator ccep_estimator = {"ccep", "CCEP", LINEAR, .pooling = SCCE_POOLED};
const estimator ccemg_estimator = {"ccemg", "CCEMG", LINEAR, .pooling = SCCE_MEAN_GROUP};
const estimator sccemg_estimator = {"sccemg", "SCCEMG", SIEVE, .pooling = SCCE_MEAN_GROUP};
