# From R's vectors to numbers and texts.

as_utf8 <- function(text) {
    # As in a file, what is not UTF-8 is taken for Windows-1252.
    foreign <- !l10n_info()[["Latin-1"]] & Encoding(text) != "latin1" & !validUTF8(text)
    text[foreign] <- iconv(text[foreign], "CP1252", "UTF-8", sub = "byte")

    # In the C locale enc2utf8() would spell out the bytes, which are UTF-8 already.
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

blank <- function(values, where) {
    if (!any(where, na.rm = TRUE)) return(values)
    if (inherits(values, "integer64")) return(replace(values, which(where), NA))
    `oldClass<-`(replace(unclass(values), which(where), NA), oldClass(values))
}

# readRDS() does not load the methods that give a class its meaning. SPSS declares codes as missing.
as_meant <- function(values) {
    if (inherits(values, "integer64") && !requireNamespace("bit64", quietly = TRUE)) {
        fail("a column of the class integer64 needs the package bit64")
    }
    if (!inherits(values, "haven_labelled")) return(values)
    requireNamespace("haven", quietly = TRUE)
    codes <- unclass(values)
    ends <- attr(values, "na_range")
    blank(values, codes %in% attr(values, "na_values") | if (length(ends)) codes >= ends[1] & codes <= ends[2] else NA)
}

as_column <- function(values) {
    oldClass(values) <- setdiff(oldClass(values), c("pseries", "AsIs"))
    values <- as_meant(values)
    if (inherits(values, "POSIXt")) return(spell_distinct(as.POSIXct(values), spell_stamps))
    if (inherits(values, "Date")) return(spell_distinct(values, function(days) format(days, "%Y-%m-%d")))
    if (is.factor(values)) return(as_utf8(levels(values))[values])
    if (inherits(values, "integer64")) return(as.character(values))
    if (inherits(values, c("haven_labelled", "yearmon", "yearqtr", "difftime"))) values <- unclass(values)
    if (is.numeric(values) || is.logical(values)) as.double(unclass(values)) else as_utf8(as.character(values))
}

common_step <- function(ticks) {
    divisor <- function(a, b) if (b == 0) a else divisor(b, a %% b)
    Reduce(divisor, unique(diff(sort(ticks))), 0)
}

# Daylight saving makes either the local clock or UTC uneven. The more even one counts.
on_even_clock <- function(stamps) {
    distinct <- unique(stamps[is.finite(stamps)])
    universal <- floor(as.double(distinct))
    local <- as.double(as.POSIXct(format(distinct, "%Y-%m-%d %H:%M:%S"), tz = "UTC"))
    if (length(unique(local - universal)) > 1 && common_step(universal) >= common_step(local)) {
        attr(stamps, "tzone") <- "UTC"
    }
    stamps
}

are_times <- function(labels) {
    columns <- list(unit = rep(1:2, each = length(labels)), time = rep(labels, 2))
    is_read <- function(order) {
        !is.null(trial_fit(columns, 2 * length(labels), c(unit = "unit", time = "time", y = "(sine)", dates = order)))
    }
    is_read("dmy") || is_read("mdy")
}

has_value_labels <- function(values) !is.null(names(attr(values, "labels", exact = TRUE)))

# The codes behind value labels hide any gaps, so labels that are times come first.
labelled_times <- function(values) {
    labels <- attr(values, "labels", exact = TRUE)
    codes <- as_column(values)
    times <- as_utf8(names(labels))[match(codes, as_column(unclass(labels)), incomparables = NA)]
    times[is.na(times)] <- as.character(codes[is.na(times)])
    if (are_times(unique(times[!is.na(times)]))) times else values
}

as_times <- function(values, frequency) {
    if (has_value_labels(values)) return(labelled_times(values))
    by_calendar <- !is.na(frequency) && tolower(frequency) != "observed"
    if (inherits(values, "POSIXt") && !by_calendar) on_even_clock(as.POSIXct(values)) else values
}

# The library's labels of units or times, in the column's own type if it holds numbers or dates.
as_in_data <- function(labels, values, frequency = NA) {
    if (inherits(values, c("Date", "POSIXct"))) {
        values <- unique(values)
        places <- match(labels, as_column(as_times(values, frequency)))
    } else if (is.numeric(values) && !is.object(values)) {
        places <- match(suppressWarnings(as.double(labels)), values, incomparables = NA)
    } else {
        return(labels)
    }
    if (anyNA(places[!is.na(labels)])) labels else unname(values[replace(places, is.na(labels), NA)])
}
