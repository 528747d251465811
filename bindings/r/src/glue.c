/* Fits and results files for R, and the list of all calls. */
#include "glue.h"

#include "libscce/damage.h"

#include <R_ext/Rdynload.h>
#include <setjmp.h>
#include <string.h>

/* Any call into R may jump, so what is held here is freed by a cleanup that R runs. */
typedef struct {
    SEXP options, columns, convert, rows;
    int diagnoses;
    SEXP interruption;
    jmp_buf back;
    scce_spec *spec;
    scce_table *table;
    scce_analysis *analysis;
} job;

static size_t count_names(const char *(*name_of)(size_t)) {
    size_t count = 0;
    while (name_of(count))
        count++;
    return count;
}

static scce_status add_column(job *work, const char *name, SEXP values, SEXP levels) {
    R_xlen_t rows = (R_xlen_t)scce_table_rows(work->table);
    if ((!Rf_isReal(values) && !Rf_isString(values)) || XLENGTH(values) != rows)
        Rf_error("column '%s' does not have one number or text for each row", name);
    if (Rf_isReal(values))
        return scce_table_add_numbers(work->table, name, REAL(values));
    scce_status status = scce_table_add_texts(work->table, name, texts_of(values));
    return status || !rows || !Rf_isString(levels)
               ? status
               : scce_table_set_levels(work->table, texts_of(levels), (size_t)XLENGTH(levels));
}

static void fill_table(job *work) {
    work->table = scce_table_create("data", (size_t)Rf_asReal(work->rows));
    require_memory(work->table != NULL);
    for (R_xlen_t k = 0; k < XLENGTH(work->columns); k++) {
        const char *name = name_at(work->columns, k);
        if (!scce_spec_may_use(work->spec, name)) {
            require_memory(!scce_table_add_name(work->table, name));
            continue;
        }
        SEXP quoted = PROTECT(Rf_lang2(Rf_install("quote"), VECTOR_ELT(work->columns, k)));
        SEXP call = PROTECT(Rf_lang2(work->convert, quoted));
        SEXP levels =
            PROTECT(Rf_getAttrib(VECTOR_ELT(work->columns, k), Rf_install("scce_levels")));
        require_memory(!add_column(work, name, PROTECT(Rf_eval(call, R_BaseEnv)), levels));
        UNPROTECT(4);
    }
}

static SEXP check_interrupt(void *unused) {
    (void)unused;
    R_CheckUserInterrupt();
    return R_NilValue;
}

static void catch_jump(void *context, Rboolean jumped) {
    if (jumped)
        longjmp(((job *)context)->back, 1);
}

/* Holds R's jump back until libscce has returned. */
static int should_stop(void *context) {
    job *work = context;
    if (setjmp(work->back))
        return 1;
    R_UnwindProtect(check_interrupt, NULL, catch_jump, work, work->interruption);
    return 0;
}

static SEXP read_table(job *work, const char *name) {
    const scce_table *table = scce_analysis_table(work->analysis, name);
    require_memory(table != NULL);
    size_t rows = scce_table_rows(table), count = scce_table_columns(table);
    SEXP list = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)count));
    SEXP names = PROTECT(Rf_allocVector(STRSXP, (R_xlen_t)count));
    for (size_t k = 0; k < count; k++) {
        const double *numbers = scce_table_numbers(table, k);
        const char *const *texts = scce_table_texts(table, k);
        SET_STRING_ELT(names, (R_xlen_t)k, as_text(scce_table_name(table, k)));

        /* The caller has its units and times. */
        if (texts && (!strcmp(name, "residuals") || !strcmp(name, "fitted")))
            continue;
        SEXP column = Rf_allocVector(texts ? STRSXP : REALSXP, (R_xlen_t)rows);
        SET_VECTOR_ELT(list, (R_xlen_t)k, column);
        if (!texts)
            copy_numbers(REAL(column), numbers, rows);
        for (size_t row = 0; texts && row < rows; row++)
            SET_STRING_ELT(column, (R_xlen_t)row, as_text(texts[row]));
    }
    Rf_setAttrib(list, R_NamesSymbol, names);
    UNPROTECT(2);
    return list;
}

enum { ERROR, FIRST_REPORT, FIRST_TABLE = FIRST_REPORT + 2 };

static const char *diagnosis_table_name(size_t index) {
    return index == 0 ? "diagnostics" : index == 1 ? "messages" : NULL;
}

/* Every part is NULL so far. */
static SEXP create_findings(const char *(*table_name)(size_t)) {
    size_t tables = count_names(table_name);
    const char **parts = (const char **)R_alloc(FIRST_TABLE + tables + 1, sizeof *parts);
    parts[ERROR] = "error";
    parts[FIRST_REPORT] = "text";
    parts[FIRST_REPORT + 1] = "latex";
    for (size_t k = 0; k <= tables; k++)
        parts[FIRST_TABLE + k] = k < tables ? table_name(k) : "";
    return Rf_mkNamed(VECSXP, parts);
}

static SEXP run(void *context) {
    job *work = context;
    work->interruption = PROTECT(R_MakeUnwindCont());
    SEXP found =
        PROTECT(create_findings(work->diagnoses ? diagnosis_table_name : scce_analysis_table_name));
    work->spec = scce_spec_create();
    require_memory(work->spec != NULL);
    for (R_xlen_t k = 0; k < XLENGTH(work->options); k++)
        if (scce_spec_set(work->spec, name_at(work->options, k),
                          CHAR(STRING_ELT(work->options, k)))) {
            SET_VECTOR_ELT(found, ERROR, Rf_ScalarString(as_text(scce_spec_error(work->spec))));
            UNPROTECT(2);
            return found;
        }
    fill_table(work);
    scce_spec_watch(work->spec, should_stop, work);
    scce_status status =
        (work->diagnoses ? scce_diagnose : scce_analyse)(&work->analysis, work->table, work->spec);
    if (status == SCCE_INTERRUPTED)
        R_ContinueUnwind(work->interruption);
    if (status)
        SET_VECTOR_ELT(found, ERROR, Rf_ScalarString(as_text(scce_analysis_error(work->analysis))));
    for (R_xlen_t k = FIRST_TABLE; k < XLENGTH(found); k++)
        if (!status || !strcmp(name_at(found, k), "messages"))
            SET_VECTOR_ELT(found, k, read_table(work, name_at(found, k)));
    for (R_xlen_t k = FIRST_REPORT; !status && k < FIRST_TABLE; k++) {
        const char *report = scce_analysis_report(work->analysis, name_at(found, k));
        SET_VECTOR_ELT(found, k, Rf_ScalarString(as_text(report)));
    }
    UNPROTECT(2);
    return found;
}

static void release(void *context) {
    job *work = context;
    scce_analysis_free(work->analysis);
    scce_table_free(work->table);
    scce_spec_free(work->spec);
}

/* `options` is a named character vector and `columns` a named list. `convert` makes doubles or
 * texts of the columns that are needed. */
static SEXP analyse(SEXP options, SEXP columns, SEXP convert, SEXP rows, SEXP diagnoses) {
    job work = {.options = options,
                .columns = columns,
                .convert = convert,
                .rows = rows,
                .diagnoses = Rf_asLogical(diagnoses)};
    return R_ExecWithCleanup(run, &work, release, &work);
}

/* Whether the option can have the value. */
static SEXP accepts(SEXP option, SEXP value) {
    const char *name = CHAR(Rf_asChar(option)), *typed = CHAR(Rf_asChar(value));
    scce_spec *spec = scce_spec_create();
    require_memory(spec != NULL);
    scce_status status = scce_spec_set(spec, name, typed);
    scce_spec_free(spec);
    return Rf_ScalarLogical(status == SCCE_OK);
}

static SEXP list_names(const char *(*name_of)(size_t)) {
    size_t count = count_names(name_of);
    SEXP names = PROTECT(Rf_allocVector(STRSXP, (R_xlen_t)count));
    for (size_t k = 0; k < count; k++)
        SET_STRING_ELT(names, (R_xlen_t)k, as_text(name_of(k)));
    UNPROTECT(1);
    return names;
}

static SEXP option_names(void) {
    return list_names(scce_spec_name);
}

static SEXP table_names(void) {
    return list_names(scce_analysis_table_name);
}

/* The library gives about this many single replications at a time, so that they are never all held
 * twice. */
enum { PIECE = 1 << 14 };

typedef struct {
    SEXP summary, values;
    size_t count;
    uint64_t first, step;
    scce_table *part, *piece;
} unfolding;

static void release_piece(void *context) {
    unfolding *work = context;
    scce_table_free(work->piece);
    scce_table_free(work->part);
    work->piece = work->part = NULL;
}

static void make_piece(unfolding *work, size_t start, size_t rows) {
    release_piece(work);
    work->part = scce_table_create("summary", rows);
    require_memory(work->part != NULL);
    for (R_xlen_t k = 0; k < XLENGTH(work->summary); k++)
        require_memory(!scce_table_add_numbers(work->part, name_at(work->summary, k),
                                               REAL_RO(VECTOR_ELT(work->summary, k)) + start));
    work->piece = scce_replications_table(work->part, REAL_RO(work->values),
                                          (size_t)XLENGTH(work->values) / work->count, work->count,
                                          work->first, work->step);
    if (!work->piece)
        Rf_error("its summary does not fit its replications");
}

/* Without the first column, `row`, which counts within a piece. */
static SEXP create_columns(const scce_table *piece, size_t rows) {
    R_xlen_t count = (R_xlen_t)scce_table_columns(piece) - 1;
    SEXP list = PROTECT(Rf_allocVector(VECSXP, count));
    SEXP names = PROTECT(Rf_allocVector(STRSXP, count));
    for (R_xlen_t k = 0; k < count; k++) {
        SET_STRING_ELT(names, k, as_text(scce_table_name(piece, (size_t)k + 1)));
        SET_VECTOR_ELT(list, k, Rf_allocVector(REALSXP, (R_xlen_t)rows));
    }
    Rf_setAttrib(list, R_NamesSymbol, names);
    UNPROTECT(2);
    return list;
}

static SEXP unfold(void *context) {
    unfolding *work = context;
    size_t rows = (size_t)XLENGTH(VECTOR_ELT(work->summary, 0)), height = PIECE / work->count + 1;
    make_piece(work, 0, 0);
    SEXP list = PROTECT(create_columns(work->piece, rows * work->count));
    for (size_t start = 0; start < rows; start += height) {
        make_piece(work, start, rows - start < height ? rows - start : height);
        for (R_xlen_t k = 0; k < XLENGTH(list); k++)
            copy_numbers(REAL(VECTOR_ELT(list, k)) + start * work->count,
                         scce_table_numbers(work->piece, (size_t)k + 1),
                         scce_table_rows(work->piece));
    }
    UNPROTECT(1);
    return list;
}

/* `summary` is a named list of equally long doubles. `numbering` has the count of the replications,
 * the first one's number and the step. */
static SEXP replications(SEXP summary, SEXP values, SEXP numbering) {
    const double *given = REAL_RO(numbering);
    if (!XLENGTH(summary) || !(given[0] >= 1 && given[1] >= 1 && given[2] >= 1))
        Rf_error("its summary does not fit its replications");
    unfolding work = {.summary = summary,
                      .values = values,
                      .count = (size_t)given[0],
                      .first = (uint64_t)given[1],
                      .step = (uint64_t)given[2]};
    return R_ExecWithCleanup(unfold, &work, release_piece, &work);
}

static SEXP damage(SEXP path, SEXP wants_values) {
    const char *name = Rf_translateChar(Rf_asChar(path));
    return Rf_ScalarString(as_text(scce_packages_damage(name, Rf_asLogical(wants_values))));
}

#define CALL(name, arguments)                                                                      \
    { "C_" #name, (DL_FUNC)(void (*)(void))(name), arguments }

void R_init_scce(DllInfo *library) {
    static const R_CallMethodDef calls[] = {
        CALL(analyse, 5),           CALL(accepts, 2),      CALL(damage, 2),
        CALL(option_names, 0),      CALL(replications, 3), CALL(table_names, 0),
        CALL(study_run, 3),         CALL(study_read, 1),   CALL(study_open, 2),
        CALL(study_for_drawing, 1), CALL(study_close, 1),  CALL(study_show, 3),
        CALL(study_report, 2),      CALL(study_table, 2),  CALL(study_values, 1),
        CALL(study_draw, 3),        CALL(line_up, 2),      {NULL, NULL, 0}};
    R_registerRoutines(library, NULL, calls, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
}
