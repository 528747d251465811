# Factors and texts. The library makes their dummies, since only it knows which rows are used. R says which levels
# come first and, in `scope$coding`, whether the base is left out.

codings <- c("ib(first).", "ibn.")

# Where a term's name has a level.
level_mark <- "\001"

with_levels <- function(values) {
    if (!is.factor(values) && !is.character(values)) return(values)
    structure(values, scce_levels = as_utf8(levels(as.factor(values))))
}

# Texts with numbers among them are taken for numbers too, so that the library names the stray one.
are_numbers <- function(name, values, scope) {
    labels <- stats::na.omit(unique(as_column(values)))
    is_number <- !is.na(suppressWarnings(as.double(labels)))
    if (all(is_number) || is.character(values) && any(is_number)) return(TRUE)
    inputs <- library_inputs(scope, c(scope$reading, y = quote_name(name)))
    !is.null(trial_fit(inputs$columns, inputs$rows, inputs$options))
}

warn_of_contrasts <- function(name, values) {
    if (is.ordered(values) || !is.null(attr(values, "contrasts"))) {
        caution("'", name, "' gets a dummy for each level but the first, and not its own contrasts.")
    }
}

# Of a column or a vector that is there under this name. NULL if it gives no dummies.
translate_category <- function(name, scope, is_asked = FALSE) {
    place <- if (name %in% names(scope$columns)) "columns" else "added"
    values <- scope[[place]][[name]]
    has_labels <- is.factor(values) || is.character(values)
    if (is.null(scope$coding) || !is_asked && (!has_labels || are_numbers(name, values, scope))) return(NULL)
    warn_of_contrasts(name, values)
    scope[[place]][[name]] <- with_levels(values)
    scope$has_levels <- TRUE
    paste0(scope$coding, quote_name(name))
}

is_plain_column <- function(expression, scope) {
    if (!is.name(expression) || grepl("`", as.character(expression), fixed = TRUE)) return(FALSE)
    inherits(scope$columns[[as.character(expression)]], c("factor", "character", "numeric", "integer"))
}

# factor(v) of a plain column keeps that column's name, and factor(lag(v)) follows the panel. NULL for other calls.
translate_factor_call <- function(expression, scope) {
    if (!called(expression) %in% c("factor", "as.factor", "ordered", "interaction", "cut")) return(NULL)
    if (is.null(scope$coding)) fail("'", one_line(expression), "' gives several dummies, which have no place here")
    if (!called(expression) %in% c("factor", "as.factor") || length(expression) != 2) return(NULL)
    operand <- expression[[2]]
    if (has_lag(operand)) {
        spelled <- translate(operand, scope)
        if (scope$has_levels) return(spelled)
        scope$has_levels <- TRUE
        return(sprintf("%s(%s)", scope$coding, spelled))
    }
    if (is_plain_column(operand, scope)) translate_category(as.character(operand), scope, is_asked = TRUE)
}

# R's names of the fit's terms. `items` are those of the library's list x.
name_terms <- function(found, items) {
    own <- found$covariances$other_term[seq_len(length(found$covariances$term) / length(found$estimates$term))]
    dummies <- found$dummies
    names <- own
    names[!own %in% dummies$term] <- items[!grepl(level_mark, items, fixed = TRUE)]
    for (term in unique(dummies$term)) {
        name <- items[dummies$item[dummies$term == term][1] + 1]
        pieces <- regmatches(name, gregexpr(level_mark, name, fixed = TRUE), invert = TRUE)[[1]]
        levels <- c(dummies$level[dummies$term == term], "")
        if (name != level_mark) names[own == term] <- paste0(pieces, levels, collapse = "")
    }
    structure(names, names = own)
}
