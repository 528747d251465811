/* study.h for R. Settings are named texts, of which any may be absent. R is called only on its own
 * thread, and in forks of that. */
#include "glue.h"
#include "libscce/stored.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

static const char *text_of(SEXP settings, const char *name) {
    for (R_xlen_t k = 0; k < XLENGTH(settings); k++)
        if (!strcmp(name_at(settings, k), name))
            return CHAR(STRING_ELT(settings, k));
    return NULL;
}

static uint64_t count_of(SEXP settings, const char *name) {
    const char *digits = text_of(settings, name);
    return digits ? strtoull(digits, NULL, 10) : 0;
}

static void call_with_text(SEXP function, const char *words) {
    SEXP argument = PROTECT(Rf_ScalarString(as_text(words)));
    Rf_eval(PROTECT(Rf_lang2(function, argument)), R_BaseEnv);
    UNPROTECT(2);
}

/* Raises the study's error unless it was done. */
static void require(const scce_study *study, int done) {
    if (done)
        return;
    SEXP package = PROTECT(R_FindNamespace(PROTECT(Rf_mkString("scce"))));
    call_with_text(Rf_findFun(Rf_install("fail_in_full"), package), scce_study_error(study));
    UNPROTECT(2);
}

static void free_study(SEXP holder) {
    scce_study_free(R_ExternalPtrAddr(holder));
    R_ClearExternalPtr(holder);
}

SEXP study_close(SEXP study) {
    free_study(study);
    return R_NilValue;
}

/* It comes before its study, so that no jump can lose that. */
static SEXP create_holder(void) {
    SEXP holder = PROTECT(R_MakeExternalPtr(NULL, R_NilValue, R_NilValue));
    R_RegisterCFinalizer(holder, free_study);
    UNPROTECT(1);
    return holder;
}

static scce_study *hold(SEXP holder, scce_study *study, scce_status status) {
    R_SetExternalPtrAddr(holder, study);
    require(study, !status);
    return study;
}

static scce_study *create(SEXP holder, SEXP settings, const scce_interpreter *caller) {
    uint64_t seed = count_of(settings, "seed");
    scce_study_options options = {.name = text_of(settings, "path"),
                                  .replications = count_of(settings, "replications"),
                                  .seed = text_of(settings, "seed") ? &seed : NULL,
                                  .caller = caller,
                                  .only_draws = !caller};
    scce_study *study;
    scce_status status = scce_study_create(&study, text_of(settings, "text"), &options);
    return hold(holder, study, status);
}

/* And frees the study. */
static SEXP pack(SEXP holder) {
    scce_study *study = R_ExternalPtrAddr(holder);
    size_t length = scce_study_pack(study, NULL);
    require(study, length > 0);
    SEXP words = PROTECT(Rf_allocVector(RAWSXP, (R_xlen_t)(length * sizeof(uint64_t))));
    require(study, scce_study_pack(study, (uint64_t *)RAW(words)) > 0);
    free_study(holder);
    UNPROTECT(1);
    return words;
}

enum { SERVE, SHOW, WARN };

typedef struct {
    SEXP calls;
    size_t function;
    const char *script;
    const int *descriptors;
} service;

static void vanish(SEXP unused) {
    (void)unused;
    signal(SIGQUIT, SIG_DFL);
    raise(SIGQUIT);
}

/* If the function calls quit(), R must not get to deleting the session's temporary folder. */
static void serve_in_r(void *context) {
    const service *asked = context;
    R_RegisterCFinalizerEx(PROTECT(R_MakeExternalPtr(NULL, R_NilValue, R_NilValue)), vanish, TRUE);
    SEXP number = PROTECT(Rf_ScalarInteger((int)asked->function + 1));
    SEXP script = PROTECT(Rf_mkString(asked->script)), ends = PROTECT(Rf_allocVector(INTSXP, 4));
    memcpy(INTEGER(ends), asked->descriptors, 4 * sizeof(int));
    Rf_eval(PROTECT(Rf_lang4(VECTOR_ELT(asked->calls, SERVE), number, script, ends)), R_BaseEnv);
    UNPROTECT(5);
}

/* At the top level, where none of the caller's handlers can see it. */
static void serve(void *calls, size_t function, const char *script, const int *descriptors) {
    R_ToplevelExec(serve_in_r, &(service){calls, function, script, descriptors});
}

typedef struct {
    SEXP calls;
    scce_run *run;
    scce_status status;
} running;

static SEXP follow(void *context) {
    const running *work = context;
    for (int goes_on = 1; goes_on;) {
        R_CheckUserInterrupt();
        call_with_text(VECTOR_ELT(work->calls, SHOW), scce_run_progress(work->run));
        goes_on = scce_run_wait(work->run, 0.05);
        for (const char *words; (words = scce_run_warning(work->run));)
            call_with_text(VECTOR_ELT(work->calls, WARN), words);
    }
    return R_NilValue;
}

static void finish(void *context) {
    running *work = context;
    work->status = scce_run_finish(work->run);
}

/* `versions` is named by the functions. `calls` has the three above. Gives the packed study. */
SEXP study_run(SEXP settings, SEXP versions, SEXP calls) {
    size_t count = (size_t)XLENGTH(versions);
    const char **texts = (const char **)R_alloc(2 * count + 1, sizeof *texts);
    for (size_t k = 0; k < count; k++) {
        texts[k] = name_at(versions, (R_xlen_t)k);
        texts[count + k] = CHAR(STRING_ELT(versions, (R_xlen_t)k));
    }
    const scce_interpreter caller = {.is_r = 1,
                                     .program = text_of(settings, "program"),
                                     .function_count = count,
                                     .names = texts,
                                     .versions = texts + count,
                                     .serve = serve,
                                     .context = calls};
    const scce_run_options options = {count_of(settings, "workers"), text_of(settings, "journal"),
                                      text_of(settings, "replay")};
    SEXP holder = PROTECT(create_holder());
    scce_study *study = create(holder, settings, &caller);
    running work = {.calls = calls};
    require(study, !scce_run_start(&work.run, study, &options));
    R_ExecWithCleanup(follow, &work, finish, &work);
    require(study, !work.status);
    SEXP words = pack(holder);
    UNPROTECT(1);
    return words;
}

SEXP study_read(SEXP path) {
    SEXP holder = PROTECT(create_holder());
    scce_study *study;
    scce_status status = scce_packages_read(&study, Rf_translateChar(Rf_asChar(path)));
    hold(holder, study, status);
    SEXP words = pack(holder);
    UNPROTECT(1);
    return words;
}

SEXP study_open(SEXP words, SEXP name) {
    SEXP holder = PROTECT(create_holder());
    scce_study *study;
    scce_status status =
        scce_study_unpack(&study, (const uint64_t *)RAW(words),
                          (size_t)XLENGTH(words) / sizeof(uint64_t), CHAR(Rf_asChar(name)));
    hold(holder, study, status);
    UNPROTECT(1);
    return holder;
}

SEXP study_for_drawing(SEXP settings) {
    SEXP holder = PROTECT(create_holder());
    create(holder, settings, NULL);
    UNPROTECT(1);
    return holder;
}

SEXP study_show(SEXP study, SEXP name, SEXP setting) {
    scce_study *own = R_ExternalPtrAddr(study);
    require(own, !scce_study_show(own, CHAR(Rf_asChar(name)), CHAR(Rf_asChar(setting))));
    return R_NilValue;
}

SEXP study_report(SEXP study, SEXP format) {
    const char *report = scce_study_report(R_ExternalPtrAddr(study), CHAR(Rf_asChar(format)));
    require(R_ExternalPtrAddr(study), report != NULL);
    return Rf_ScalarString(as_text(report));
}

/* With the types of a results file. */
static SEXP copy_column(const scce_table *table, size_t column) {
    size_t rows = scce_table_rows(table);
    const char *const *texts = scce_table_texts(table, column);
    SEXP values = PROTECT(Rf_allocVector(texts ? STRSXP : REALSXP, (R_xlen_t)rows));
    for (size_t row = 0; texts && row < rows; row++)
        SET_STRING_ELT(values, (R_xlen_t)row, as_text(texts[row] ? texts[row] : ""));
    if (!texts)
        copy_numbers(REAL(values), scce_table_numbers(table, column), rows);
    if (scce_table_is_whole(table, column))
        values = Rf_coerceVector(values, INTSXP);
    UNPROTECT(1);
    return values;
}

static SEXP copy_table(void *table) {
    R_xlen_t count = (R_xlen_t)scce_table_columns(table);
    SEXP list = PROTECT(Rf_allocVector(VECSXP, count));
    SEXP names = PROTECT(Rf_allocVector(STRSXP, count));
    for (R_xlen_t k = 0; k < count; k++) {
        SET_STRING_ELT(names, k, as_text(scce_table_name(table, (size_t)k)));
        SET_VECTOR_ELT(list, k, copy_column(table, (size_t)k));
    }
    Rf_setAttrib(list, R_NamesSymbol, names);
    UNPROTECT(2);
    return list;
}

static void free_table(void *table) {
    scce_table_free(table);
}

static SEXP take_table(const scce_study *study, scce_table *table) {
    require(study, table != NULL);
    return R_ExecWithCleanup(copy_table, table, free_table, table);
}

SEXP study_table(SEXP study, SEXP name) {
    scce_study *own = R_ExternalPtrAddr(study);
    return take_table(own, scce_study_table(own, CHAR(Rf_asChar(name))));
}

/* And their numbering. */
SEXP study_values(SEXP study) {
    scce_study *own = R_ExternalPtrAddr(study);
    uint64_t numbering[3];
    SEXP both = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"values", "numbering", ""}));
    SET_VECTOR_ELT(both, 0, Rf_allocVector(REALSXP, (R_xlen_t)scce_study_values(own, NULL)));
    SET_VECTOR_ELT(both, 1, Rf_allocVector(REALSXP, 3));
    scce_study_values(own, REAL(VECTOR_ELT(both, 0)));
    scce_study_numbering(own, numbering);
    for (size_t k = 0; k < 3; k++)
        REAL(VECTOR_ELT(both, 1))[k] = (double)numbering[k];
    UNPROTECT(1);
    return both;
}

/* The panel's columns, and the scope of each of the variables. */
SEXP study_draw(SEXP study, SEXP settings, SEXP variables) {
    scce_study *own = R_ExternalPtrAddr(study);
    const scce_panel_request request = {text_of(settings, "experiment"),
                                        text_of(settings, "variant"),
                                        count_of(settings, "N"),
                                        count_of(settings, "T"),
                                        count_of(settings, "replication"),
                                        text_of(settings, "variables"),
                                        count_of(settings, "keeps_gaps") != 0};
    SEXP both = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"columns", "scopes", ""}));
    SET_VECTOR_ELT(both, 0, take_table(own, scce_study_draw(own, &request)));
    SET_VECTOR_ELT(both, 1, Rf_allocVector(INTSXP, XLENGTH(variables)));
    int *scopes = INTEGER(VECTOR_ELT(both, 1));
    for (R_xlen_t k = 0; k < XLENGTH(variables); k++)
        scopes[k] = scce_study_scope(own, &request, CHAR(STRING_ELT(variables, k)));
    UNPROTECT(1);
    return both;
}
