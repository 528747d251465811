# From a variable of R's formulas to one of libscce's. Arithmetic and lags are left to the library, whose
# messages name the row. R evaluates anything else, into a further column.

# How tightly each operator binds, in both languages.
strengths <- c("|" = 1, "&" = 2, "!" = 3, "<" = 4, "<=" = 4, ">" = 4, ">=" = 4, "==" = 4, "!=" = 4,
               "+" = 5, "-" = 5, "*" = 6, "/" = 6, "^" = 8)
arithmetic <- c("+", "-", "*", "/", "^")
comparisons <- names(strengths)[strengths == 4]
plain_functions <- c("(" = "", I = "", log = "log", exp = "exp", sqrt = "sqrt", abs = "abs")
lagged_functions <- c(plain_functions, sign = "sign", floor = "floor", sin = "sin", cos = "cos", tanh = "tanh",
                      as.numeric = "", pmin = "min", pmax = "max", ifelse = "if")

directions <- c(lag = 1, lead = -1, diff = 1)
shifts <- names(directions)

quote_name <- function(name) {
    if (grepl("^[A-Za-z][A-Za-z0-9._]*$", name) && !tolower(name) %in% c("not", "in", "and", "or")) return(name)
    paste0("`", name, "`")
}

called <- function(expression) {
    if (!is.call(expression)) return("")
    if (is.name(expression[[1]])) return(as.character(expression[[1]]))
    sub("^(base|stats|plm|dplyr):::?", "", one_line(expression[[1]]))
}

has_lag <- function(expression) {
    if (!is.call(expression)) return(FALSE)
    called(expression) %in% shifts || any(vapply(as.list(expression), has_lag, NA))
}

is_operation <- function(expression) {
    name <- called(expression)
    name %in% arithmetic || name %in% names(strengths) && has_lag(expression)
}

# A function of the user's own may have the name of one of R's.
is_known_function <- function(expression, scope) {
    name <- called(expression)
    arguments <- switch(name, pmin = 2, pmax = 2, ifelse = 3, 1)
    name %in% names(if (has_lag(expression)) lagged_functions else plain_functions) &&
        length(expression) == arguments + 1 && is.null(names(expression)) &&
        (is.call(expression[[1]]) || identical(get0(name, scope$home, "function"), get(name, baseenv())))
}

# In brackets unless it binds at least so tightly. R's terms() drops a variable's own.
translate_operand <- function(expression, strength, scope) {
    spelled <- translate(expression, scope)
    if (!is_operation(expression)) return(spelled)
    is_sign <- length(expression) == 2 && called(expression) != "!"
    if ((if (is_sign) 7 else strengths[[called(expression)]]) < strength) sprintf("(%s)", spelled) else spelled
}

# `not` is also a name to the library, unless a name or a bracket follows it.
negate <- function(spelled) sprintf(ifelse(grepl("^[-+]", spelled), "not (%s)", "not %s"), spelled)

translate_operation <- function(expression, scope) {
    name <- called(expression)
    if (name == "!") return(negate(translate_operand(expression[[2]], 4, scope)))
    if (length(expression) == 2) return(paste0(name, translate_operand(expression[[2]], 7, scope)))
    if (name %in% comparisons) {
        moved <- lag_outside(expression, scope)
        if (!is.null(moved)) return(translate(moved, scope))
    }
    strength <- strengths[[name]]
    left <- translate_operand(expression[[2]], strength + name %in% c(comparisons, "^"), scope)
    right <- translate_operand(expression[[3]], if (name == "^") 7 else strength + 1, scope)
    if (name %in% c("&", "|")) return(mapply(translate_logic, left, right, name, list(scope), USE.NAMES = FALSE))
    paste(left, name, right, sep = if (name == "^") "" else " ")
}

# lag(f) == "a" becomes lag(f == "a"), so that R compares texts, factors and dates.
lag_outside <- function(comparison, scope) {
    side <- which(vapply(as.list(comparison), has_lag, NA))
    if (length(side) != 1 || !called(comparison[[side]]) %in% c("lag", "lead")) return(NULL)
    lagged <- lag_arguments(comparison[[side]], scope)
    comparison[[side]] <- lagged$x
    values <- lapply(as.list(comparison)[c(side, 5 - side)], function(part) try_without_lags(part, scope))
    are_numbers <- vapply(values, function(value) is.null(value) || is.numeric(value) || is.logical(value), NA)
    if (length(values[[2]]) == 1 && !all(are_numbers)) call("lag", comparison, lagged$orders)
}

# The rows in which a condition with lags holds: those that a fit keeps, if it is missing in the others.
rows_where <- function(condition, scope) {
    kept <- function(holds, fails) {
        inputs <- library_inputs(scope, c(scope$reading, y = sprintf("if(%s, `%s`, `%s`)", condition, holds, fails)))
        trial_fit(inputs$columns, inputs$rows, inputs$options)$residuals$row + 1
    }
    rows <- kept("(sine)", "(none)")

    # They may be too few for a fit, and then the others are not.
    if (length(rows)) return(rows)
    others <- kept("(none)", "(sine)")
    if (length(others)) setdiff(kept("(sine)", "(sine)"), others)
}

# To R, NA | TRUE is TRUE and NA & FALSE is FALSE. The library has no value there.
translate_logic <- function(left, right, name, scope) {
    spelled <- paste(left, if (name == "|") "or" else "and", right)
    deciding <- function(part) rows_where(sprintf(if (name == "|") "%s" else "not (%s)", part), scope)
    rows <- setdiff(c(deciding(left), deciding(right)), deciding(spelled))
    if (!length(rows)) return(spelled)
    decided <- add_column("(one side decides)", seq_len(scope$rows) %in% rows, scope)
    sprintf("if(`%s`, %d, %s)", decided, name == "|", spelled)
}

# The variable, its orders (below 0 for leads), and how often to difference; by plm's, dplyr's and R's names.
lag_arguments <- function(expression, scope) {
    refuse <- function(...) fail("'", one_line(expression), "'", ...)
    forms <- list(lag = function(x, k, shift, n) NULL, diff = function(x, lag, differences, shift) NULL)
    forms$lead <- forms$lag
    given <- tryCatch(as.list(match.call(forms[[called(expression)]], expression))[-1], error = function(e) {
        refuse(": ", conditionMessage(e), "; it follows the panel's index, and is missing where that has no row")
    })
    if (is.null(given[["x"]])) refuse(" has no variable")
    values <- lapply(given[names(given) != "x"], eval, scope$home)
    if (is.character(values$differences)) names(values)[names(values) == "differences"] <- "shift"
    if (!is.null(values$shift) && !identical(values$shift, "time")) refuse(": lags follow the time, not the rows")
    orders <- c(values[names(values) %in% c("k", "n", "lag")], 1)
    times <- c(values$differences, 1)[1]
    if (length(orders) > 2) refuse(" has two orders")
    if (!is_whole(orders[[1]]) || !is_whole(times)) refuse(" has no order")
    if (any(times < 1, orders[[1]] < 0 & called(expression) == "diff")) refuse(" has no order")
    list(x = given[["x"]], orders = orders[[1]] * directions[[called(expression)]], times = times)
}

is_whole <- function(values) is.numeric(values) && length(values) && all(is.finite(values) & values == round(values))

# Several orders give several variables.
translate_lag <- function(expression, scope) {
    given <- lag_arguments(expression, scope)
    spelled <- translate(given$x, scope)
    if (length(spelled) > 1 && length(given$orders) > 1) fail("'", one_line(expression), "' has two lists of orders")
    orders <- rep_len(given$orders, max(length(given$orders), length(spelled)))
    for (time in seq_len(given$times)) {
        lags <- sprintf("%s(%s%s)", ifelse(orders < 0, "lead", "lag"), spelled,
                        ifelse(abs(orders) == 1, "", sprintf(", %.0f", abs(orders))))
        if (called(expression) != "diff") return(ifelse(orders == 0, sprintf("(%s)", spelled), lags))
        spelled <- ifelse(orders == 1, sprintf("diff(%s)", spelled), sprintf("((%s) - %s)", spelled, lags))
    }
    spelled
}

without_lags <- function(expression, scope) {
    if (!has_lag(expression)) return(expression)
    if (!called(expression) %in% shifts) return(as.call(lapply(expression, without_lags, scope)))
    inner <- without_lags(lag_arguments(expression, scope)$x, scope)
    if (called(expression) != "diff") inner else call("-", inner, inner)
}

# Values of the expression's type, or NULL; translating it will say what is wrong.
try_without_lags <- function(expression, scope) {
    tryCatch(suppressWarnings(evaluate(without_lags(expression, scope), scope)), error = function(e) NULL)
}

warn_of_labels <- function(name, values) {
    if (is.factor(values) || is.character(values)) {
        caution("'", name, "' is ", if (is.factor(values)) "a factor" else "text",
                ", and its labels are used as numbers; it does not become dummies unless it is in factor().")
    } else if (inherits(values, "haven_labelled")) {
        caution("'", name, "' has value labels, and its codes are used as numbers.")
    }
}

translate_value <- function(name, values, scope, is_made = FALSE) {
    if (length(values) == 1 && (is.numeric(values) || is.logical(values))) {
        if (is.finite(values)) return(sprintf(if (values < 0) "(%s)" else "%s", spell_number(as.double(values))))
        values <- rep(values, scope$rows)
    }
    if (is.character(values) && length(values) == 1) return(encodeString(values, quote = "\""))
    added <- add_column(name, with_levels(values), scope)
    dummies <- translate_category(added, scope, is_made & is.factor(values))
    if (!is.null(dummies)) return(dummies)
    warn_of_labels(name, values)
    quote_name(added)
}

translate_column <- function(name, scope) {
    values <- scope$columns[[name]]

    # The library may get the labels of a time column in place of its codes.
    is_recoded <- has_value_labels(values) && tolower(name) == tolower(scope$reading[["time"]])
    if (is_recoded || NCOL(values) != 1 || grepl("`", name, fixed = TRUE)) return(translate_value(name, values, scope))

    dummies <- translate_category(name, scope)
    if (!is.null(dummies)) return(dummies)

    # To plm, the unit and the time are factors.
    warn_of_labels(name, if (name %in% names(scope$panel_index)) scope$panel_index[[name]] else values)
    quote_name(name)
}

translate_name <- function(name, scope) {
    if (name %in% names(scope$columns)) return(translate_column(name, scope))
    values <- get0(name, scope$home)
    if (!is.null(values) && !is.function(values)) return(translate_value(name, values, scope))
    alike <- find_column(name, scope$columns)
    if (!is.na(alike)) fail("no column is named '", name, "'; did you mean '", names(scope$columns)[alike], "'?")

    # The library's message lists the columns.
    quote_name(name)
}

translate <- function(expression, scope) {
    name <- called(expression)
    if (is.name(expression)) return(translate_name(as.character(expression), scope))
    if (name %in% shifts) return(translate_lag(expression, scope))
    if (is_operation(expression)) return(translate_operation(expression, scope))
    if (is_known_function(expression, scope)) {
        parts <- lapply(as.list(expression)[-1], translate, scope)
        return(sprintf("%s(%s)", lagged_functions[[name]], do.call(paste, c(parts, sep = ", "))))
    }
    dummies <- translate_factor_call(expression, scope)
    if (!is.null(dummies)) return(dummies)
    if (has_lag(expression)) {
        fail("'", one_line(expression), "' has a lag inside ", name, "(), which would not follow the panel; ",
             "put the lag outside")
    }
    translate_value(one_line(expression), evaluate_in_panel(expression, scope), scope, is_made = TRUE)
}
