# From the terms of R's formulas to libscce's lists of variables.

expand_dot <- function(formula, names) {
    right <- length(formula)
    if (!"." %in% all.vars(formula[[right]])) return(formula)
    if (right == 3) names <- setdiff(names, all.vars(formula[[2]]))
    others <- Reduce(function(sum, name) call("+", sum, as.name(name)), unique(names), 1)
    formula[[right]] <- do.call(substitute, list(formula[[right]], list(. = call("(", others))))
    formula
}

is_condition <- function(expression, scope) is.logical(try_without_lags(expression, scope))

# The library would take log(x) for a column that has this very name.
apart_from_columns <- function(spelled, scope) {
    names <- tolower(as_utf8(c(names(scope$columns), names(scope$added))))
    while (any(taken <- grepl("[^A-Za-z0-9._]", spelled) & tolower(spelled) %in% names)) {
        spelled[taken] <- sprintf("(%s)", spelled[taken])
    }
    spelled
}

# In x:condition without x, R gives x a slope for each side of the condition.
translate_factor <- function(variable, coding, stands_alone, scope) {
    list2env(list(coding = codings[[coding]], has_levels = FALSE), scope)
    on.exit(scope$coding <- NULL)
    spelled <- translate_operand(variable, if (stands_alone) 0 else strengths[["*"]] + 1, scope)
    if (coding == 2 && is_condition(variable, scope)) spelled <- c(sprintf("(%s)", negate(spelled)), spelled)
    list(spelled = spelled, mark = if (scope$has_levels) level_mark else "")
}

# `coded` is the term's column of the model's factors. One that gives several items keeps the library's names.
translate_term <- function(variables, coded, label, scope) {
    parts <- Map(translate_factor, variables[coded > 0], coded[coded > 0], sum(coded > 0) == 1, list(scope))
    spelled <- do.call(paste, c(expand.grid(lapply(parts, `[[`, "spelled"), stringsAsFactors = FALSE), sep = " * "))
    marks <- vapply(parts, `[[`, "", "mark")
    if (any(nzchar(marks))) label <- paste0(names(coded)[coded > 0], marks, collapse = ":")
    if (length(spelled) > 1) label <- if (any(nzchar(marks))) rep(level_mark, length(spelled)) else spelled
    structure(apart_from_columns(spelled, scope), names = label)
}

has_further_parts <- function(model, variables, scope) {
    is_part <- function(variable) {
        called(variable) == "|" && !all(vapply(as.list(variable)[-1], is_condition, NA, scope))
    }
    called(model[[length(model)]]) == "|" || any(vapply(variables, is_part, NA))
}

# The library's spellings of the right-hand side, named by R's.
translate_terms <- function(model, scope) {
    variables <- as.list(attr(model, "variables"))[-1]
    if (!is.null(attr(model, "offset"))) fail("there are no offsets; subtract it from the outcome, as in I(y - z)")
    if (has_further_parts(model, variables, scope)) fail("there are no instruments or further parts after '|'")
    labels <- attr(model, "term.labels")
    if (!length(labels)) fail("the formula has no regressors")
    factors <- attr(model, "factors")
    unlist(lapply(seq_along(labels), function(k) {
        translate_term(variables, structure(factors[, k], names = rownames(factors)), labels[k], scope)
    }))
}
