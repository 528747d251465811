/* SCCE on a made-up panel. Build with: cc fit.c $(pkg-config --cflags --libs scce) */
#include <scce/scce.h>
#include <stdio.h>
#include <stdlib.h>

enum { UNITS = 50, PERIODS = 40, ROWS = UNITS * PERIODS };

static double noise(void) {
    return (double)rand() / RAND_MAX - 0.5;
}

int main(void) {
    static size_t unit[ROWS];
    static int64_t time[ROWS];
    static double y[ROWS], x[ROWS];
    for (size_t row = 0; row < ROWS; row++) {
        unit[row] = row / PERIODS;
        time[row] = 1980 + (int64_t)(row % PERIODS);
        double factor = (double)(time[row] - 2000) / 10, loading = (double)(unit[row] % 5);
        x[row] = loading * factor + noise();
        y[row] = 2 * x[row] + loading * factor * factor + noise();
    }

    const double *regressors[] = {x};
    scce_model model = {.basis = SCCE_SPLINE, .knots = scce_default_knots(PERIODS)};
    scce_panel *panel = NULL;
    scce_fit *fit = NULL;
    scce_intervals found;
    scce_status status = scce_panel_create(&panel, ROWS, unit, time, y, 1, regressors);
    if (!status)
        status = scce_fit_create(&fit, panel, &model);
    if (!status)
        status = scce_fit_intervals(fit, &(scce_inference){.method = SCCE_CLUSTER}, &found);
    if (!status)
        printf("slope %.3f, 95%% interval %.3f to %.3f\n", scce_fit_summary(fit)->slopes[0],
               found.low[0], found.high[0]);
    else
        fprintf(stderr, "%s\n", scce_status_text(status));
    scce_fit_free(fit);
    scce_panel_free(panel);
    return status ? EXIT_FAILURE : EXIT_SUCCESS;
}
