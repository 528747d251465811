#include "estimate/factors/gapped_start.h"

#include "estimate/factors/components.h"

/* Of a start's factors. Principal components are zero on some periods where no unit links those to
 * the others, and no descent would leave that saddle. */
static const double jitter = 1e-3;

/* The cross-products of a matrix's shorter side. */
static void cross(const gapped *model, eigenproblem *eigen, const double *matrix) {
    size_t size = eigen->size, stride = model->stride;
    bool of_periods = size == model->periods.count;
    memset(eigen->matrix, 0, triangle_size(size) * sizeof(double));
    for (size_t i = 0; of_periods && i < size; i += LANES)
        kernels_chosen()->multiply(&(product){.rows = smaller(LANES, size - i),
                                              .depth = model->units.count,
                                              .groups = i / LANES + 1,
                                              .a = matrix + i,
                                              .a_row = 1,
                                              .a_depth = stride,
                                              .b = matrix,
                                              .b_depth = stride,
                                              .b_group = LANES,
                                              .c = eigen->matrix + triangle_row(i),
                                              .c_row = i + LANES,
                                              .c_group = LANES});
    for (size_t i = 0; !of_periods && i < size; i++)
        for (size_t j = 0; j < smaller(padded(i + 1), size); j++)
            eigen->matrix[triangle_row(i) + j] =
                gapped_dot(matrix + i * stride, matrix + j * stride, stride);
}

/* Sets the factors to the leading components of a matrix, whose gaps count as zeros. */
static bool take_components(gapped *model, eigenproblem *eigen, size_t count, const double *matrix,
                            size_t start) {
    const column_set *found = &eigen->vectors;
    size_t periods = model->periods.count, first = model->job->known;
    gapped_set_count(model, count);
    if (!count)
        return true;
    cross(model, eigen, matrix);
    if (!eigen_solve(eigen, count))
        return false;
    stream source;
    stream_seed(&source, hash_word(hash_text((hash){0, 0}, "factors"), start));
    for (size_t r = 0; r < count; r++) {
        double *own = model->across;
        for (size_t t = 0; t < periods; t++)
            own[t] = found->rows == periods ? found->q[t * found->stride + r] : 0;
        for (size_t i = 0; found->rows < periods && i < found->rows; i++)
            for (size_t t = 0; t < periods; t++)
                own[t] += found->q[i * found->stride + r] * matrix[i * model->stride + t];
        series_orthonormalise(own, periods, 0);

        /* An eigenvector's sign would depend on the order of the units. */
        double sum = 0, *series = model->series + first + r;
        for (size_t t = 0; t < periods; t++) {
            series[t * model->width] =
                jitter * (stream_uniform(&source) - 0.5) / sqrt((double)periods);
            sum += series[t * model->width] * own[t];
        }
        for (size_t t = 0; t < periods; t++)
            series[t * model->width] += sum < 0 ? -own[t] : own[t];
    }
    return true;
}

bool gapped_start_stripped(gapped *model, eigenproblem *eigen, size_t count) {
    double *slopes = model->slopes;
    size_t size = model->variables - 1, cells = gapped_cells(model);
    slope_matrix moments;
    double right[SCCE_MAX_REGRESSORS] = {0}, *loadings = model->by_unit[0];
    for (size_t j = 0; j < size; j++) {
        const double *values = gapped_matrix(model, model->values, j + 1);
        double *stripped = gapped_matrix(model, model->rests, j);
        if (!take_components(model, eigen, count, values, START_STRIPPED))
            return false;
        gapped_times_series(model, values, model->series, loadings);
        gapped_outer(model, values, loadings, model->series, stripped);
        kernels_chosen()->map(OP_MULTIPLY, stripped, stripped, model->observed, cells);
        right[j] = model->norms[0] * gapped_dot(stripped, model->values, cells);
        for (size_t k = 0; k < size; k++)
            right[j] += model->base[k] *
                        gapped_dot(stripped, gapped_matrix(model, model->values, k + 1), cells);
        for (size_t k = 0; k <= j; k++)
            moments[j][k] = gapped_dot(stripped, gapped_matrix(model, model->rests, k), cells);
    }
    bool solved = solver_solve_one(size, (const double(*)[SCCE_MAX_REGRESSORS])moments,
                                   COMPONENT_NOISE, right, slopes);
    for (size_t j = 0; j < size; j++)
        slopes[j] = (slopes[j] - model->base[j]) / model->norms[0];
    return solved;
}

bool gapped_start_factors(gapped *model, eigenproblem *eigen, size_t count, size_t start) {
    gapped_residual(model, model->values, gapped_cells(model), model->errors);
    return take_components(model, eigen, count, model->errors, start);
}
