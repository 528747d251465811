# Methods for broom, and for the packages that make tables through it.

# Those packages hand on arguments of their own, so an unknown one is no error here.
refit_for_table <- function(fit, ...) {
    options <- name_options(Filter(length, list(...)))
    is_foreign <- !names(options) %in% c(.Call("C_option_names", PACKAGE = "scce"), "subset", "data")
    for (name in names(options)[is_foreign]) caution("'", name, "' has no effect here.")
    do.call(refit, c(list(fit), options[!is_foreign]), quote = TRUE)
}

# The fit's estimates with the errors of another covariance matrix, and its own law.
with_covariance <- function(fit, covariance, level) {
    first <- first_estimates(fit)
    has_shape <- is.matrix(covariance) && all(dim(covariance) == nrow(first))
    if (!has_shape || any(rownames(covariance) != first$term)) {
        fail("vcov must be a covariance matrix of the fit's terms; or choose the errors with se, as in se = \"hac\"")
    }
    first$se <- unname(sqrt(diag(covariance)))
    first$statistic <- first$estimate / first$se
    first$p_value <- 2 * stats::pt(-abs(first$statistic), law_degrees(fit))
    reach <- stats::qt((1 + level) / 2, law_degrees(fit)) * first$se
    first[c("ci_low", "ci_high")] <- list(first$estimate - reach, first$estimate + reach)
    first
}

tidy.scce <- function(x, conf.int = FALSE, conf.level = x$estimates$level[1], exponentiate = FALSE, vcov = NULL, ...) {
    x <- refit_for_table(x, ...)
    first <- if (is.null(vcov)) first_estimates(x) else with_covariance(x, vcov, conf.level)
    table <- data.frame(term = first$term, estimate = first$estimate, std.error = first$se,
                        statistic = first$statistic, p.value = first$p_value, stringsAsFactors = FALSE)
    if (conf.int) {
        ends <- if (is.null(vcov)) confint(x, level = conf.level) else cbind(first$ci_low, first$ci_high)
        table[c("conf.low", "conf.high")] <- as.data.frame(unname(ends))
    }
    raised <- exponentiate & names(table) %in% c("estimate", "conf.low", "conf.high")
    table[raised] <- lapply(table[raised], exp)
    table
}

glance.scce <- function(x, ...) {
    estimates <- refit_for_table(x, ...)$estimates
    by_term <- "^(term|estimate|se|ci_low|ci_high|df|statistic|p_value|long_run.*)$"
    table <- estimates[1, !grepl(by_term, names(estimates))]
    names(table)[match(c("observations", "residual_df"), names(table))] <- c("nobs", "df.residual")
    table
}
