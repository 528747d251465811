#include "estimate/regression/view.h"

viewed_basis view_basis(panel_view seen, basis_source source, size_t offered, sieve shape) {
    uint32_t skipped = source == ON_AVERAGES ? seen.left_out : seen.common, linear_only = 0;
    size_t own = 0;
    for (size_t s = 0; s < offered; s++)
        if (!(skipped >> s & 1))
            linear_only |= (shape.linear_only >> s & 1) << own++;
    size_t tail = (source == ON_AVERAGES ? own * seen.lags : 0) +
                  (size_t)__builtin_popcount(seen.common) + seen.trend;
    shape.linear_only = linear_only;
    shape.linear_tail = shape.degree > 1 ? tail : 0;
    return (viewed_basis){shape, own + tail};
}
