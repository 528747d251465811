# The library's messages as conditions, with arguments where it names the command's flags.

flag_pattern <- "(?<![^\\s(])--([a-z]+(?:-[a-z]+)*)(?:(\\s+)('(?:'\\\\''|[^'])*'|[\\w+./:@=,-]*\\w))?"

# Such as L.y, L2.`a b` and L.(log(y)).
stata_lag_pattern <- paste0("(?<![\\w./])L([0-9]*)[.]", "([A-Za-z](?:[\\w.]*\\w)?|`[^`]*`|(\\((?:[^()]|(?3))*\\)))",
                            "(?![\\w(.]*[\\w(])")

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

# `replacement` gets the groups of a match.
replace_matches <- function(text, pattern, replacement) {
    places <- gregexpr(pattern, text, perl = TRUE)
    for (k in seq_along(text)) {
        found <- places[[k]]
        for (m in rev(which(found > 0))) {
            starts <- attr(found, "capture.start")[m, ]
            groups <- substring(text[k], starts, starts + attr(found, "capture.length")[m, ] - 1)
            text[k] <- paste0(substr(text[k], 1, found[m] - 1), replacement(groups),
                              substr(text[k], found[m] + attr(found, "match.length")[m], nchar(text[k])))
        }
    }
    text
}

in_r_spelling <- function(text, inputs) {
    own_names <- c(y = "the outcome", x = "the formula", unit = "index[1]", time = "index[2]",
                   where = if (is.na(inputs$options["where"]) || "(subset)" %in% names(inputs$columns)) "subset")
    text <- replace_matches(printable(text), flag_pattern, function(part) {
        as_argument(part[1], part[2], part[3], own_names)
    })
    suggests <- startsWith(text, "unknown option")
    if (any(suggests)) text[suggests] <- gsub("-(?=[a-z-]*'[?]$)", "_", text[suggests], perl = TRUE)

    # Such a name may be the user's own.
    is_stata <- function(words) any(grepl("\\bL[0-9]*[.]", words, perl = TRUE))
    if (!is_stata(text) || is_stata(as_utf8(c(names(inputs$columns), inputs$options)))) return(text)
    replace_matches(text, stata_lag_pattern, function(part) {
        sprintf("lag(%s%s%s)", sub("^[(](.*)[)]$", "\\1", part[2]), if (nzchar(part[1])) ", " else "", part[1])
    })
}

# Warns of what is not among the messages `known` already.
run_analysis <- function(inputs, known = NULL, diagnoses = FALSE) {
    found <- analyse(inputs$columns, inputs$rows, inputs$options, diagnoses)
    said <- in_r_spelling(as.character(found$messages$message), inputs)
    kinds <- c("warning", if (is.null(found$error)) "failure")
    for (words in setdiff(said[found$messages$kind %in% kinds], known)) caution(words)
    if (!is.null(found$error)) fail(in_r_spelling(found$error, inputs))
    found$messages$message <- said
    found
}
