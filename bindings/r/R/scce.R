# The columns, with those of a pdata.frame's index, and the names of the unit and the time.
panel_columns <- function(data, index) {
    columns <- as.list(unclass(data))
    attributes(columns) <- list(names = ifelse(is.na(names(data)), "", names(data)))
    if (inherits(data, "pdata.frame")) {
        # plm turns its index into factors, which conditions such as year > 1980 cannot use.
        own <- lapply(unclass(attr(data, "index"))[1:2], function(codes) {
            numbers <- suppressWarnings(as.double(levels(codes)))
            if (identical(as.character(numbers), levels(codes))) numbers[codes] else levels(codes)[codes]
        })
        columns[names(own)] <- own
        if (is.null(index)) index <- names(own)
    }
    if (is.null(index)) index <- names(columns)[1:2]
    if (!is.character(index) || length(index) != 2 || anyNA(index)) {
        fail("index must name two columns: the unit and the time")
    }
    list(columns = columns, index = index)
}

new_scope <- function(data, index, options, home) {
    if (!is.null(index) && any(c("unit", "time") %in% names(options))) fail("give index, or unit and time, not both")
    panel <- panel_columns(data, index)
    reading <- c(unit = panel$index[[1]], time = panel$index[[2]])
    given <- intersect(names(options), c("unit", "time", "missing", "frequency", "dates", "decimal"))
    if (any(vapply(options[given], is.language, NA))) fail("only where and the lists of variables take a formula")
    reading[given] <- vapply(options[given], spell_option, "")
    list2env(list(columns = panel$columns, rows = nrow(data), added = list(), home = home, reading = reading,
                  panel_index = if (inherits(data, "pdata.frame")) attr(data, "index")))
}

scce <- function(formula, data, index = NULL, estimator = "scce", subset, ..., sample) {
    formula <- stats::as.formula(formula, env = parent.frame())
    if (!is.data.frame(data)) fail("data must be a data frame")
    if (length(formula) != 3) fail("the formula needs an outcome, as in y ~ x")
    options <- name_options(list(...))
    if (!missing(estimator) && "estimators" %in% names(options)) fail("give estimator or estimators, not both")
    if (any(c("y", "x") %in% names(options))) fail("the outcome and the regressors go in the formula, not in y or x")
    scope <- new_scope(data, index, options, environment(formula))
    where <- if (!is.null(options[["where"]])) spell_option(options[["where"]], scope)
    if (!missing(subset)) where <- add_subset(substitute(subset), where, scope)
    scope$reading <- c(scope$reading, where = where)

    model <- stats::terms(expand_dot(formula, setdiff(names(scope$columns), c(scope$reading[c("unit", "time")], ""))))
    if (!attr(model, "intercept")) caution("Each estimator has its own intercepts, which the formula cannot remove.")
    outcome <- apart_from_columns(translate(formula[[2]], scope), scope)
    regressors <- translate_terms(model, scope)
    wald <- options[["wald"]]
    options[["cluster"]] <- add_cluster(options[["cluster"]], scope)
    if (!missing(sample)) options[["sample"]] <- add_sample(substitute(sample), scope)
    options <- c(list(y = outcome, x = regressors, estimators = estimator),
                 options[!names(options) %in% c(names(scope$reading), "wald")])
    options <- c(scope$reading, vapply(options, spell_option, "", scope))
    inputs <- c(library_inputs(scope, options),
                list(row_names = attr(data, "row.names"), items = regressors))
    fit <- new_fit(run_analysis(inputs), list(call = match.call(), formula = formula, inputs = inputs))

    # Only a fit knows the names of its dummies.
    refit(fit, wald = wald)
}

new_fit <- function(found, request) {
    request$inputs$terms <- name_terms(found, names(request$inputs$items))
    terms <- unname(request$inputs$terms)
    found$dummies$term <- unname(request$inputs$terms[found$dummies$term])
    first <- seq_along(terms)
    columns <- request$inputs$columns
    by_row <- function(table) {
        replace(rep(NA_real_, request$inputs$rows), table$row + 1, table[[match("row", names(table)) + 1]])
    }
    found$estimates$term <- rep_len(terms, length(found$estimates$term))
    found$unit_slopes$term <- rep_len(terms, length(found$unit_slopes$term))
    tables <- setdiff(.Call("C_table_names", PACKAGE = "scce"), c("covariances", "residuals", "fitted"))
    frequencies <- list(unit = NA, time = request$inputs$options["frequency"])
    for (name in setdiff(tables, "sample")) for (key in c("unit", "time")) {
        labels <- found[[name]][[key]]
        if (!length(labels)) next
        found[[name]][[key]] <- as_in_data(labels, columns[[found$sample[[key]]]], frequencies[[key]])
    }
    covariances <- found$covariances$covariance[seq_len(length(terms)^2)]
    parts <- list(coefficients = structure(found$estimates$estimate[first], names = terms),
                  vcov = matrix(covariances, length(terms), dimnames = list(terms, terms)),
                  residuals = by_row(found$residuals), fitted.values = by_row(found$fitted),
                  reports = found[c("text", "latex")])
    structure(c(parts, lapply(found[tables], as_frame), request), class = "scce")
}

# A method's further arguments are options of scce(), with which it fits again.
refit <- function(fit, ...) {
    options <- name_options(list(...))
    for_show <- names(options) %in% c("digits", "signif.stars", "quiet", "verbose")
    for (name in names(options)[for_show]) caution("'", name, "' has no effect here.")
    options <- options[!for_show]
    if (!length(options)) return(fit)
    if (inherits(options[["cluster"]], "formula")) options$cluster <- one_line(rev(as.list(options$cluster))[[1]])
    of_data <- names(options) %in% c("y", "x", "unit", "time", "index", "data", "formula", "subset", "where", "sample",
                                     "missing", "frequency", "dates", "decimal")
    refused <- names(options)[of_data | !vapply(options, is.atomic, NA) | vapply(options, is.matrix, NA)]
    if (length(refused)) {
        fail("this method cannot take '", refused[1], "'; choose the errors with se, as in se = \"hac\", ",
             "and change the data or the model with update()")
    }
    request <- unclass(fit)[c("call", "formula", "inputs")]
    request$call[sub("^estimators$", "estimator", names(options))] <- options
    spelled <- vapply(options, spell_option, "")
    if ("wald" %in% names(spelled)) spelled[["wald"]] <- translate_restrictions(spelled[["wald"]], request$inputs)
    request$inputs$options <- c(request$inputs$options, spelled)

    # A fit that an earlier release saved has only its terms.
    if (is.null(request$inputs$items)) request$inputs$items <- fit$coefficients
    new_fit(run_analysis(request$inputs, fit$messages$message), request)
}
