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

spell_option <- function(value, scope) {
    if (inherits(value, "formula")) value <- translate_terms(stats::terms(value), scope)
    if (is.logical(value)) value <- tolower(value)
    paste(if (is.numeric(value)) spell_number(value) else as.character(value), collapse = ",")
}

# Gives the condition for the library.
add_subset <- function(chosen, where, scope) {
    if (is.numeric(chosen)) chosen <- seq_len(scope$rows) %in% seq_len(scope$rows)[chosen]
    if (!is.logical(chosen)) fail("subset must be a condition or the numbers of rows")
    if (length(chosen) == 1) chosen <- rep(chosen, scope$rows)
    paste0(quote_name(add_column("(subset)", chosen, scope)), if (length(where)) paste0(" and (", where, ")"))
}

scce <- function(formula, data, index = NULL, estimator = "scce", subset, ...) {
    formula <- stats::as.formula(formula, env = parent.frame())
    if (!is.data.frame(data)) fail("data must be a data frame")
    if (length(formula) != 3) fail("the formula needs an outcome, as in y ~ x")
    options <- list(...)
    if (length(options) && (is.null(names(options)) || !all(nzchar(names(options))))) {
        fail("every option needs its name, as in se = \"two_way\"")
    }
    if (!missing(estimator) && "estimators" %in% names(options)) fail("give estimator or estimators, not both")
    panel <- panel_columns(data, index)
    scope <- list2env(list(columns = panel$columns, rows = nrow(data), home = environment(formula)))
    model <- stats::terms(expand_dot(formula, setdiff(names(panel$columns), c(panel$index, ""))))
    if (!attr(model, "intercept")) caution("Each estimator has its own intercepts, which the formula cannot remove.")
    outcome <- translate(formula[[2]], scope)
    regressors <- translate_terms(model, scope)
    if (!missing(subset)) {
        if (has_lag(substitute(subset))) fail("rows are chosen before lags are taken, so subset can have none")
        chosen <- evaluate(substitute(subset), scope)
        if (!is.null(chosen)) options$where <- add_subset(chosen, options[["where"]], scope)
    }
    options <- c(list(unit = panel$index[1], time = panel$index[2], y = outcome, x = regressors,
                      estimators = estimator), options[lengths(options) > 0])
    options <- vapply(options, spell_option, "", scope)
    found <- analyse(scope$columns, scope$rows, options)
    raise_messages(found)
    new_fit(found, names(regressors), list(
        call = match.call(), formula = formula,
        inputs = list(columns = scope$columns, rows = scope$rows, options = options,
                      row_names = attr(data, "row.names"))))
}

new_fit <- function(found, terms, request) {
    first <- seq_along(terms)
    residuals <- rep(NA_real_, request$inputs$rows)
    residuals[found$residuals$row + 1] <- found$residuals[[match("row", names(found$residuals)) + 1]]
    found$estimates$term <- rep_len(terms, length(found$estimates$term))
    found$unit_slopes$term <- rep_len(terms, length(found$unit_slopes$term))
    tables <- c("estimates", "unit_slopes", "averages", "unit_roots", "sample", "messages")
    structure(c(
        list(coefficients = structure(found$estimates$estimate[first], names = terms),
             vcov = matrix(found$covariances$covariance[seq_len(length(terms)^2)], length(terms),
                           dimnames = list(terms, terms)),
             residuals = residuals, reports = found[c("text", "latex")]),
        lapply(found[tables], as_frame), request), class = "scce")
}
