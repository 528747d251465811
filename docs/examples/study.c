/* Runs the config on standard input on three threads, and prints the CSV of `scce table`. */
#include <scce/study.h>
#include <stdio.h>

static scce_status complete(scce_study *study) {
    scce_run *run;
    scce_status status = scce_run_start(&run, study, &(scce_run_options){.workers = 3});
    if (status != SCCE_OK)
        return status;
    while (scce_run_wait(run, 10))
        fprintf(stderr, "%s\n", scce_run_progress(run));
    for (const char *warning; (warning = scce_run_warning(run));)
        fprintf(stderr, "warning: %s\n", warning);
    return scce_run_finish(run);
}

int main(void) {
    static char config[1 << 20];
    config[fread(config, 1, sizeof config - 1, stdin)] = '\0';

    scce_study *study;
    const char *csv = NULL;
    if (scce_study_create(&study, config, NULL) == SCCE_OK && complete(study) == SCCE_OK)
        csv = scce_study_report(study, "csv");
    if (csv)
        fputs(csv, stdout);
    else
        fprintf(stderr, "%s\n", scce_study_error(study));
    scce_study_free(study);
    return !csv;
}
