# The library's messages as conditions, with arguments where it names the command's flags.

flag_pattern <- "(?<![^\\s(])--([a-z]+(?:-[a-z]+)*)(?:(\\s+)('(?:'\\\\''|[^'])*'|[\\w+./:@=,-]*\\w))?"
stata_lag_pattern <- "(?<![\\w./])L([0-9]*)[.]([A-Za-z](?:[\\w.]*\\w)?|`[^`]*`|(\\((?:[^()]|(?3))*\\)))(?![\\w(.]*[\\w(])"

as_literal <- function(word) {
    quoted <- startsWith(word, "'")
    items <- if (quoted) gsub("'\\''", "'", gsub("^'|'$", "", gsub("\\s+", " ", word)), fixed = TRUE)
    if (!quoted) items <- strsplit(word, ",", fixed = TRUE)[[1]]
    if (anyNA(suppressWarnings(as.double(items)))) {
        items <- encodeString(items, quote = if (any(grepl("\"", items, fixed = TRUE))) "'" else "\"")
    }
    if (length(items) > 1) sprintf("c(%s)", toString(items)) else items
}

# The word after a flag may as well be the sentence's next.
is_value_of <- function(flag, word) {
    if (accepts(flag, "`any` text")) grepl("[^A-Za-z]", word) else startsWith(word, "'") || accepts(flag, word)
}

as_argument <- function(flag, space, word, own_names) {
    name <- if (flag == "estimators") "estimator" else chartr("-", "_", flag)
    if (accepts(flag, "true") && !accepts(flag, "`any` text")) return(paste0(name, " = TRUE", space, word))
    if (!nzchar(word) || !is_value_of(flag, word)) {
        return(paste0(if (flag %in% names(own_names)) own_names[[flag]] else name, space, word))
    }
    if (flag == "x") return(paste("~", gsub(",(?![^(]*[)])", " + ", gsub("^'|'$", "", word), perl = TRUE)))
    paste(if (flag %in% c("unit", "time")) own_names[[flag]] else name, "=", as_literal(word))
}

replace_matches <- function(text, pattern, replacement) {
    places <- gregexpr(pattern, text, perl = TRUE)
    regmatches(text, places) <- lapply(regmatches(text, places), function(found) {
        vapply(regmatches(found, regexec(pattern, found, perl = TRUE)), replacement, "")
    })
    text
}

in_r_spelling <- function(text, inputs) {
    own_names <- c(y = "the outcome", x = "the formula", unit = "index[1]", time = "index[2]",
                   where = if (is.na(inputs$options["where"]) || "(subset)" %in% names(inputs$columns)) "subset")
    text <- replace_matches(printable(text), flag_pattern, function(part) {
        as_argument(part[2], part[3], part[4], own_names)
    })
    text <- replace_matches(text, "^(unknown option .*did you mean ')(.*)", function(part) {
        paste0(part[2], chartr("-", "_", part[3]))
    })
    if (any(grepl("^[LD][0-9]*[.]", names(inputs$columns))) || any(grepl("\\b[LD][0-9]*[.]", inputs$options))) {
        return(text)
    }
    replace_matches(text, stata_lag_pattern, function(part) {
        sprintf("lag(%s%s%s)", sub("^[(](.*)[)]$", "\\1", part[3]), if (nzchar(part[2])) ", " else "", part[2])
    })
}

# Warns of what is not among the messages `known` already.
run_analysis <- function(inputs, known = NULL) {
    found <- analyse(inputs$columns, inputs$rows, inputs$options)
    said <- in_r_spelling(as.character(found$messages$message), inputs)
    kinds <- c("warning", if (is.null(found$error)) "failure")
    for (words in setdiff(said[found$messages$kind %in% kinds], known)) caution(words)
    if (!is.null(found$error)) fail(in_r_spelling(found$error, inputs))
    found$messages$message <- said
    found
}
