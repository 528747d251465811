# Several fits in one table.

# With R's names for the variables. A fit that an earlier release saved is made again.
entries_of <- function(fit) {
    if (!inherits(fit, "scce")) fail("each fit must come from scce(), and not be a ", class(fit)[1])
    if (is.null(fit$entries)) fit <- refit(fit, level = fit$estimates$level[1])
    entries <- fit$entries
    is_term <- entries$part %in% c("slope", "long_run", "long_run_at_means")
    entries$label[is_term] <- fit$inputs$terms[entries$label[is_term]]
    entries$text[entries$part == "outcome"] <- one_line(fit$formula[[2]])
    is_note <- entries$part == "note"
    if (any(is_note)) entries$text[is_note] <- in_r_spelling(entries$text[is_note], fit$inputs)
    entries
}

side_by_side <- function(..., stars = FALSE, digits = NULL, below = "se", title = NULL, rename = NULL) {
    fits <- list(...)
    if (length(fits) == 1 && identical(class(fits[[1]]), "list")) fits <- fits[[1]]
    if (length(rename) && is.null(names(rename))) fail("rename needs names, as in c(x1 = \"Income\")")
    if (length(rename)) names(rename) <- paste0("rename.", names(rename))
    settings <- c(list(stars = stars, digits = digits, below = below, title = title), as.list(rename))
    settings <- vapply(Filter(length, settings), spell_option, "")
    in_utf8 <- function(column) if (is.character(column)) as_utf8(column) else column
    entries <- lapply(fits, function(fit) lapply(entries_of(fit), in_utf8))
    labels <- as_utf8(if (is.null(names(fits))) character(length(fits)) else names(fits))
    found <- .Call("C_line_up", structure(entries, names = labels),
                   structure(as_utf8(unname(settings)), names = as_utf8(names(settings))), PACKAGE = "scce")
    if (!is.null(found$error)) fail(printable(found$error))
    structure(found[c("text", "markdown", "latex")], class = "scce_table")
}

format.scce_table <- function(x, format = c("text", "markdown", "latex"), ...) {
    chkDots(...)
    strsplit(printable(x[[match.arg(format)]]), "\n")[[1]]
}

print.scce_table <- function(x, ...) {
    writeLines(format(x, ...))
    invisible(x)
}

toLatex.scce_table <- function(object, ...) structure(format(object, "latex", ...), class = "Latex")
