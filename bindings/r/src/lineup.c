/* Fits side by side for R. */
#include "glue.h"

typedef struct {
    SEXP fits, settings;
    scce_lineup *columns;
    scce_table *entries;
} lining;

static void read_entries(lining *work, SEXP fit) {
    R_xlen_t rows = XLENGTH(VECTOR_ELT(fit, 0));
    scce_table_free(work->entries);
    work->entries = scce_table_create("entries", (size_t)rows);
    require_memory(work->entries != NULL);
    for (R_xlen_t k = 0; k < XLENGTH(fit); k++) {
        SEXP values = VECTOR_ELT(fit, k);
        const char *name = name_at(fit, k);
        if (Rf_isReal(values) && XLENGTH(values) == rows)
            require_memory(!scce_table_add_numbers(work->entries, name, REAL_RO(values)));
        else if (Rf_isString(values) && XLENGTH(values) == rows)
            require_memory(!scce_table_add_texts(work->entries, name, texts_of(values)));
    }
}

static SEXP write_reports(void *context) {
    enum { FORMATS = 3 };
    const char *parts[] = {"text", "markdown", "latex", "error", ""};
    lining *work = context;
    SEXP found = PROTECT(Rf_mkNamed(VECSXP, parts));
    work->columns = scce_lineup_create();
    int done = work->columns != NULL;
    for (R_xlen_t k = 0; done && k < XLENGTH(work->fits); k++) {
        read_entries(work, VECTOR_ELT(work->fits, k));
        done = !scce_lineup_add(work->columns, work->entries, name_at(work->fits, k));
    }
    for (R_xlen_t k = 0; done && k < XLENGTH(work->settings); k++)
        done = !scce_lineup_set(work->columns, name_at(work->settings, k),
                                CHAR(STRING_ELT(work->settings, k)));
    for (R_xlen_t k = 0; done && k < FORMATS; k++) {
        const char *report = scce_lineup_report(work->columns, parts[k]);
        SET_VECTOR_ELT(found, k, Rf_ScalarString(as_text(report)));
        done = report != NULL;
    }
    if (!done)
        SET_VECTOR_ELT(found, FORMATS, Rf_ScalarString(as_text(scce_lineup_error(work->columns))));
    UNPROTECT(1);
    return found;
}

static void release_lining(void *context) {
    lining *work = context;
    scce_table_free(work->entries);
    scce_lineup_free(work->columns);
}

SEXP line_up(SEXP fits, SEXP settings) {
    lining work = {.fits = fits, .settings = settings};
    return R_ExecWithCleanup(write_reports, &work, release_lining, &work);
}
