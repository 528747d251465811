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

# Gives the condition for the library.
add_subset <- function(expression, where, scope) {
    if (has_lag(expression)) fail("rows are chosen before lags are taken, so subset can have none")
    chosen <- evaluate_in_panel(expression, scope)
    if (is.null(chosen)) return(where)
    if (is.numeric(chosen)) {
        rows <- stats::na.omit(seq_len(scope$rows)[chosen])
        if (anyDuplicated(rows)) fail("subset has row ", rows[anyDuplicated(rows)], " twice")
        chosen <- seq_len(scope$rows) %in% rows
    }
    if (!is.logical(chosen)) fail("subset must be a condition or the numbers of rows")
    if (length(chosen) == 1) chosen <- rep(chosen, scope$rows)
    paste0(quote_name(add_column("(subset)", chosen, scope)), if (length(where)) paste0(" and (", where, ")"))
}
