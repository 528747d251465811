# Pesaran's (2006) CCEP with errors clustered by unit, as a user's estimator.
# y is N by T, and x is N by T by k.
estimate <- function(y, x) {
    units <- nrow(y)
    basis <- qr.Q(qr(cbind(1, colMeans(y), colMeans(x))))
    off_basis <- function(series) as.vector(series - tcrossprod(series %*% basis, basis))
    stacked <- vapply(seq_len(dim(x)[[3]]), function(j) off_basis(x[, , j]), numeric(length(y)))
    outcome <- off_basis(y)
    inverse <- solve(crossprod(stacked))
    slopes <- inverse %*% crossprod(stacked, outcome)
    scores <- rowsum(stacked * drop(outcome - stacked %*% slopes), rep_len(seq_len(units), length(y)))
    list(estimate = slopes, se = sqrt(colSums((scores %*% inverse)^2) * units / (units - 1)), df = units - 1)
}
