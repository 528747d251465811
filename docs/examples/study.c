/* Runs the config on standard input on three threads, and prints the CSV of `scce table`. */
#include <pthread.h>
#include <scce/study.h>
#include <stdio.h>

enum { THREADS = 3 };

static void *work(void *study) {
    scce_worker *worker = scce_worker_create(study);
    scce_packet task = {0}, result = {0};
    while (!scce_study_deal(study, &task) && task.length &&
           !scce_worker_run(worker, &task, &result) && !scce_study_enter(study, &result)) {
        scce_packet_free(&task);
        scce_packet_free(&result);
    }
    if (task.length)
        fprintf(stderr, "a task failed: %s\n", scce_worker_error(worker));
    scce_packet_free(&task);
    scce_packet_free(&result);
    scce_worker_free(worker);
    return NULL;
}

int main(void) {
    static char config[1 << 20];
    config[fread(config, 1, sizeof config - 1, stdin)] = '\0';

    scce_study *study;
    const char *csv = NULL;
    if (scce_study_create(&study, config, &(scce_study_options){.workers = THREADS}) == SCCE_OK) {
        pthread_t threads[THREADS];
        int started = 0;
        while (started < THREADS && pthread_create(&threads[started], NULL, work, study) == 0)
            started++;
        while (started > 0)
            pthread_join(threads[--started], NULL);
        csv = scce_study_progress(study) == 1 ? scce_study_report(study, "csv") : NULL;
    }
    if (csv)
        fputs(csv, stdout);
    else
        fprintf(stderr, "%s\n", scce_study_error(study));
    scce_study_free(study);
    return !csv;
}
