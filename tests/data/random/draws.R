estimate <- function(y, x) rnorm(1) + y[1, 1]
