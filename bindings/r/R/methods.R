first_estimates <- function(fit) fit$estimates[seq_along(fit$coefficients), ]

coef.scce <- function(object, ...) object$coefficients

vcov.scce <- function(object, ...) object$vcov

nobs.scce <- function(object, ...) object$estimates$observations[1]

df.residual.scce <- function(object, ...) object$estimates$residual_df[1]

residuals.scce <- function(object, ...) structure(object$residuals, names = object$inputs$row_names)

confint.scce <- function(object, parm, level = object$estimates$level[1], ...) {
    estimates <- object$estimates
    if (!isTRUE(all.equal(level, estimates$level[1], tolerance = 1e-12))) {
        inputs <- object$inputs
        found <- analyse(inputs$columns, inputs$rows, c(inputs$options, level = spell_option(level)))
        if (!is.null(found$error)) fail(printable(found$error))
        estimates <- found$estimates
    }
    first <- seq_along(object$coefficients)
    ends <- cbind(estimates$ci_low[first], estimates$ci_high[first])
    percents <- format(50 * (1 + c(-1, 1) * estimates$level[1]), trim = TRUE, scientific = FALSE, digits = 3)
    dimnames(ends) <- list(names(object$coefficients), paste(percents, "%"))
    if (missing(parm)) ends else ends[parm, , drop = FALSE]
}

print.scce <- function(x, digits = max(3, getOption("digits") - 3), ...) {
    cat("Call:\n", one_line(x$call), "\n\nCoefficients (", x$estimates$estimator[1], "):\n", sep = "")
    print(x$coefficients, digits = digits)
    invisible(x)
}

summary.scce <- function(object, ...) {
    first <- first_estimates(object)
    table <- as.matrix(first[c("estimate", "se", "statistic", "p_value")])
    law <- if (is.na(first$df[1])) "z" else "t"
    dimnames(table) <- list(first$term, c("Estimate", "Std. Error", paste(law, "value"), sprintf("Pr(>|%s|)", law)))
    structure(list(call = object$call, coefficients = table, report = object$reports$text), class = "summary.scce")
}

print.summary.scce <- function(x, ...) {
    cat(printable(x$report))
    invisible(x)
}

toLatex.scce <- function(object, ...) structure(strsplit(printable(object$reports$latex), "\n")[[1]], class = "Latex")

tidy.scce <- function(x, conf.int = FALSE, conf.level = x$estimates$level[1], ...) {
    first <- first_estimates(x)
    table <- data.frame(term = first$term, estimate = first$estimate, std.error = first$se,
                        statistic = first$statistic, p.value = first$p_value, stringsAsFactors = FALSE)
    if (conf.int) table[c("conf.low", "conf.high")] <- as.data.frame(unname(confint(x, level = conf.level)))
    table
}

glance.scce <- function(x, ...) {
    by_term <- "^(term|estimate|se|ci_low|ci_high|df|statistic|p_value|long_run.*)$"
    table <- x$estimates[1, !grepl(by_term, names(x$estimates))]
    names(table)[match(c("observations", "residual_df"), names(table))] <- c("nobs", "df.residual")
    table
}
