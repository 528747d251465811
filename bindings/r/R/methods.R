first_estimates <- function(fit) fit$estimates[seq_along(fit$coefficients), ]

# No coefficient is aliased and the count is known, so complete and use.fallback can change nothing.
coef.scce <- function(object, ..., complete = TRUE) refit(object, ...)$coefficients

vcov.scce <- function(object, ..., complete = TRUE) refit(object, ...)$vcov

nobs.scce <- function(object, ..., use.fallback = FALSE) refit(object, ...)$estimates$observations[1]

df.residual.scce <- function(object, ...) refit(object, ...)$estimates$residual_df[1]

residuals.scce <- function(object, type = "response", ...) {
    if (!isTRUE(type %in% c("response", "working", "deviance", "pearson"))) fail("there are only plain residuals")
    structure(refit(object, ...)$residuals, names = object$inputs$row_names)
}

fitted.scce <- function(object, ...) {
    object <- refit(object, ...)

    # An earlier release saved none.
    if (is.null(object$fitted.values)) object <- refit(object, level = object$estimates$level[1])
    structure(object$fitted.values, names = object$inputs$row_names)
}

deviance.scce <- function(object, ...) {
    residuals <- refit(object, ...)$residuals
    if (all(is.na(residuals))) NA_real_ else sum(residuals^2, na.rm = TRUE)
}

sigma.scce <- function(object, ...) {
    object <- refit(object, ...)
    sqrt(deviance(object) / df.residual(object))
}

confint.scce <- function(object, parm, level = object$estimates$level[1], ...) {
    is_own <- isTRUE(all.equal(level, object$estimates$level[1], tolerance = 1e-12))
    first <- first_estimates(refit(object, level = if (!is_own) level, ...))
    percents <- format(50 * (1 + c(-1, 1) * first$level[1]), trim = TRUE, scientific = FALSE, digits = 3)
    ends <- matrix(c(first$ci_low, first$ci_high), ncol = 2, dimnames = list(first$term, paste(percents, "%")))
    if (missing(parm)) ends else ends[parm, , drop = FALSE]
}

print.scce <- function(x, digits = max(3, getOption("digits") - 3), ...) {
    chkDots(...)
    cat("Call:\n", one_line(x$call), "\n\nCoefficients (", x$estimates$estimator[1], "):\n", sep = "")
    print(x$coefficients, digits = digits)
    invisible(x)
}

coefficient_table <- function(fit) {
    first <- first_estimates(fit)
    table <- as.matrix(first[c("estimate", "se", "statistic", "p_value")])
    law <- if (is.na(first$df[1])) "z" else "t"
    dimnames(table) <- list(first$term, c("Estimate", "Std. Error", paste(law, "value"), sprintf("Pr(>|%s|)", law)))
    table
}

summary.scce <- function(object, ...) {
    object <- refit(object, ...)
    report <- in_r_spelling(object$reports$text, object$inputs)
    structure(list(call = object$call, coefficients = coefficient_table(object), report = report),
              class = "summary.scce")
}

print.summary.scce <- function(x, ...) {
    chkDots(...)
    cat(printable(x$report))
    invisible(x)
}

toLatex.scce <- function(object, ...) {
    structure(strsplit(printable(refit(object, ...)$reports$latex), "\n")[[1]], class = "Latex")
}
