# From a call's further arguments to libscce's options.

# Under the library's own names, and without those that are NULL.
name_options <- function(options) {
    if (!length(options)) return(list())
    if (is.null(names(options)) || !all(nzchar(names(options)))) {
        fail("every option needs its name, as in se = \"two_way\"")
    }
    names(options) <- sub("^estimator$", "estimators", chartr("-", "_", tolower(names(options))))
    if (anyDuplicated(names(options))) fail("'", names(options)[anyDuplicated(names(options))], "' is given twice")
    options <- Filter(Negate(is.null), options)
    empty <- setdiff(names(options)[lengths(options) == 0], c("missing", "common"))
    if (length(empty)) fail("'", empty[1], "' is empty")
    options[lengths(options) > 0]
}

spell_option <- function(value, scope = NULL) {
    if (inherits(value, "formula")) {
        if (length(value) != 2) fail("'", one_line(value), "': a list of variables has nothing before its ~")
        home <- scope$home
        on.exit(scope$home <- home)
        scope$home <- environment(value)
        value <- translate_terms(stats::terms(value), scope)
    }
    if (is.data.frame(value)) fail("an option takes the names of columns or a formula, not a data frame")
    if (is.logical(value)) value <- tolower(value)
    paste(if (is.numeric(value)) spell_number(value) else as.character(value), collapse = ",")
}

# The name of a column that says which rows the argument chooses.
add_rows <- function(argument, chosen, scope) {
    if (is.numeric(chosen)) {
        rows <- stats::na.omit(seq_len(scope$rows)[chosen])
        if (anyDuplicated(rows)) fail(argument, " has row ", rows[anyDuplicated(rows)], " twice")
        chosen <- seq_len(scope$rows) %in% rows
    }
    if (!is.logical(chosen)) fail(argument, " must be a condition or the numbers of rows")
    if (length(chosen) == 1) chosen <- rep(chosen, scope$rows)
    quote_name(add_column(sprintf("(%s)", argument), chosen, scope))
}

# These two give the condition for the library.
add_subset <- function(expression, where, scope) {
    if (has_lag(expression)) {
        fail("rows are chosen before lags are taken, so subset can have none; sample chooses them afterwards")
    }
    chosen <- evaluate_in_panel(expression, scope)
    if (is.null(chosen)) return(where)
    paste0(add_rows("subset", chosen, scope), if (length(where)) paste0(" and (", where, ")"))
}

add_sample <- function(expression, scope) {
    if (called(expression) == "~") return(add_sample(expression[[length(expression)]], scope))
    if (has_lag(expression)) {
        spelled <- translate(expression, scope)
        return(if (length(spelled) == 1) spelled else fail("sample must be a single condition"))
    }
    chosen <- evaluate_in_panel(expression, scope)
    if (inherits(chosen, "formula")) return(add_sample(chosen, scope))
    if (is.null(chosen) || is.character(chosen) && length(chosen) == 1) chosen else add_rows("sample", chosen, scope)
}

# A column's name, from that, from a formula such as ~ state, or from the values.
add_cluster <- function(cluster, scope) {
    if (inherits(cluster, "formula")) {
        variable <- cluster[[length(cluster)]]
        if (called(variable) == "+") fail("cluster takes one variable; se = \"two_way\" also allows for the periods")
        is_column <- is.name(variable) && as.character(variable) %in% names(scope$columns)
        cluster <- if (is_column) as.character(variable) else evaluate(variable, scope)
    }
    if (length(cluster) <= 1) cluster else add_column("(cluster)", cluster, scope)
}
