/* The calls of LAPACKE that libscce makes, on any LAPACK with 32-bit integers. LAPACKE itself
 * refers to every routine of its release, so it cannot be loaded beside an older LAPACK, such as
 * one of conda's. */
#ifndef SCCE_PACKAGES_LAPACKE_H
#define SCCE_PACKAGES_LAPACKE_H

#include <stddef.h>

typedef int lapack_int;
enum { LAPACK_COL_MAJOR };

void dgeqr2_(int *rows, int *columns, double *a, int *stride, double *reflectors, double *work,
             int *info);
void dgeqp3_(int *rows, int *columns, double *a, int *stride, int *pivots, double *reflectors,
             double *work, int *room, int *info);
void dorgqr_(int *rows, int *columns, int *count, double *a, int *stride, double *reflectors,
             double *work, int *room, int *info);

/* Fortran takes the lengths of its texts last. */
void dstevr_(char *job, char *range, int *size, double *diagonal, double *beside, double *low,
             double *high, int *first, int *last, double *tolerance, int *found, double *values,
             double *vectors, int *stride, int *support, double *work, int *room, int *integers,
             int *integer_room, int *info, size_t job_length, size_t range_length);

static inline int LAPACKE_dgeqr2_work(int layout, int rows, int columns, double *a, int stride,
                                      double *reflectors, double *work) {
    int info = layout;
    dgeqr2_(&rows, &columns, a, &stride, reflectors, work, &info);
    return info;
}

static inline int LAPACKE_dgeqp3_work(int layout, int rows, int columns, double *a, int stride,
                                      int *pivots, double *reflectors, double *work, int room) {
    int info = layout;
    dgeqp3_(&rows, &columns, a, &stride, pivots, reflectors, work, &room, &info);
    return info;
}

static inline int LAPACKE_dorgqr_work(int layout, int rows, int columns, int count, double *a,
                                      int stride, double *reflectors, double *work, int room) {
    int info = layout;
    dorgqr_(&rows, &columns, &count, a, &stride, reflectors, work, &room, &info);
    return info;
}

static inline int LAPACKE_dstevr_work(int layout, char job, char range, int size, double *diagonal,
                                      double *beside, double low, double high, int first, int last,
                                      double tolerance, int *found, double *values, double *vectors,
                                      int stride, int *support, double *work, int room,
                                      int *integers, int integer_room) {
    int info = layout;
    dstevr_(&job, &range, &size, diagonal, beside, &low, &high, &first, &last, &tolerance, found,
            values, vectors, &stride, support, work, &room, integers, &integer_room, &info, 1, 1);
    return info;
}

#endif
