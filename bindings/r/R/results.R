# Two functions on an HDF5 file, from whichever package is there, and one to close it.
open_hdf5 <- function(path, package) {
    if (package == "rhdf5") {
        attributes <- rhdf5::h5readAttributes(path, "/")
        return(list(attribute = function(name) attributes[[name]], close = function() NULL,
                    read = function(name) rhdf5::h5read(path, name)))
    }
    file <- hdf5r::H5File$new(path, "r")
    list(attribute = function(name) if (file$attr_exists(name)) hdf5r::h5attr(file, name), close = file$close_all,
         read = function(name) file[[name]]$read())
}

# What a column row_NAME points to, and the rows after that.
value_names <- function(name, summary) {
    if (paste0("coverage_", name) %in% names(summary)) return(paste0(c("se_", "ci_low_", "ci_high_"), name))
    if (paste0("reject_", name) %in% names(summary)) paste0(name, c("", "_p")) else name
}

single_replications <- function(file, summary, path) {
    if (all(summary$row_estimate < 0)) fail(path, ": the study holds no single replications; see its key keep")
    shard <- as.integer(file$attribute("shard"))
    numbers <- seq(shard, as.integer(file$attribute("replications")), by = as.integer(file$attribute("shards")))

    # R transposes the matrix.
    values <- matrix(file$read("replications/values"), length(numbers))
    values[is.nan(values)] <- NA
    cells <- rep(seq_len(nrow(summary)), each = length(numbers))
    keys <- c("experiment", "N", "T", "variant", "estimator", "term", "beta")
    table <- c(list(row = cells), lapply(summary[keys], `[`, cells), list(replication = rep(numbers, nrow(summary))))
    for (column in grep("^row_", names(summary), value = TRUE)) {
        rows <- ifelse(summary[[column]] < 0, NA_integer_, summary[[column]])
        names <- value_names(sub("^row_", "", column), summary)
        for (k in seq_along(names)) table[[names[k]]] <- as.vector(values[, rows + k])
    }
    as_frame(table)
}

as_plain <- function(column) {
    column <- as.vector(column)
    if (is.character(column)) Encoding(column) <- "UTF-8" else column[is.nan(column)] <- NA
    column
}

read_results <- function(path, replications = FALSE, package = c("rhdf5", "hdf5r")) {
    package <- Find(function(name) requireNamespace(name, quietly = TRUE), match.arg(package, several.ok = TRUE))
    if (is.null(package)) fail("read_results needs rhdf5 or hdf5r; without one, use 'scce table FILE --format csv'")
    path <- path.expand(path)
    if (!file.exists(path) && file.exists(paste0(path, ".journal"))) {
        fail(path, ": the study is not finished; 'scce table' shows what it has so far")
    }
    if (!file.exists(path)) fail(path, ": there is no such file")
    is_hdf5 <- !dir.exists(path) && identical(readBin(path, "raw", 4)[-1], charToRaw("HDF"))
    if (is_hdf5) {
        file <- open_hdf5(path, package)
        on.exit(file$close())
    }
    if (!is_hdf5 || !identical(as.vector(file$attribute("format")), "scce results")) {
        fail(path, ": this is not a results file of scce")
    }
    version <- as.integer(file$attribute("format_version"))
    if (version > 1) fail(path, ": it has format version ", version, "; update the package")
    names <- strsplit(as_plain(file$read("columns")), ",")[[1]]
    summary <- as_frame(sapply(names, function(name) as_plain(file$read(paste0("summary/", name))), simplify = FALSE))
    if (replications) single_replications(file, summary, path) else summary[!grepl("^row_", names)]
}
