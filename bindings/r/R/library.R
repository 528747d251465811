# The one call into libscce, and its messages as conditions.

fail <- function(...) stop(errorCondition(paste0(...), class = "scce_error"))
caution <- function(...) warning(warningCondition(paste0(...), class = "scce_warning"))

# A message may be cut short within a character.
printable <- function(text) iconv(text, "UTF-8", "UTF-8", sub = "")

as_utf8 <- function(text) {
    # In the C locale enc2utf8() would spell out the bytes, which are most likely UTF-8 already.
    if (l10n_info()[["UTF-8"]] || l10n_info()[["Latin-1"]]) return(enc2utf8(text))
    marked <- Encoding(text) == "latin1"
    text[marked] <- enc2utf8(text[marked])
    text
}

spell_number <- function(number) {
    short <- sprintf("%.15g", number)
    ifelse(is.finite(number) & suppressWarnings(as.double(short)) != number, sprintf("%.17g", number), short)
}

spell_distinct <- function(values, spell) {
    distinct <- unique(values)
    spell(distinct)[match(unclass(values), unclass(distinct))]
}

spell_stamps <- function(stamps) {
    text <- format(stamps + 5e-4, "%Y-%m-%d %H:%M:%OS3")
    sub(" 00:00:00$", "", sub("[.]000$", "", text))
}

as_column <- function(values) {
    oldClass(values) <- setdiff(oldClass(values), c("pseries", "AsIs"))
    if (inherits(values, "POSIXt")) return(spell_distinct(as.POSIXct(values), spell_stamps))
    if (inherits(values, "Date")) return(spell_distinct(values, function(days) format(days, "%Y-%m-%d")))
    if (is.factor(values)) return(as_utf8(levels(values))[values])
    if (inherits(values, c("yearmon", "yearqtr"))) return(as.double(unclass(values)))
    if (inherits(values, "integer64")) return(as.character(values))
    if (is.numeric(values) || is.logical(values)) {
        numbers <- as.double(unclass(values))
        if (inherits(values, "haven_labelled_spss")) numbers[is.na(values)] <- NA
        return(numbers)
    }
    as_utf8(as.character(values))
}

as_frame <- function(columns) {
    structure(columns, class = "data.frame", row.names = c(NA, -length(columns[[1]])))
}

analyse <- function(columns, rows, options) {
    names(columns) <- as_utf8(names(columns))
    options <- structure(as_utf8(unname(options)), names = as_utf8(names(options)))
    .Call(C_analyse, options, columns, as_column, as.double(rows))
}

raise_messages <- function(found) {
    kinds <- c("warning", if (is.null(found$error)) "failure")
    for (message in found$messages$message[found$messages$kind %in% kinds]) caution(printable(message))
    if (!is.null(found$error)) fail(printable(found$error))
}
