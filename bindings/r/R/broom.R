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

first_rows <- function(fit) seq(1, nrow(fit$estimates), length(fit$coefficients))

# Such as "ccep"; in a sweep, "scce:2".
result_names <- function(fit) {
    first <- fit$estimates[first_rows(fit), ]
    is_swept <- first$estimator %in% first$estimator[duplicated(first$estimator)]
    ifelse(is_swept, paste0(first$estimator, ":", first$knots), first$estimator)
}

# Each result's slopes, and then its long-run effects and speed of adjustment.
list_effects <- function(fit) {
    entries <- entries_of(fit)
    forms <- c(slope = "%s", long_run = "%s (long run)", long_run_at_means = "%s (long run, at the mean slopes)",
               adjustment = "%s")
    entries$estimator <- result_names(fit)[cumsum(entries$part == "estimator")]
    entries <- entries[entries$part %in% names(forms), ]
    entries$term <- sprintf(forms[entries$part], entries$label)
    entries$statistic <- entries$estimate / entries$se
    entries
}

tidy.scce <- function(x, conf.int = FALSE, conf.level = x$estimates$level[1], exponentiate = FALSE, vcov = NULL,
                      all = TRUE, ...) {
    x <- refit_for_table(x, ...)
    is_own <- isTRUE(all.equal(conf.level, x$estimates$level[1], tolerance = 1e-12))
    found <- if (is.null(vcov)) list_effects(refit(x, level = if (conf.int && !is_own) conf.level))
    if (!is.null(vcov)) found <- with_covariance(x, vcov, conf.level)
    if (!all) found <- found[seq_along(x$coefficients), ]

    # modelsummary, which passes that argument, needs terms that differ.
    is_further <- "coef_rename" %in% names(list(...)) & found$estimator != found$estimator[1]
    found$term[is_further] <- paste(toupper(found$estimator), found$term, sep = ", ")[is_further]
    columns <- c(term = "term", estimate = "estimate", std.error = "se", statistic = "statistic", p.value = "p_value",
                 if (conf.int) c(conf.low = "ci_low", conf.high = "ci_high"),
                 if (length(unique(found$estimator)) > 1) c(estimator = "estimator"))
    table <- as_frame(structure(as.list(found)[columns], names = names(columns)))
    raised <- exponentiate & names(table) %in% c("estimate", "conf.low", "conf.high")
    table[raised] <- lapply(table[raised], exp)
    table
}

glance.scce <- function(x, ...) {
    estimates <- refit_for_table(x, ...)$estimates
    by_term <- "^(term|estimate|se|ci_low|ci_high|df|statistic|p_value|long_run.*|adjustment.*)$"
    table <- estimates[1, !grepl(by_term, names(estimates))]
    usual <- c(observations = "nobs", residual_df = "df.residual", r2 = "r.squared", r2_within = "within.r.squared")
    is_usual <- names(table) %in% names(usual)
    names(table)[is_usual] <- usual[names(table)[is_usual]]
    table
}

# modelsummary would print each column of glance(). It drops those that are NA here, and adds the others.
glance_for_modelsummary <- function(x, ...) {
    entries <- entries_of(x)
    entries <- entries[cumsum(entries$part == "estimator") == 1, ]
    entries <- entries[entries$part %in% c("estimator", "setting", "test") | entries$label %in% c("Units", "Periods"), ]
    p <- ifelse(entries$p_value < 0.0005, "<0.001", sprintf("%.3f", entries$p_value))
    is_test <- entries$part == "test"
    shown <- ifelse(is_test, sprintf("%.2f (%s)", entries$estimate, p), sprintf("%.0f", entries$estimate))
    shown <- ifelse(is.na(entries$text), shown, entries$text)
    names(shown) <- c("Method", paste0(entries$label, ifelse(is_test, " (p)", ""))[-1])
    raw <- setdiff(names(glance.scce(x)), c("nobs", "df.residual", "r.squared", "within.r.squared", "rmse"))
    as_frame(c(structure(as.list(rep(NA, length(raw))), names = raw), as.list(shown)))
}

by_estimator <- function(fit) {
    entries <- entries_of(fit)
    first <- fit$estimates[first_rows(fit), ]
    is_swept <- result_names(fit) != first$estimator
    labels <- paste0(entries$text[entries$part == "estimator"], ifelse(is_swept, paste0(", J = ", first$knots), ""))
    has_failed <- !is.na(first$not_identified)
    for (k in which(has_failed)) caution(labels[k], " has no estimate, and is left out.")

    # The fit has given its warnings, and the options of its other estimators would now give more.
    alone <- function(k) {
        withCallingHandlers(refit(fit, estimator = first$estimator[k], knots = if (is_swept[k]) first$knots[k]),
                            scce_warning = function(condition) invokeRestart("muffleWarning"))
    }
    structure(lapply(which(!has_failed), alone), names = labels[!has_failed])
}
