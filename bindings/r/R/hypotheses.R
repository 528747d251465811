# Restrictions on the slopes, and methods for lmtest and car. Theirs take df.residual() for the t law's degrees, which a
# fit's errors have fewer of.

# Puts the library's names of the terms, and of whole factors, for R's.
translate_restrictions <- function(restrictions, inputs) {
    factors <- inputs$items[grepl(level_mark, names(inputs$items), fixed = TRUE) & names(inputs$items) != level_mark]
    own <- names(inputs$terms)
    known <- c(structure(sprintf("_b[%s]", own), names = inputs$terms)[inputs$terms != own],
               structure(own, names = own), structure(factors, names = gsub(level_mark, "", names(factors))))
    names(known) <- gsub("\\s", "", names(known))
    known <- known[order(-nchar(names(known)))]
    patterns <- vapply(strsplit(names(known), ""), function(letters) {
        paste(gsub("([^[:alnum:]])", "\\\\\\1", letters, perl = TRUE), collapse = "\\s*")
    }, "")
    pattern <- sprintf("(?<![\\w.\\[])(%s)(?![\\w.])", paste(patterns, collapse = "|"))
    replace_matches(as_utf8(restrictions), pattern, function(name) known[[gsub("\\s", "", name)]])
}

# Of each term; Inf for the normal law.
law_degrees <- function(fit) {
    degrees <- first_estimates(fit)$df
    replace(degrees, is.na(degrees), Inf)
}

# nolint start: object_name_linter.
coeftest.scce <- function(x, vcov. = NULL, df = NULL, ..., save = FALSE) {
    if (is.function(vcov.)) vcov. <- vcov.(x, ...) else x <- refit(x, ...)
    if (!is.null(df)) return(lmtest::coeftest.default(x, vcov., df, save = save))

    # The table has room for one law, which its confint() uses. It gets the widest.
    degrees <- law_degrees(x)
    table <- lmtest::coeftest.default(x, vcov., min(degrees), save = save)
    table[, 4] <- 2 * stats::pt(-abs(table[, 3]), degrees[match(rownames(table), names(coef(x)))])
    table
}

coefci.scce <- function(x, parm = NULL, level = 0.95, vcov. = NULL, df = NULL, ...) {
    if (is.null(parm)) parm <- seq_along(coef(x))
    if (is.null(vcov.) && is.null(df)) return(confint(x, parm, level, ...))
    if (is.function(vcov.)) vcov. <- vcov.(x, ...) else x <- refit(x, ...)
    degrees <- structure(rep_len(if (is.null(df)) law_degrees(x) else df, length(coef(x))), names = names(coef(x)))
    terms <- names(degrees[parm])
    do.call(rbind, lapply(terms, function(term) lmtest::coefci.default(x, term, level, vcov., degrees[[term]])))
}

linearHypothesis.scce <- function(model, hypothesis.matrix, rhs = NULL, test = NULL, vcov. = NULL, error.df = NULL,
                                  ...) {
    further <- list(...)
    for_car <- names(further) %in% c("singular.ok", "verbose", "coef.", "suppress.vcov.msg")
    model <- do.call(refit, c(list(model), further[!for_car]))
    size <- length(coef(model))
    weights <- hypothesis.matrix
    if (is.character(weights)) weights <- car::makeHypothesis(names(coef(model)), weights, rhs)
    involved <- colSums(rbind(weights)[, seq_len(size), drop = FALSE] != 0) > 0
    if (is.null(error.df)) error.df <- min(law_degrees(model)[involved], Inf)
    if (is.null(test)) test <- if (is.finite(error.df)) "F" else "Chisq"
    model$estimates$residual_df <- error.df
    default <- utils::getS3method("linearHypothesis", "default", envir = asNamespace("car"))
    do.call(default, c(list(model, hypothesis.matrix, rhs = rhs, test = test, vcov. = vcov.), further[for_car]))
}
# nolint end
