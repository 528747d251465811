# A finished study. It holds the library's study as plain bytes, so it can be saved.

open_study <- function(study) .Call("C_study_open", study$.words, study$.name, PACKAGE = "scce")
close_study <- function(handle) .Call("C_study_close", handle, PACKAGE = "scce")

study_table <- function(handle, name) {
    columns <- .Call("C_study_table", handle, name, PACKAGE = "scce")
    if (length(columns)) as_frame(columns)
}

# A variant's label may hold commas.
as_setting <- function(value, separator = ",") {
    if (is.logical(value)) value <- tolower(value)
    paste(as_utf8(if (is.numeric(value)) spell_number(value) else as.character(value)), collapse = separator)
}

# Calls `read` on the library's study, with flags of scce table.
from_study <- function(study, read, flags = list()) {
    if (length(flags) && (is.null(names(flags)) || !all(nzchar(names(flags))))) {
        fail("every option needs its name, as in mcse = TRUE")
    }
    handle <- open_study(study)
    on.exit(close_study(handle))
    for (name in names(Filter(length, flags))) {
        .Call("C_study_show", handle, name, as_setting(flags[[name]], if (name == "variant") ";" else ","),
              PACKAGE = "scce")
    }
    read(handle)
}

with_parameters <- function(handle) {
    stored <- .Call("C_study_values", handle, PACKAGE = "scce")
    if (!length(stored$values)) fail("the study holds no single replications; see its key keep")
    single <- unfold_replications(study_table(handle, "stored"), stored$values, stored$numbering)
    parameters <- as.list(study_table(handle, "parameters"))
    as_frame(c(single, lapply(parameters[setdiff(names(parameters), names(single))], `[`, single$row)))
}

# An environment, so that the replications, which are large, are laid out only when they are first used.
new_study <- function(words, name, said = character()) {
    study <- list2env(list(.words = words, .name = as_utf8(name), warnings = said), parent = topenv())
    study$table <- summary.scce_study(study)
    do.call(delayedAssign, list("replications", quote(from_study(environment(), with_parameters)), study, study))
    structure(study, class = "scce_study")
}

read_study <- function(path) new_study(.Call("C_study_read", file_name(path, "path"), PACKAGE = "scce"), path)

summary.scce_study <- function(object, ...) {
    from_study(object, function(handle) study_table(handle, "summary"), list(...))
}

as.data.frame.scce_study <- function(x, ...) x$table

format.scce_study <- function(x, format = "text", ...) {
    report <- from_study(x, function(handle) .Call("C_study_report", handle, format, PACKAGE = "scce"), list(...))
    strsplit(printable(report), "\n", fixed = TRUE)[[1]]
}

print.scce_study <- function(x, ...) {
    writeLines(format(x, ...))
    invisible(x)
}

toLatex.scce_study <- function(object, ...) structure(format(object, "latex", ...), class = "Latex")
