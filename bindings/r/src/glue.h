/* What the files between R and libscce share. Texts arrive as UTF-8. */
#ifndef SCCE_R_GLUE_H
#define SCCE_R_GLUE_H

#define R_NO_REMAP
#include <Rinternals.h>
#include <scce/study.h>

static inline void require_memory(int enough) {
    if (!enough)
        Rf_error("out of memory");
}

static inline const char *name_at(SEXP list, R_xlen_t at) {
    return CHAR(STRING_ELT(Rf_getAttrib(list, R_NamesSymbol), at));
}

static inline SEXP as_text(const char *words) {
    return words ? Rf_mkCharCE(words, CE_UTF8) : NA_STRING;
}

static inline void copy_numbers(double *to, const double *from, size_t count) {
    for (size_t i = 0; i < count; i++)
        to[i] = from[i] == from[i] ? from[i] : NA_REAL;
}

static inline const char **texts_of(SEXP values) {
    R_xlen_t count = XLENGTH(values);
    const char **texts = (const char **)R_alloc((size_t)count, sizeof *texts);
    const SEXP *strings = STRING_PTR_RO(values);
    for (R_xlen_t k = 0; k < count; k++)
        texts[k] = strings[k] == NA_STRING ? NULL : CHAR(strings[k]);
    return texts;
}

/* In lineup.c. `fits` has the entries of each under its label, and `settings` has names. */
SEXP line_up(SEXP fits, SEXP settings);

/* In study.c. A study is an external pointer, which the caller closes. */
SEXP study_run(SEXP settings, SEXP versions, SEXP calls);
SEXP study_read(SEXP path);
SEXP study_open(SEXP words, SEXP name);
SEXP study_for_drawing(SEXP settings);
SEXP study_close(SEXP study);
SEXP study_show(SEXP study, SEXP name, SEXP setting);
SEXP study_report(SEXP study, SEXP format);
SEXP study_table(SEXP study, SEXP name);
SEXP study_values(SEXP study);
SEXP study_draw(SEXP study, SEXP settings, SEXP variables);

#endif
