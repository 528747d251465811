# Calls a user's R function for a study. protocol.h describes the messages. The user's code has the
# global environment, so all of this lives below base, where no name of theirs can hide one of R's.
# As a program it loads the function from its file. The package runs it in a fork of itself, with
# the option scce.given set to a function and its descriptors.
local(envir = new.env(parent = baseenv()), { # nolint: cyclocomp_linter. It is a namespace, not one function.
    given <- getOption("scce.given")
    paths <- paste0(if (dir.exists("/proc/self/fd")) "/proc/self/fd/" else "/dev/fd/",
                    if (is.null(given)) 3:6 else given$descriptors)
    requests <- file(paths[[1]], "rb", raw = TRUE)
    replies <- file(paths[[2]], "wb", raw = TRUE)
    bell <- file(paths[[3]], "wb", raw = TRUE)
    open_desk <- function() {
        desk <- file(paths[[4]], "rb", raw = TRUE)
        seek(desk, 0)
        desk
    }
    fields <- c("estimate", "se", "df", "low", "high")
    absent <- -.Machine$double.xmax
    longest_text <- 3000
    most_warnings <- 20

    reply <- function(failed, values, words) {
        if (nzchar(words)) {
            text <- utils::tail(charToRaw(enc2utf8(words)), longest_text)
            writeBin(as.double(c(failed, length(values), length(text), values)), replies)
            writeBin(text, replies)
        } else {
            writeBin(c(failed, length(values), 0, values), replies)
        }
        flush.connection(replies)
    }

    misshapen <- function(...) {
        stop(structure(list(message = paste0(...), call = NULL), class = c("misshapen", "error", "condition")))
    }

    # Code that was typed or sourced may have no lines, so the calls stand for themselves.
    given_calls <- function(calls) {
        heads <- vapply(calls, function(call) deparse(call[[1]], nlines = 1), "")
        first <- match(name, heads, length(calls))
        last <- match(".handleSimpleError", heads, length(calls)) - 1
        vapply(calls[seq_along(calls) >= first & seq_along(calls) <= last], function(call) {
            where <- attr(call, "srcref")
            file <- if (!is.null(where)) attr(where, "srcfile")$filename
            if (is.null(file) || !nzchar(file)) return(paste0("  ", deparse(call, nlines = 1)))
            sprintf("  %s:%d: %s", file, where[[1]], as.character(where)[[1]])
        }, "")
    }

    # The calls from the user's code down to the error, each with its line.
    describe <- function(error, calls, path) {
        if (inherits(error, "misshapen")) return(conditionMessage(error))
        lines <- if (is.null(given)) character() else given_calls(calls)
        for (call in calls) {
            where <- attr(call, "srcref")
            if (is.null(where) || !identical(attr(where, "srcfile")$filename, path)) next
            lines <- c(lines, sprintf("  %s:%d: %s", path, where[[1]], as.character(where)[[1]]))
        }
        call <- conditionCall(error)
        place <- if (is.null(call)) "" else paste0(" in ", deparse(call, nlines = 1))
        paste(c(unique(lines), paste0("Error", place, ": ", conditionMessage(error))), collapse = "\n")
    }

    # R would keep its warnings until the process ends, and then only count them.
    warned <- character()
    warn_once <- function(warning) {
        if (getOption("warn") != 0) return()
        words <- conditionMessage(warning)
        if (length(warned) < most_warnings && !words %in% warned) {
            warned <<- c(warned, words)
            cat("Warning: ", words, "\n", sep = "", file = stderr())
        }
        restart <- findRestart("muffleWarning")
        if (!is.null(restart)) invokeRestart(restart)
    }

    # NULL, or the error in words.
    attempt <- function(work, path) {
        calls <- NULL
        tryCatch(withCallingHandlers({
            work
            NULL
        }, warning = warn_once, error = function(error) calls <<- sys.calls()),
        error = function(error) describe(error, calls, path))
    }

    as_text <- function(bytes) {
        text <- rawToChar(bytes)
        Encoding(text) <- "UTF-8"
        text
    }

    # Runs the text that the study stores.
    load_function <- function(path, name) {
        desk <- open_desk()
        on.exit(close(desk))
        lines <- strsplit(as_text(readBin(desk, "raw", file.size(paths[[4]]))), "\n", fixed = TRUE)[[1]]
        set.seed(0)
        eval(parse(text = lines, srcfile = srcfilecopy(path, lines), encoding = "UTF-8"), globalenv())
        found <- get0(name, globalenv(), mode = "function", inherits = FALSE)
        if (is.null(found)) misshapen("it defines no function named ", name)
        found
    }

    # One for each term. Values that are named by the terms may come in any order.
    as_numbers <- function(value, key, terms) {
        if (is.double(value) && length(value) == length(terms) && is.null(attributes(value))) return(value)
        if (is.list(value) || isS4(value)) value <- unlist(if (isS4(value)) as.vector(value) else value)
        if (!is.numeric(value) && !is.logical(value)) misshapen("its ", key, " is of class ", class(value)[[1]])
        if (key == "df" && length(value) == 1) return(rep(as.double(value), length(terms)))
        if (length(value) != length(terms) || sum(dim(value) > 1) > 1) {
            size <- if (is.null(dim(value))) length(value) else paste(dim(value), collapse = " by ")
            misshapen("its ", key, " has ", size, " values, and should have ", length(terms), ": ", toString(terms))
        }
        labels <- names(if (is.null(dimnames(value))) value else drop(value))
        as.double(if (!is.null(labels) && all(terms %in% labels)) value[match(terms, labels)] else value)
    }

    reply_with_answer <- function(answer, job) {
        keys <- names(answer)
        places <- match(keys, job$known, 0)
        if (!any(places == 1) || (length(keys) == length(job$terms) && identical(keys, job$terms))) {
            if (is.list(answer) && !setequal(keys, job$terms)) {
                misshapen("it returned a list with no estimate; its names are ", toString(keys))
            }
            return(reply(0, c(as_numbers(answer, "estimate", job$terms), job$rest), ""))
        }
        values <- c(job$lacking, job$rest)
        size <- length(job$terms)
        for (k in seq_along(places)) {
            place <- places[[k]]
            if (!place || is.null(answer[[k]])) next
            if (place <= 5) {
                values[(place - 1) * size + seq_len(size)] <- as_numbers(answer[[k]], keys[[k]], job$terms)
            } else {
                # TRUE for a rejection would count as a p-value of 1, which is the opposite.
                if (place - 5 <= job$tests && is.logical(answer[[k]]) && !anyNA(answer[[k]])) {
                    misshapen("its ", keys[[k]], " is TRUE or FALSE, not a p-value")
                }
                values[[5 * size + place - 5]] <- as_numbers(answer[[k]], keys[[k]], keys[[k]])
            }
        }
        reply(0, values, if (all(places > 0)) "" else toString(keys[!places]))
    }

    read_round <- function(desk, name) {
        head <- readBin(desk, "double", 13)
        parameters <- readBin(desk, "double", head[[8]])
        varies <- readBin(desk, "double", head[[9]])
        seeds <- readBin(desk, "double", head[[2]])
        names <- strsplit(as_text(readBin(desk, "raw", head[[13]])), " ", fixed = TRUE)[[1]]
        named <- head[[8]] + head[[9]]
        arguments <- names[seq_len(named)]
        extras <- names[-seq_len(named + head[[10]])]
        symbols <- lapply(arguments, as.name)
        names(symbols) <- arguments
        list(first = head[[1]], count = head[[2]], offset = head[[3]], stride = head[[4]], seeds = seeds,
             sizes = head[5:7], parameters = parameters, varies = varies, arguments = arguments,
             call = as.call(c(as.name(name), quote(y), quote(x), symbols)),
             terms = names[named + seq_len(head[[10]])], tests = head[[11]], known = c(fields, extras),
             lacking = rep(absent, head[[10]]), rest = rep(absent, 4 * head[[10]] + length(extras)))
    }

    read_array <- function(desk, sizes) {
        values <- readBin(desk, "double", prod(sizes))
        if (anyNA(values)) values[is.na(values)] <- NA
        if (length(sizes) > 1) dim(values) <- sizes
        values
    }

    # One handler serves the whole round, and is set again after an error.
    serve_round <- function(name, path) {
        desk <- open_desk()
        on.exit(close(desk))
        job <- read_round(desk, name)
        frame <- new.env(parent = home)
        for (k in seq_along(job$parameters)) frame[[job$arguments[[k]]]] <- job$parameters[[k]]
        inputs <- job$arguments[length(job$parameters) + seq_along(job$varies)]
        shapes <- list(1, job$sizes[[1]], job$sizes[[2]], job$sizes[1:2])[job$varies + 1]
        done <- job$first
        while (done < job$count) {
            seek(desk, job$offset + 8 * job$stride * done)
            failure <- attempt(while (done < job$count) {
                done <- done + 1
                frame$y <- read_array(desk, job$sizes[1:2])
                frame$x <- read_array(desk, job$sizes)
                for (k in seq_along(inputs)) frame[[inputs[[k]]]] <- read_array(desk, shapes[[k]])
                set.seed(job$seeds[[done]])
                reply_with_answer(eval(job$call, frame), job)
            }, path)
            if (!is.null(failure)) reply(1, NULL, failure)
        }
    }

    ring <- function() {
        flush(stdout())
        writeBin(as.raw(1), bell)
        flush(bell)
        length(readBin(requests, "raw", 1)) > 0
    }

    path <- Sys.getenv("SCCE_FUNCTION_PATH")
    name <- Sys.getenv("SCCE_FUNCTION_NAME")
    home <- new.env(parent = globalenv())
    RNGkind("default", "default", "default")
    failure <- attempt(home[[name]] <- if (is.null(given)) load_function(path, name) else given$call, path)
    reply(!is.null(failure), NULL, if (is.null(failure)) paste("R", getRversion()) else failure)
    while (is.null(failure) && ring()) serve_round(name, path)
})
