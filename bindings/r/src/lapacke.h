/* The calls of LAPACKE that libscce makes, on the LAPACK that every R has. */
#ifndef SCCE_R_LAPACKE_H
#define SCCE_R_LAPACKE_H

#define USE_FC_LEN_T
#include <Rconfig.h>

#include <R_ext/Lapack.h>

typedef int lapack_int;
enum { LAPACK_COL_MAJOR };

static inline int LAPACKE_dgeqr2_work(int layout, int rows, int columns, double *a, int stride,
                                      double *reflectors, double *work) {
    int info = layout;
    F77_CALL(dgeqr2)(&rows, &columns, a, &stride, reflectors, work, &info);
    return info;
}

static inline int LAPACKE_dgeqp3_work(int layout, int rows, int columns, double *a, int stride,
                                      int *pivots, double *reflectors, double *work, int room) {
    int info = layout;
    F77_CALL(dgeqp3)(&rows, &columns, a, &stride, pivots, reflectors, work, &room, &info);
    return info;
}

static inline int LAPACKE_dorgqr_work(int layout, int rows, int columns, int count, double *a,
                                      int stride, double *reflectors, double *work, int room) {
    int info = layout;
    F77_CALL(dorgqr)(&rows, &columns, &count, a, &stride, reflectors, work, &room, &info);
    return info;
}

static inline int LAPACKE_dstevr_work(int layout, char job, char range, int size, double *diagonal,
                                      double *beside, double low, double high, int first, int last,
                                      double tolerance, int *found, double *values, double *vectors,
                                      int stride, int *support, double *work, int room,
                                      int *integers, int integer_room) {
    int info = layout;
    F77_CALL(dstevr)
    (&job, &range, &size, diagonal, beside, &low, &high, &first, &last, &tolerance, found, values,
     vectors, &stride, support, work, &room, integers, &integer_room, &info FCONE FCONE);
    return info;
}

#endif
