/* Calls every function of analysis.h as release 1.1.0 has it, and prints what each gives. */
#include <math.h>
#include <scce/analysis.h>
#include <stdio.h>
#include <string.h>

enum { UNITS = 14, PERIODS = 30, ROWS = UNITS * PERIODS };

#define SHOW(value) printf("%s %.17g\n", #value, (double)(value))

static double noise(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (double)(state >> 11) / 0x1p52 - 1;
}

static scce_table *make_table(void) {
    static char names[UNITS][16];
    static const char *firm[ROWS];
    static double year[ROWS], x[ROWS], y[ROWS];
    for (int row = 0; row < ROWS; row++) {
        int unit = row / PERIODS, t = row % PERIODS;
        double factor = sin((double)t * t) * (1 + unit % 4);
        snprintf(names[unit], sizeof names[unit], "firm %d", unit);
        firm[row] = names[unit];
        year[row] = 1990 + t;
        x[row] = factor + noise();
        y[row] = x[row] + factor * factor / 4 + noise();
    }
    scce_table *data = scce_table_create("firms", ROWS);
    SHOW(scce_table_add_texts(data, "firm", firm));
    SHOW(scce_table_add_numbers(data, "year", year));
    SHOW(scce_table_add_numbers(data, "x", x));
    SHOW(scce_table_add_numbers(data, "y", y));
    SHOW(scce_table_add_name(data, "unused"));
    SHOW(scce_table_columns(data));
    SHOW(scce_table_find(data, "y"));
    return data;
}

/* Each line names its place, since a later release may add columns. */
static void show_table(const char *label, const char *name, const scce_table *table) {
    for (size_t k = 0; k < scce_table_columns(table); k++) {
        const double *numbers = scce_table_numbers(table, k);
        const char *const *texts = scce_table_texts(table, k);
        for (size_t row = 0; row < scce_table_rows(table); row++)
            printf("%s/%s/%s/%zu/%s %.17g\n", label, name, scce_table_name(table, k), row,
                   texts && texts[row] ? texts[row] : "", numbers ? numbers[row] : 0);
    }
}

static void show_analysis(const char *label, const scce_table *data, const scce_spec *spec) {
    static const char *const names[] = {"estimates", "covariances", "averages", "unit_roots",
                                        "residuals", "unit_slopes", "sample"};
    scce_analysis *analysis;
    SHOW(scce_analyse(&analysis, data, spec));
    SHOW(*scce_analysis_error(analysis) != 0);
    SHOW(scce_analysis_table(analysis, "messages") != NULL);
    const char *report = scce_analysis_report(analysis, "json");
    SHOW(report && strstr(report, "\"estimates\""));
    for (size_t k = 0; report && k < sizeof names / sizeof *names; k++)
        show_table(label, names[k], scce_analysis_table(analysis, names[k]));
    scce_analysis_free(analysis);
}

static int should_stop(void *answer) {
    return *(int *)answer;
}

int main(void) {
    static const char *const settings[][2] = {
        {"unit", "firm"},
        {"time", "year"},
        {"y", "y"},
        {"x", "x"},
        {"knots", "auto"},
        {"factors", "2"},
        {"se", "two_way"},
        {"estimators", "scce, sccemg, ccep, ccemg, fe, mg, ols, twfe, ife, gfe"}};
    scce_table *data = make_table();
    scce_spec *spec = scce_spec_create();
    int stop = 0;
    scce_spec_watch(spec, should_stop, &stop);
    show_analysis("unset", data, spec);
    for (size_t k = 0; scce_spec_name(k); k++)
        printf("name/%s 0\n", scce_spec_name(k));
    for (size_t k = 0; k < sizeof settings / sizeof *settings; k++)
        SHOW(scce_spec_set(spec, settings[k][0], settings[k][1]));
    SHOW(scce_spec_set(spec, "level", "high"));
    SHOW(*scce_spec_error(spec) != 0);
    SHOW(scce_spec_may_use(spec, "x") != 0);
    SHOW(scce_spec_may_use(spec, "unused") != 0);
    show_analysis("static", data, spec);
    SHOW(scce_spec_set(spec, "x", "L.y, x"));
    SHOW(scce_spec_set(spec, "estimators", "ccep, fe"));
    SHOW(scce_spec_set(spec, "average_lags", "1"));
    SHOW(scce_spec_set(spec, "jackknife", "true"));
    show_analysis("dynamic", data, spec);
    scce_spec_free(spec);
    scce_table_free(data);
    return 0;
}
