# Running a config, and drawing one of its panels.

# As digits. A seed that is too large for R's numbers may be given as a text.
whole <- function(value, name, least = 1) {
    if (is.null(value)) return(NULL)
    is_number <- is.numeric(value) && isTRUE(value == round(value) & value <= 2^53)
    digits <- if (is_number) sprintf("%.0f", as.double(value)) else if (is.character(value)) value
    fits <- length(digits) == 1 && grepl("^[0-9]{1,20}$", digits) && as.double(digits) >= least &&
        (nchar(digits) < 20 || digits <= "18446744073709551615")
    if (!fits) fail(name, " must be a whole number from ", least, ", not ", one_line(value))
    digits
}

file_name <- function(path, name) {
    if (!is.character(path) || length(path) != 1 || is.na(path)) fail(name, " must be the name of a file")
    enc2native(path.expand(unname(path)))
}

# No config has only one line.
config_settings <- function(config, seed) {
    if (!is.character(config) || !length(config) || anyNA(config)) fail("config must be a path, or a config's text")
    is_text <- length(config) > 1 || grepl("[\r\n]|^\\s*(\\[.*\\])?\\s*$", config, useBytes = TRUE)
    c(if (is_text) c(text = paste(as_utf8(config), collapse = "\n")) else c(path = file_name(config, "config")),
      seed = whole(seed, "seed", 0))
}

# NULL for all cores.
count_workers <- function(workers) {
    if (is.null(workers)) workers <- getOption("mc.cores", if (nzchar(Sys.getenv("MC_CORES"))) Sys.getenv("MC_CORES"))
    digits <- whole(workers, "workers")
    is_limited <- !tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")
    if (is_limited) format(min(2, as.double(digits))) else digits
}

check_estimators <- function(estimators) {
    labels <- names(estimators)
    named <- !is.null(labels) && all(nzchar(labels)) && !anyDuplicated(labels)
    if (length(estimators) && !(is.list(estimators) && named && all(vapply(estimators, is.function, NA)))) {
        fail("estimators must be a list of functions by name, as in list(ridge = ridge); ",
             "the config lists the built-in ones")
    }
}

# One line that is drawn over itself, once a run has lasted long enough to need it.
progress_bar <- function(wanted) {
    now <- function() proc.time()[["elapsed"]]
    in_notebook <- isTRUE(getOption("jupyter.in_kernel"))
    next_time <- now() + if (isTRUE(wanted)) 0 else 0.3
    if (is.null(wanted)) wanted <- in_notebook || interactive() || isatty(stderr())
    width <- 0
    write <- function(...) {
        cat(..., sep = "", file = if (in_notebook) stdout() else stderr())
        utils::flush.console()
    }
    list(show = function(line) {
        if (!wanted || now() < next_time) return()
        width <<- max(width, nchar(line))
        next_time <<- now() + 0.25
        write("\r", formatC(line, width = -width))
    }, clear = function() {
        if (width) write("\r", strrep(" ", width), "\r")
        width <<- 0
    })
}

run_study <- function(config, estimators = list(), replications = NULL, seed = NULL, workers = NULL, journal = NULL,
                      progress = NULL) {
    check_estimators(estimators)
    settings <- config_settings(config, seed)
    is_file <- "path" %in% names(settings)
    typed <- substitute(config)
    shown <- if (is_file) encodeString(config, quote = "\"") else if (is.name(typed)) one_line(typed) else "config"
    settings <- c(settings, replications = whole(replications, "replications"),
                  workers = count_workers(workers),
                  journal = if (!is.null(journal)) file_name(journal, "journal"),
                  replay = as_utf8(paste0("scce::draw_panel(", shown)), program = file.path(R.home("bin"), "Rscript"))

    # Only a journal compares them.
    versions <- vapply(estimators, function(own) if (is.null(journal)) "" else function_version(own), "")
    names(versions) <- as_utf8(as.character(names(estimators)))
    serve <- function(number, script, descriptors) {
        options(scce.given = list(call = estimators[[number]], descriptors = descriptors))
        eval(parse(text = script, keep.source = FALSE), baseenv())
    }
    bar <- progress_bar(progress)
    on.exit(bar$clear())
    said <- character()
    warn <- function(words) {
        bar$clear()
        said <<- c(said, printable(words))
        in_full(caution(printable(words)))
    }
    words <- .Call("C_study_run", settings, versions, list(serve, bar$show, warn), PACKAGE = "scce")
    new_study(words, if (is_file) config else "config", said)
}

# A scope is 1 if it varies by unit, plus 2 if by period.
as_array <- function(column, shape, scope = 3) {
    values <- matrix(column, shape[[1]], byrow = TRUE)
    switch(scope + 1, values[[1]], values[, 1], values[1, ], values)
}

draw_panel <- function(config, N, T, # nolint: object_name_linter. As in a config.
                       replication = 1, experiment = NULL, variant = NULL, seed = NULL, variables = NULL,
                       long = FALSE) {
    sizes <- c(N = whole(N, "N"), T = whole(T, "T")) # nolint: T_and_F_symbol_linter. As in a config.
    variables <- as_utf8(trimws(unlist(strsplit(as.character(variables), ",", fixed = TRUE))))
    texts <- Filter(length, list(experiment = experiment, variant = variant, variables = variables))
    settings <- c(sizes, replication = whole(replication, "replication"), vapply(texts, as_setting, ""),
                  keeps_gaps = if (!long) "1")
    handle <- .Call("C_study_for_drawing", config_settings(config, seed), PACKAGE = "scce")
    on.exit(close_study(handle))
    drawn <- .Call("C_study_draw", handle, settings, variables, PACKAGE = "scce")
    for (words in study_table(handle, "messages")$message) caution(printable(words))
    panel <- drawn$columns
    if (long) return(as_frame(panel))
    shape <- as.integer(sizes)
    regressors <- lapply(panel[grepl("^[xX][1-9][0-9]*$", names(panel))], as_array, shape)
    others <- Map(function(name, scope) as_array(panel[[find_column(name, panel)]], shape, scope),
                  variables, drawn$scopes)
    c(list(y = as_array(panel[[3]], shape),
           x = array(unlist(regressors, use.names = FALSE), c(shape, length(regressors)))), others)
}
