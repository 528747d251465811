# From R's formulas to libscce's. Arithmetic and lags are left to the library, whose messages name
# the row. R evaluates anything else, into a further column.

quote_name <- function(name) {
    if (grepl("^[A-Za-z][A-Za-z0-9._]*$", name) && !tolower(name) %in% c("not", "in")) return(name)
    paste0("`", name, "`")
}

one_line <- function(expression) paste(trimws(deparse(expression, width.cutoff = 500L)), collapse = " ")

called <- function(expression) {
    if (!is.call(expression)) return("")
    sub("^(base|stats|plm|dplyr)::", "", one_line(expression[[1]]))
}

has_lag <- function(expression) {
    is.call(expression) && (called(expression) %in% c("lag", "diff", "lead") ||
                            any(vapply(as.list(expression), has_lag, NA)))
}

# `scope` is an environment with the `columns`, their number of `rows`, and the formula's `home`.
evaluate <- function(expression, scope) eval(expression, scope$columns, scope$home)

add_column <- function(name, values, scope) {
    if (NCOL(values) != 1) fail("'", name, "' has several columns; give each as a term")
    if (length(values) != scope$rows) {
        fail("'", name, "' has ", length(values), " values, and the data have ", scope$rows, " rows")
    }
    name <- gsub("`", "'", name, fixed = TRUE)
    scope$columns[[name]] <- values
    name
}

translate_other <- function(expression, scope) {
    name <- if (is.name(expression)) as.character(expression) else one_line(expression)
    if (called(expression) %in% c("factor", "as.factor", "ordered", "interaction", "cut")) {
        fail("'", name, "': there are no factor variables; a single dummy is written like I(year == 2008), ",
             "and estimator = \"twfe\" has effects of units and of periods")
    }
    if (has_lag(expression)) {
        fail("'", name, "' has a lag inside ", called(expression), "(), which would not follow the panel; ",
             "put the lag outside")
    }
    if (is.name(expression) && !name %in% names(scope$columns)) {
        # The library's message lists the columns.
        if (!exists(name, scope$home) || is.function(get(name, scope$home))) return(quote_name(name))
    }
    values <- evaluate(expression, scope)
    if (is.factor(values)) {
        caution("'", name, "' is a factor, and its labels are used as numbers; it does not become dummies.")
    }
    if (inherits(values, "haven_labelled")) {
        caution("'", name, "' has value labels, and its codes are used as numbers.")
    }
    if (is.name(expression) && name %in% names(scope$columns)) return(quote_name(name))
    if (is.numeric(values) && length(values) == 1 && is.finite(values)) {
        return(sprintf(if (values < 0) "(%s)" else "%s", spell_number(values)))
    }
    if (is.character(values) && length(values) == 1) return(encodeString(values, quote = "\""))
    quote_name(add_column(name, values, scope))
}

# Several orders give several variables.
translate_lag <- function(expression, scope) {
    is_lag <- called(expression) == "lag"
    given <- match.call(if (is_lag) function(x, k) NULL else function(x, lag) NULL, expression)
    orders <- if (length(given) > 2) eval(given[[3]], scope$home) else 1
    if (!is.numeric(orders) || !length(orders) || anyNA(orders)) fail("'", one_line(expression), "' has no order")
    if (any(orders < 0)) fail("'", one_line(expression), "': there are no leads")
    inner <- translate(given$x, scope)
    lags <- ifelse(orders == 1, sprintf("lag(%s)", inner), sprintf("lag(%s, %s)", inner, orders))
    if (is_lag) return(ifelse(orders == 0, sprintf("(%s)", inner), lags))
    ifelse(orders == 1, sprintf("diff(%s)", inner), sprintf("((%s) - %s)", inner, lags))
}

translate <- function(expression, scope) {
    name <- called(expression)
    parts <- function() lapply(unname(as.list(expression))[-1], translate, scope)
    arity <- length(expression) - 1
    if (name %in% c("lag", "diff")) return(translate_lag(expression, scope))
    if (name == "lead") fail("'", one_line(expression), "': there are no leads")
    operators <- c("+" = "+", "-" = "-", "*" = "*", "/" = "/", "^" = "^")
    functions <- c("(" = "", I = "", log = "log", exp = "exp", sqrt = "sqrt", abs = "abs")
    arities <- rep(1, length(functions))
    if (has_lag(expression)) {
        operators <- c(operators, "<" = "<", "<=" = "<=", ">" = ">", ">=" = ">=", "==" = "==", "!=" = "!=",
                       "&" = "and", "|" = "or", "!" = "not ")
        functions <- c(functions, sign = "sign", floor = "floor", sin = "sin", cos = "cos", tanh = "tanh",
                       as.numeric = "", pmin = "min", pmax = "max", ifelse = "if")
        arities <- c(arities, rep(1, 6), 2, 2, 3)
    }
    if (name %in% names(operators)) {
        parts <- parts()
        if (arity == 1) return(paste0(operators[[name]], parts[[1]]))
        return(paste(parts[[1]], operators[[name]], parts[[2]], sep = if (name == "^") "" else " "))
    }
    if (name %in% names(functions)[arities == arity] && is.null(names(expression))) {
        return(sprintf("%s(%s)", functions[[name]], do.call(paste, c(parts(), sep = ", "))))
    }
    translate_other(expression, scope)
}

expand_dot <- function(formula, names) {
    if (!"." %in% all.vars(formula[[3]])) return(formula)
    others <- Reduce(function(sum, name) call("+", sum, as.name(name)), setdiff(names, all.vars(formula[[2]])), 1)
    formula[[3]] <- do.call(substitute, list(formula[[3]], list(. = call("(", others))))
    formula
}

is_condition <- function(expression, scope) {
    if (!has_lag(expression)) return(is.logical(evaluate(expression, scope)))
    name <- called(expression)
    name %in% c("<", "<=", ">", ">=", "==", "!=", "&", "|", "!") ||
        (name %in% c("(", "I", "lag") && is_condition(expression[[2]], scope))
}

# In x:condition without x, R gives x a slope for each side of the condition.
translate_part <- function(variable, has_all_levels, scope) {
    spelled <- translate(variable, scope)
    if (has_all_levels && is_condition(variable, scope)) c(sprintf("(not %s)", spelled), spelled) else spelled
}

# The library's spellings of the right-hand side, named by R's.
translate_terms <- function(model, scope) {
    variables <- as.list(attr(model, "variables"))[-1]
    if (!is.null(attr(model, "offset"))) fail("there are no offsets; subtract it from the outcome, as in I(y - z)")
    if (any(vapply(variables, called, "") == "|")) fail("there are no instruments or further parts after '|'")
    labels <- attr(model, "term.labels")
    if (!length(labels)) fail("the formula has no regressors")
    unlist(lapply(seq_along(labels), function(k) {
        codings <- attr(model, "factors")[, k]
        parts <- Map(translate_part, variables[codings > 0], codings[codings > 0] == 2, list(scope))
        spelled <- do.call(paste, c(expand.grid(parts, stringsAsFactors = FALSE), sep = " * "))
        structure(spelled, names = if (length(spelled) > 1) spelled else labels[k])
    }))
}
