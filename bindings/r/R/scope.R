# What R itself evaluates of a model. A scope is an environment with the data's `columns`, their number
# of `rows`, the columns `added` so far, the formula's `home`, a pdata.frame's `panel_index`, and the
# options that say how the rows are read, `reading`.

one_line <- function(expression) paste(trimws(deparse(expression, width.cutoff = 500L)), collapse = " ")

missing_codes <- function(scope) {
    codes <- scope$reading["missing"]
    if (!is.na(codes)) gsub("^\"|\"$", "", trimws(strsplit(codes, ",", fixed = TRUE)[[1]]))
}

is_code <- function(values, codes) {
    values <- as_column(values)
    numbers <- suppressWarnings(as.double(values))
    values %in% codes | numbers %in% stats::na.omit(suppressWarnings(as.double(codes)))
}

# With NA for the codes of the argument `missing`, which are not for units and times.
known_values <- function(names, scope) {
    columns <- lapply(scope$columns[names], as_meant)
    codes <- missing_codes(scope)
    if (!length(codes)) return(columns)
    keys <- names(scope$columns)[vapply(scope$reading[c("unit", "time")], find_column, 0L, scope$columns)]
    for (name in setdiff(names, keys)) columns[[name]] <- blank(columns[[name]], is_code(columns[[name]], codes))
    columns
}

# The columns and options for the library. It must not take a computed 0, say, for a missing value.
library_inputs <- function(scope, options) {
    columns <- scope$columns
    codes <- missing_codes(scope)
    if (length(codes) && any(vapply(scope$added, function(values) any(is_code(values, codes)), NA))) {
        plain <- vapply(columns, function(values) is.atomic(values) && NCOL(values) == 1, NA) & nzchar(names(columns))
        columns[plain] <- known_values(names(columns)[plain], scope)
        options <- options[names(options) != "missing"]
    }
    list(columns = c(columns, scope$added), rows = scope$rows, options = options)
}

add_column <- function(name, values, scope) {
    if (NCOL(values) != 1) fail("'", name, "' has several columns; give each as a term")
    if (length(values) != scope$rows) {
        fail("'", name, "' has ", length(values), " values, and the data have ", scope$rows, " rows")
    }
    name <- gsub("\\s+", " ", gsub("`", "'", name, fixed = TRUE))
    while (name %in% names(scope$columns) || !is.null(scope$added[[name]]) && !identical(scope$added[[name]], values)) {
        name <- paste0(name, "'")
    }
    scope$added[[name]] <- values
    name
}

# plm's and collapse's functions find the panel in a series' index.
as_series <- function(values, index) {
    if (is.null(index) || !is.atomic(values) || !is.null(dim(values))) return(values)
    structure(values, index = index, class = union("pseries", class(values)))
}

functions_in <- function(expression) {
    if (!is.call(expression)) return(character())
    c(all.names(expression[[1]]), unlist(lapply(Filter(is.call, as.list(expression)[-1]), functions_in)))
}

is_row_wise <- function(expression) {
    operators <- c("(", "I", "!", "&", "|", "==", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/", "^", "%in%", "c")
    all(functions_in(expression) %in% operators)
}

evaluate <- function(expression, scope, order = NULL) {
    used <- all.vars(expression)
    values <- known_values(intersect(used, names(scope$columns)), scope)
    index <- if (!is_row_wise(expression)) scope$panel_index
    if (!is.null(order)) {
        outside <- mget(setdiff(used, names(values)), scope$home, inherits = TRUE, ifnotfound = list(NULL))
        values <- lapply(c(values, Filter(function(value) NROW(value) == scope$rows, outside)), in_order, order)
        index <- in_order(index, order)
    }
    own <- names(values) %in% names(scope$columns)
    values[own] <- lapply(values[own], as_series, index)

    # The other columns are there for get() and its like.
    result <- eval(expression, c(values, scope$columns[!names(scope$columns) %in% names(values)]), scope$home)
    if (inherits(result, "pseries")) {
        attr(result, "index") <- NULL
        oldClass(result) <- setdiff(oldClass(result), c("pseries", "numeric", "integer", "logical", "character"))
    }
    result
}

in_order <- function(values, order) if (length(dim(values)) == 2) values[order, , drop = FALSE] else values[order]

# Whether the values change when the units are listed the other way round.
crosses_units <- function(expression, values, scope) {
    unit <- find_column(scope$reading[["unit"]], scope$columns)
    if (is.na(unit) || NROW(values) != scope$rows) return(FALSE)
    ids <- as_column(scope$columns[[unit]])
    order <- order(-match(ids, unique(ids)))
    other <- tryCatch(suppressMessages(suppressWarnings(evaluate(expression, scope, order))), error = function(e) NULL)
    NROW(other) == scope$rows && !isTRUE(all.equal(as_column(in_order(values, order)), as_column(other)))
}

# Evaluates a variable or a subset, and objects if it takes one unit's rows for another's past.
evaluate_in_panel <- function(expression, scope) {
    if (is_row_wise(expression)) return(evaluate(expression, scope))
    functions <- functions_in(expression)
    lagging <- any(functions %in% c("L", "D", "G", "F", "Dlog", "flag", "fdiff", "fgrowth", "shift", "Lag"))
    cure <- "; write lag(x), lag(x, 2) or diff(x), which follow the panel"
    quoted <- paste0("'", one_line(expression), "'")
    seed <- globalenv()$.Random.seed
    values <- withCallingHandlers(evaluate(expression, scope), error = function(e) {
        # fixest's l() and d() exist only within its own formulas.
        if (lagging || any(functions %in% c("l", "d"))) fail(quoted, ": ", conditionMessage(e), cure)
    })
    if (identical(seed, globalenv()$.Random.seed) && crosses_units(expression, values, scope)) {
        if (lagging) fail(quoted, " runs from one unit's rows into the next's", cure)
        caution(quoted, " changes with the order of the units. If it is a lag", cure, ".")
    }
    values
}
