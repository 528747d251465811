/* k-means whose groups depend neither on the order of the points nor on their last digits. */
#ifndef SCCE_ALGEBRA_POINT_ORDER_H
#define SCCE_ALGEBRA_POINT_ORDER_H

#include "algebra/k_means.h"

typedef struct {
    const grouping *job;
    size_t number;
} ranked_point;

/* As grouping_find, but it spoils the points. `order` has room for each; where it is NULL, their
 * order has a meaning and is kept. */
scce_status grouping_find_in_order(grouping *job, ranked_point *order, double bound);

#endif
