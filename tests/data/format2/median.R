estimate <- function(y, x) list(estimate = median(y / x[, , 1]), se = 1)
