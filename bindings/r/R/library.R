# The calls into libscce.

fail <- function(...) stop(errorCondition(paste0(...), class = "scce_error"))
caution <- function(...) warning(warningCondition(paste0(...), class = "scce_warning"))

# R would cut a traceback short when it prints it.
in_full <- function(signal) {
    before <- options(warning.length = 8000)
    on.exit(options(before))
    signal
}
fail_in_full <- function(words) in_full(fail(printable(words)))

# A message may be cut short within a character.
printable <- function(text) iconv(text, "UTF-8", "UTF-8", sub = "")

as_frame <- function(columns) {
    structure(columns, class = "data.frame", row.names = c(NA, -length(columns[[1]])))
}

accepts <- function(option, value) .Call("C_accepts", option, as_utf8(value), PACKAGE = "scce")

# Of two options with one name, the later counts.
analyse <- function(columns, rows, options, diagnoses = FALSE) {
    last <- function(name) unname(rev(options)[name])
    time <- find_column(last("time"), columns)
    if (!is.na(time)) columns[[time]] <- as_times(columns[[time]], last("frequency"))
    names(columns) <- as_utf8(names(columns))
    options <- structure(as_utf8(unname(options)), names = as_utf8(names(options)))
    .Call("C_analyse", options, columns, as_column, as.double(rows), diagnoses, PACKAGE = "scce")
}

# As the library finds it: letter case matters only between names that differ in nothing else.
find_column <- function(name, columns) {
    position <- match(name, names(columns))
    if (is.na(position)) match(tolower(as_utf8(name)), tolower(as_utf8(names(columns)))) else position
}

# A fit that is run only to learn how the library reads `options$y`. NULL if it cannot.
trial_fit <- function(columns, rows, options) {
    columns[c("(sine)", "(cosine)", "(none)")] <- list(sin(seq_len(rows)), cos(seq_len(rows)), rep(NA_real_, rows))
    found <- analyse(columns, rows, c(options, x = "(cosine)", estimators = "ols"))
    if (is.null(found$error)) found
}
