newest_format <- 2
replication_keys <- c("experiment", "N", "T", "variant", "estimator", "term", "beta")

# Functions on an HDF5 file, from whichever package is there.
open_hdf5 <- function(path, package) {
    if (package == "rhdf5") {
        file <- rhdf5::H5Fopen(path, "H5F_ACC_RDONLY")
        shape <- function(name) {
            dataset <- rhdf5::H5Dopen(file, name)
            on.exit(rhdf5::H5Dclose(dataset))
            space <- rhdf5::H5Dget_space(dataset)
            on.exit(rhdf5::H5Sclose(space), add = TRUE)
            rhdf5::H5Sget_simple_extent_dims(space)$size
        }
        attribute <- function(name) {
            if (!rhdf5::H5Aexists(file, name)) return(NULL)
            attribute <- rhdf5::H5Aopen(file, name)
            on.exit(rhdf5::H5Aclose(attribute))
            rhdf5::H5Aread(attribute)
        }
        return(list(attribute = attribute, shape = shape, read = function(name) rhdf5::h5read(file, name),
                    has = function(name) rhdf5::H5Lexists(file, name), close = function() rhdf5::H5Fclose(file)))
    }
    file <- hdf5r::H5File$new(path, "r")

    # Opening a dataset takes hdf5r longer than reading it.
    opened <- list()
    dataset <- function(name) {
        if (is.null(opened[[name]])) opened[[name]] <<- file[[name]]
        opened[[name]]
    }
    list(attribute = function(name) if (file$attr_exists(name)) hdf5r::h5attr(file, name), close = file$close_all,
         shape = function(name) dataset(name)$dims, read = function(name) dataset(name)$read(), has = file$exists)
}

# Even h5repack cannot fit more than 1032 bytes into one, and a value has at least four.
read_dataset <- function(file, name, path) {
    if (prod(as.double(file$shape(name))) > 258 * file.size(path)) stop(name, " is larger than the file")
    file$read(name)
}

single_replications <- function(file, summary, path) {
    if (!file$has("replications")) fail(path, ": the study holds no single replications; see its key keep")
    run <- vapply(c("shard", "shards", "replications"), function(name) as.integer(file$attribute(name)), 0L)
    count <- (run[["replications"]] - run[["shard"]]) %/% run[["shards"]] + 1L

    # R transposes the matrix.
    if (file$shape("replications/values")[1] != count) stop("it has another number of replications than it says")
    values <- read_dataset(file, "replications/values", path)
    storage.mode(values) <- "double"
    unfold_replications(summary, values, c(count, run[c("shard", "shards")]))
}

# `numbering` has the count of the replications, the first one's number and the step. The keys are withheld from the
# library, since R repeats them in their own types.
unfold_replications <- function(summary, values, numbering) {
    given <- lapply(Filter(is.numeric, summary[setdiff(names(summary), replication_keys)]), as.double)
    stored <- .Call("C_replications", given, values, as.double(numbering), PACKAGE = "scce")
    stored$replication <- as.integer(stored$replication)
    cells <- rep(seq_len(nrow(summary)), each = numbering[[1]])
    as_frame(c(list(row = cells), lapply(summary[replication_keys], `[`, cells), stored))
}

as_plain <- function(column) {
    column <- as.vector(column)
    if (is.character(column)) Encoding(column) <- "UTF-8" else column[is.nan(column)] <- NA
    column
}

read_file <- function(path, replications, package) {
    damage <- .Call("C_damage", path, replications, PACKAGE = "scce")
    if (!is.na(damage)) stop(damage)
    file <- open_hdf5(path, package)
    on.exit(file$close())
    if (!identical(as.vector(file$attribute("format")), "scce results")) {
        fail(path, ": this is not a results file of scce")
    }
    version <- as.double(file$attribute("format_version"))
    if (!isTRUE(version >= 1)) stop("it has no format version")
    if (version > newest_format) fail(path, ": it has format version ", version, "; update the package")
    names <- strsplit(as_plain(read_dataset(file, "columns", path)), ",")[[1]]
    columns <- sapply(names, function(name) as_plain(read_dataset(file, paste0("summary/", name), path)),
                      simplify = FALSE)
    if (!all(replication_keys %in% names) || length(unique(lengths(columns))) != 1) stop("its summary is not whole")
    summary <- as_frame(columns)
    if (replications) single_replications(file, summary, path) else summary[!grepl("^row_", names)]
}

require_hdf5_file <- function(path) {
    if (!file.exists(path) && file.exists(paste0(path, ".journal"))) {
        fail(path, ": the study is not finished; 'scce table' shows what it has so far")
    }
    if (!file.exists(path)) fail(path, ": there is no such file")
    if (dir.exists(path) || !identical(readBin(path, "raw", 4)[-1], charToRaw("HDF"))) {
        fail(path, ": this is not a results file of scce")
    }
}

read_results <- function(path, replications = FALSE, package = c("rhdf5", "hdf5r")) {
    # HDF5 locks a file even to read it, which many clusters' file systems refuse. A results file never changes.
    if (!nzchar(Sys.getenv("HDF5_USE_FILE_LOCKING"))) {
        Sys.setenv(HDF5_USE_FILE_LOCKING = "FALSE")
        on.exit(Sys.unsetenv("HDF5_USE_FILE_LOCKING"))
    }
    package <- Find(function(name) requireNamespace(name, quietly = TRUE), match.arg(package, several.ok = TRUE))
    if (is.null(package)) fail("read_results needs rhdf5 or hdf5r; without one, use 'scce table FILE --format csv'")
    path <- path.expand(path)
    require_hdf5_file(path)
    tryCatch(read_file(path, replications, package), error = function(e) {
        if (inherits(e, "scce_error")) stop(e)
        if (grepl("unable to lock", conditionMessage(e), ignore.case = TRUE)) {
            fail(path, ": HDF5 cannot lock it; start R with HDF5_USE_FILE_LOCKING=FALSE in the environment")
        }
        cause <- sub("\n.*", "", conditionMessage(e))
        fail(path, ": it is damaged (", cause, "); copy it again, or run the study again")
    })
}
