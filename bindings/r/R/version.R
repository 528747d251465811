# A text that changes with a user's function, and is the same in another session. It follows the function into the
# workspace and into what it closes over, but not into packages.

# The names that code uses, and those that it assigns or takes as arguments.
names_in <- function(code) {
    if (is.name(code)) return(list(used = as.character(code)))
    if (!is.call(code) && !is.pairlist(code)) return(list())
    parts <- as.list(code)
    head <- if (is.call(code) && is.name(parts[[1]])) as.character(parts[[1]]) else ""
    found <- lapply(if (head %in% c("$", "@")) parts[2] else parts, names_in)
    own <- if (head %in% c("<-", "=", "for") && is.name(parts[[2]])) as.character(parts[[2]])
    list(used = unlist(lapply(found, `[[`, "used")),
         own = c(own, if (is.pairlist(code)) names(parts), unlist(lapply(found, `[[`, "own"))))
}

# What a function finds outside itself and outside packages.
values_used <- function(own) {
    found <- names_in(call("function", formals(own), body(own)))
    wanted <- setdiff(found$used, c(found$own, "", "..."))
    values <- list()
    home <- environment(own)
    while (length(wanted) && environmentName(home) %in% c("", "R_GlobalEnv")) {
        here <- intersect(wanted, ls(home, all.names = TRUE))
        values <- c(values, lapply(here, function(name) tryCatch(get(name, home), error = function(e) NULL)))
        wanted <- if (!identical(home, globalenv())) setdiff(wanted, here)
        home <- parent.env(home)
    }
    values
}

function_version <- function(own) {
    seen <- list()
    plain <- function(value) {
        if (is.function(value) || is.environment(value)) {
            if (any(vapply(seen, identical, NA, value))) return(NULL)
            seen[[length(seen) + 1]] <<- value
        }
        switch(typeof(value),
               closure = list(deparse(value, control = "digits17"), lapply(values_used(value), plain)),
               environment = if (!nzchar(environmentName(value))) plain(as.list.environment(value, sorted = TRUE)),
               list = lapply(unclass(value), plain),
               logical = , integer = , double = , complex = , character = , raw = value,
               language = , symbol = , builtin = , special = deparse(value))
    }
    path <- tempfile()
    on.exit(unlink(path))

    # Without the head, which names R's version.
    writeBin(serialize(plain(own), NULL, version = 2)[-(1:14)], path)
    unname(tools::md5sum(path))
}
