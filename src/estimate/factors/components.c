#include "estimate/factors/components.h"

#include <math.h>

/* Rows of each variable that stay in cache while their cross-products are summed. */
enum { ROWS_AT_ONCE = 96 };

/* A component under this share of the squares is the eigenproblem's rounding. */
static const double least_component = 1e-14;

double components_doubles(size_t variables, size_t rows, size_t columns, size_t most) {
    return (double)(pair_count(variables) + variables + 1) * (double)triangle_size(columns) +
           2.0 * (double)variables * (double)rows * (double)column_stride(columns) +
           (double)(2 * variables + 6) * (double)rows * (double)column_stride(most);
}

static void make_data(component_data *data, arena *memory, size_t variables, size_t rows,
                      size_t columns) {
    data->values = ARENA_NEW(memory, double, variables *rows *column_stride(columns));
    data->crossed = ARENA_NEW(memory, double, pair_count(variables) * triangle_size(columns));
    for (size_t j = 0; j + 1 < variables; j++)
        data->reduced[j] = eigen_make_reflections(memory, columns);
    if (memory->failed)
        data->values = NULL;
}

void components_init(components *model, arena *memory, component_data *data, size_t variables,
                     size_t rows, size_t columns, size_t most) {
    if (!data->values)
        make_data(data, memory, variables, rows, columns);
    size_t stride = column_stride(columns), width = column_stride(most);
    *model = (components){
        .variables = variables,
        .rows = rows,
        .columns = columns,
        .stride = stride,
        .data = data,
        .values = data->values,
        .by_right = ARENA_NEW(memory, double, (variables + 1) * rows * width),
        .by_left = ARENA_NEW(memory, double, variables *width *stride),
        .by_both = ARENA_NEW(memory, double, variables *width *width),
        .stripped = ARENA_NEW(memory, double, variables *rows *stride),
        .left = {.q = ARENA_NEW(memory, double, rows *width), .rows = rows, .stride = width},
        .right = {
            .q = ARENA_NEW(memory, double, columns *width), .rows = columns, .stride = width}};
    eigen_init(&model->eigen, memory, columns, most);
    orthonormal_init(&model->space, memory, rows, most);
}

static size_t matrix_rows(const components *model) {
    return model->rows * model->stride / LANES;
}

/* out = the sum of weights[k] times arrays that lie `apart` from each other. */
static void weigh(double *out, const double *weights, size_t count, const double *first,
                  size_t apart, size_t length) {
    lanes spread[MOST_PAIRS];
    term terms[MOST_PAIRS];
    for (size_t k = 0; k < count; k++) {
        for (size_t lane = 0; lane < LANES; lane++)
            spread[k][lane] = weights[k];
        terms[k] = (term){spread[k], first + k * apart};
    }
    kernels_chosen()->combine(out, length / LANES, terms, 0, count);
}

static void scale_variable(components *model, size_t v, double factor) {
    double *values = components_matrix(model, v);
    weigh(values, &factor, 1, values, 0, model->rows * model->stride);
}

static void normalise(components *model, size_t v) {
    const double *values = components_matrix(model, v);
    double norm = sqrt(kernels_chosen()->dot(values, values, matrix_rows(model)));
    model->data->norms[v] = norm > 0 ? norm : 1;
    scale_variable(model, v, 1 / model->data->norms[v]);
}

/* y += sign X base. */
static void shift_outcome(components *model, double sign) {
    double weights[MOST_VARIABLES] = {1};
    size_t length = model->rows * model->stride;
    for (size_t v = 1; v < model->variables; v++)
        weights[v] = sign * model->data->base[v - 1];
    weigh(model->values, weights, model->variables, model->values, length, length);
}

static void find_inner(components *model, size_t a, size_t b) {
    model->data->inner[a][b] = model->data->inner[b][a] = kernels_chosen()->dot(
        components_matrix(model, a), components_matrix(model, b), matrix_rows(model));
}

static double *crossed_of(const components *model, size_t a, size_t b) {
    return model->data->crossed + pair_at(a, b) * triangle_size(model->columns);
}

/* A square takes half the work of a product, and Z_a'Z_b follows from three squares. */
static void cross_rows(components *model, size_t a, size_t b, size_t first) {
    size_t depth = smaller(ROWS_AT_ONCE, model->rows - first);
    const double *values = components_matrix(model, a) + first * model->stride;
    if (a != b) {
        kernels_chosen()->map(OP_ADD, model->stripped, values,
                              components_matrix(model, b) + first * model->stride,
                              depth * model->stride);
        values = model->stripped;
    }
    for (size_t i = 0; i < model->columns; i += LANES)
        kernels_chosen()->multiply(&(product){.rows = smaller(LANES, model->columns - i),
                                              .depth = depth,
                                              .groups = i / LANES + 1,
                                              .a = values + i,
                                              .a_row = 1,
                                              .a_depth = model->stride,
                                              .b = values,
                                              .b_depth = model->stride,
                                              .b_group = LANES,
                                              .c = crossed_of(model, a, b) + triangle_row(i),
                                              .c_row = i + LANES,
                                              .c_group = LANES,
                                              .subtract = true});
}

/* Starting from least squares keeps a large Xb from costing the cross-products their digits. */
bool components_prepare(components *model) {
    size_t variables = model->variables;
    slope_matrix moments;
    double right[SCCE_MAX_REGRESSORS] = {0};
    model->data->is_reduced = false;
    model->data->norms[0] = 1;
    for (size_t a = 1; a < variables; a++) {
        normalise(model, a);
        for (size_t b = 0; b <= a; b++) {
            find_inner(model, a, b);
            *(b ? &moments[a - 1][b - 1] : &right[a - 1]) = model->data->inner[a][b];
        }
    }
    if (!solver_solve_one(variables - 1, (const double(*)[SCCE_MAX_REGRESSORS])moments,
                          COMPONENT_NOISE, right, model->data->base)) {
        memset(model->data->base, 0, sizeof model->data->base);
        return false;
    }
    shift_outcome(model, -1);
    normalise(model, 0);
    for (size_t a = 0; a < variables; a++)
        find_inner(model, a, 0);
    memset(model->data->crossed, 0,
           pair_count(variables) * triangle_size(model->columns) * sizeof(double));
    for (size_t first = 0; first < model->rows; first += ROWS_AT_ONCE)
        for (size_t a = 0; a < variables; a++)
            for (size_t b = 0; b <= a; b++)
                cross_rows(model, a, b, first);
    return true;
}

/* A variable times right vectors, with rows padded(rank) apart. */
static void times_right(const components *model, size_t v, const column_set *right, double *out) {
    kernels_chosen()->multiply(&(product){.rows = model->rows,
                                          .depth = model->columns,
                                          .groups = blocks_for(right->rank),
                                          .a = components_matrix(model, v),
                                          .a_row = model->stride,
                                          .a_depth = 1,
                                          .b = right->q,
                                          .b_depth = right->stride,
                                          .b_group = LANES,
                                          .c = out,
                                          .c_row = padded(right->rank),
                                          .c_group = LANES});
}

/* The transposed left vectors times `width` columns, whose rows are `stride` apart. */
static void left_times(const column_set *left, const double *matrix, size_t stride, size_t width,
                       double *out) {
    kernels_chosen()->multiply(&(product){.rows = left->rank,
                                          .depth = left->rows,
                                          .groups = blocks_for(width),
                                          .a = left->q,
                                          .a_row = 1,
                                          .a_depth = left->stride,
                                          .b = matrix,
                                          .b_depth = stride,
                                          .b_group = LANES,
                                          .c = out,
                                          .c_row = padded(width),
                                          .c_group = LANES});
}

/* out = the variable less tall times by_left. */
static void subtract_product(const components *model, size_t v, const column_set *tall,
                             double *out) {
    kernels_chosen()->multiply(&(product){.rows = model->rows,
                                          .depth = tall->rank,
                                          .groups = blocks_for(model->columns),
                                          .a = tall->q,
                                          .a_row = tall->stride,
                                          .a_depth = 1,
                                          .b = model->by_left,
                                          .b_depth = padded(model->columns),
                                          .b_group = LANES,
                                          .c = out,
                                          .c_row = model->stride,
                                          .c_group = LANES,
                                          .subtract = true,
                                          .from = components_matrix(model, v)});
}

static void remove_right(components *model, size_t v, const column_set *right, double *out) {
    size_t width = padded(model->columns);
    times_right(model, v, right, model->by_right);
    for (size_t r = 0; r < right->rank; r++)
        for (size_t j = 0; j < width; j++)
            model->by_left[r * width + j] =
                j < model->columns ? right->q[j * right->stride + r] : 0;
    subtract_product(model, v,
                     &(column_set){model->by_right, model->rows, padded(right->rank), right->rank},
                     out);
}

static void reduce_regressors(components *model) {
    component_data *data = model->data;
    for (size_t j = 0; !data->is_reduced && j + 1 < model->variables; j++) {
        weigh(data->reduced[j].matrix, &(double){-1}, 1, crossed_of(model, j + 1, j + 1), 0,
              triangle_size(model->columns));
        kernels_chosen()->reduce(&data->reduced[j], model->eigen.scratch);
    }
    data->is_reduced = true;
}

bool components_second_start(components *model, size_t count, double *slopes) {
    const kernels *run = kernels_chosen();
    size_t size = model->variables - 1, length = model->rows * model->stride;
    slope_matrix moments;
    double right[SCCE_MAX_REGRESSORS];
    reduce_regressors(model);
    for (size_t j = 0; j < size; j++) {
        double *own = model->stripped + j * length;
        if (!eigen_solve_reduced(&model->eigen, &model->data->reduced[j], count))
            return false;
        remove_right(model, j + 1, &model->eigen.vectors, own);
        right[j] = model->data->norms[0] * run->dot(own, model->values, matrix_rows(model));
        for (size_t k = 0; k < size; k++)
            right[j] += model->data->base[k] *
                        run->dot(own, components_matrix(model, k + 1), matrix_rows(model));
        for (size_t k = 0; k <= j; k++)
            moments[j][k] = run->dot(own, model->stripped + k * length, matrix_rows(model));
    }
    bool solved = solver_solve_one(size, (const double(*)[SCCE_MAX_REGRESSORS])moments,
                                   COMPONENT_NOISE, right, slopes);
    for (size_t j = 0; j < size; j++)
        slopes[j] = (slopes[j] - model->data->base[j]) / model->data->norms[0];
    return solved;
}

static void find_weights(const components *model, const double *slopes, double *weights) {
    for (size_t v = 0; v < model->variables; v++)
        weights[v] = v ? -slopes[v - 1] : 1;
}

/* Fills `by_right` with each variable times the right vectors, and then with Y - Xb times them. */
static double *apply_right(components *model, const column_set *right, const double *weights) {
    size_t length = model->rows * padded(right->rank);
    double *combined = model->by_right + model->variables * length;
    for (size_t v = 0; v < model->variables; v++)
        times_right(model, v, right, model->by_right + v * length);
    weigh(combined, weights, model->variables, model->by_right, length, length);
    return combined;
}

static void find_scores(components *model, const double *weights, component_point *at) {
    size_t tall = model->rows * padded(model->eigen.vectors.rank);
    const double *combined = apply_right(model, &model->eigen.vectors, weights);
    for (size_t j = 1; j < model->variables; j++) {
        at->scores[j - 1] =
            -kernels_chosen()->dot(model->by_right + j * tall, combined, tall / LANES);
        for (size_t v = 0; v < model->variables; v++)
            at->scores[j - 1] += weights[v] * model->data->inner[j][v];
    }
}

/* After the scores, whose last product it scales into the left vectors. */
static void find_matrices(components *model, component_point *at) {
    const kernels *run = kernels_chosen();
    const eigenproblem *eigen = &model->eigen;
    size_t count = eigen->vectors.rank, width = padded(count), size = model->variables - 1;
    size_t tall = model->rows * width, wide = count * padded(model->columns), small = count * width;
    column_set left = {model->by_right + model->variables * tall, model->rows, width, count};
    const double *by_right = model->by_right + tall;
    for (size_t r = 0; r < count; r++) {
        double value = eigen->values[r];
        double scale = value > least_component * at->squares ? 1 / sqrt(value) : 0;
        for (size_t i = 0; i < model->rows; i++)
            left.q[i * width + r] *= scale;
    }
    for (size_t j = 0; j < size; j++) {
        double *by_left = model->by_left + j * wide, *by_both = model->by_both + j * small;
        left_times(&left, components_matrix(model, j + 1), model->stride, model->columns, by_left);
        left_times(&left, by_right + j * tall, width, count, by_both);
        for (size_t k = 0; k <= j; k++) {
            at->off_right[j][k] = model->data->inner[j + 1][k + 1] -
                                  run->dot(by_right + j * tall, by_right + k * tall, tall / LANES);
            at->off_both[j][k] = at->off_both[k][j] =
                at->off_right[j][k] - run->dot(by_left, model->by_left + k * wide, wide / LANES) +
                run->dot(by_both, model->by_both + k * small, small / LANES);
        }
    }
}

static bool evaluate(components *model, size_t count, bool with_matrices, bool follows,
                     component_point *at) {
    double weights[MOST_VARIABLES], products[MOST_PAIRS] = {0};
    size_t length = triangle_size(model->columns);
    find_weights(model, at->slopes, weights);
    at->squares = 0;
    for (size_t a = 0; a < model->variables; a++)
        for (size_t b = 0; b <= a; b++) {
            products[pair_at(a, b)] -= weights[a] * weights[b];
            products[pair_at(a, a)] += a == b ? 0 : weights[a] * weights[b];
            products[pair_at(b, b)] += a == b ? 0 : weights[a] * weights[b];
            at->squares += (a == b ? 1 : 2) * weights[a] * weights[b] * model->data->inner[a][b];
        }
    weigh(model->eigen.matrix, products, pair_count(model->variables), model->data->crossed, length,
          length);
    if (!(at->squares < 1e100) || !eigen_solve_noisy(&model->eigen, count, follows))
        return false;
    at->loss = at->squares;
    for (size_t r = 0; r < count; r++)
        at->loss -= model->eigen.values[r];
    find_scores(model, weights, at);
    if (with_matrices)
        find_matrices(model, at);
    return true;
}

bool components_evaluate(components *model, size_t count, bool with_matrices, component_point *at) {
    return evaluate(model, count, with_matrices, false, at);
}

bool components_follow(components *model, size_t count, bool with_matrices, component_point *at) {
    return evaluate(model, count, with_matrices, true, at);
}

void components_keep(components *model) {
    const column_set *found = &model->eigen.vectors;
    memcpy(model->right.q, found->q, found->rows * found->stride * sizeof(double));
    model->right.rank = found->rank;
}

static void find_left(components *model, const double *slopes) {
    double weights[MOST_VARIABLES];
    size_t count = model->right.rank;
    column_set *left = &model->left;
    find_weights(model, slopes, weights);
    const double *combined = apply_right(model, &model->right, weights);
    for (int attempt = 0; attempt < 2; attempt++) {
        for (size_t i = 0; i < model->rows; i++)
            memcpy(left->q + i * left->stride, combined + i * padded(count),
                   count * sizeof(double));
        left->rank = 0;
        if (attempt)
            orthonormal_reveal(&model->space, left, count, sqrt(least_component));
        else if (orthonormal_extend(&model->space, left, count, sqrt(least_component)))
            return;
    }
}

void components_loadings(const components *model, bool of_rows, double *out) {
    size_t count = model->right.rank, width = padded(count), rank = model->left.rank;
    const double *combined = model->by_right + model->variables * model->rows * width;
    for (size_t i = 0; of_rows && i < model->rows; i++)
        for (size_t r = 0; r < count; r++)
            out[i * count + r] = model->data->norms[0] * combined[i * width + r];
    if (of_rows)
        return;
    left_times(&model->left, combined, width, count, model->by_both);
    memset(out, 0, model->columns * rank * sizeof *out);
    for (size_t i = 0; i < model->columns; i++)
        for (size_t r = 0; r < rank; r++)
            for (size_t s = 0; s < count; s++)
                out[i * rank + r] += model->data->norms[0] * model->by_both[r * width + s] *
                                     model->right.q[i * model->right.stride + s];
}

void components_remove(components *model, const double *slopes, bool of_rows) {
    find_left(model, slopes);

    /* A copy takes the variables' place, so that the loss can still be evaluated afterwards. */
    double *original = model->values;
    model->values = memcpy(model->stripped, original,
                           model->variables * model->rows * model->stride * sizeof(double));
    scale_variable(model, 0, model->data->norms[0]);
    shift_outcome(model, 1);
    for (size_t v = 0; v < model->variables; v++) {
        double *values = components_matrix(model, v);
        if (v)
            scale_variable(model, v, model->data->norms[v]);
        if (!of_rows) {
            remove_right(model, v, &model->right, values);
            continue;
        }
        left_times(&model->left, values, model->stride, model->columns, model->by_left);
        subtract_product(model, v, &model->left, values);
    }
    model->values = original;
}
