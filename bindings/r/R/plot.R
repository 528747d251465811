# The figures of a study: which numbers each shows. page.R draws them.

choose_rows <- function(cells, column, wanted) {
    known <- unique(cells[[column]])
    places <- ifelse(wanted %in% known, match(wanted, known), match(tolower(wanted), tolower(known)))
    if (anyNA(places)) {
        fail("there is no ", column, " '", wanted[is.na(places)][1], "'; choose among ", toString(sQuote(known, FALSE)))
    }
    cells[cells[[column]] %in% known[places], ]
}

# Those of one experiment and term that have something to draw. By default the term is the commonest.
choose_cells <- function(study, columns, asked, lacking) {
    cells <- study$table
    cells$row <- seq_len(nrow(cells))
    is_own <- cells$estimator %in% from_study(study, function(handle) study_table(handle, "functions"))$estimator
    cells$label <- ifelse(is_own, cells$estimator, toupper(cells$estimator))
    cells$label[cells$estimator == "none"] <- "Panel"
    for (key in intersect(c("experiment", "estimator", "term"), names(Filter(length, asked)))) {
        cells <- choose_rows(cells, key, asked[[key]])
    }
    cells <- cells[rowSums(!is.na(cells[columns])) > 0, ]
    if (!nrow(cells)) fail("the cells asked for have no ", lacking)
    cells <- choose_rows(cells, "experiment", cells$experiment[1])
    terms <- unique(cells$term)
    choose_rows(cells, "term", terms[which.max(tabulate(match(cells$term, terms)))])
}

# The names after a prefix, of the statistics that the table has.
measures_in <- function(table, prefix, wanted = NULL) {
    columns <- names(table)[startsWith(names(table), prefix) & paste0(names(table), "_mcse") %in% names(table)]
    found <- data.frame(se = substring(columns, nchar(prefix) + 1), columns = columns, stringsAsFactors = FALSE)
    if (length(wanted) && nrow(found)) found <- choose_rows(found, "se", chartr("-", "_", wanted))
    structure(found$columns, names = found$se)
}

short_name <- function(column) sub("^param[.]", "", column)

choose_axis <- function(cells, against, parameters_first = FALSE) {
    parameters <- c(grep("^param[.]", names(cells), value = TRUE), "pi", "factor_sd")
    sizes <- if (all(nzchar(cells$T_rule)) && length(cells$T_rule)) c("N", "T") else c("T", "N")
    known <- c(if (parameters_first) c(parameters, sizes) else c(sizes, parameters), "J", "degree", "R", "average_lags")
    known <- Filter(function(name) length(unique(stats::na.omit(cells[[name]]))) > 1, known)
    if (is.null(against)) return(c(known, "N")[[1]])
    against <- switch(against, knots = "J", factors = "R", against)
    found <- c(known[known == against | short_name(known) == against], known[tolower(known) == tolower(against)])
    if (!length(found)) {
        fail("'", against, "' does not vary in ", cells$experiment[1], "; ",
             if (length(known)) paste("choose among", toString(short_name(known))) else "nor does anything else")
    }
    found[[1]]
}

# Gives each cell the panel of the sizes that stay fixed along a curve, and a variant without the axis.
along <- function(cells, axis, variant) {
    rule <- if (is.null(cells$T_rule)) "" else cells$T_rule
    units <- paste("N =", cells$N)
    periods <- paste("T =", ifelse(nzchar(rule) & rep(axis %in% c("N", "T"), nrow(cells)), rule, cells[["T"]]))
    by_periods <- axis == "N" || (axis == "T" && all(nzchar(rule)))
    cells$panel <- if (by_periods) periods else if (axis == "T") units else paste0(units, ", ", periods)
    cells$variant <- vapply(strsplit(cells$variant, " ", fixed = TRUE), function(words) {
        paste(words[!startsWith(words, paste0(short_name(axis), "="))], collapse = " ")
    }, "")
    if (length(variant)) choose_rows(cells, "variant", variant) else cells
}

# `measure` is the interval or test that counts the failures, if any.
points_of <- function(cells, x, column, line, measure = NULL) {
    count <- function(name) cells[[paste(c(name, measure), collapse = "_")]]
    found <- data.frame(panel = cells$panel, line = trimws(gsub(" +", " ", paste(cells$label, cells$variant, line))),
                        x = x, y = cells[[column]], mcse = cells[[paste0(column, "_mcse")]], failed = count("failed"),
                        replications = count("replications"), N = cells$N, periods = cells[["T"]],
                        stringsAsFactors = FALSE)
    found[!is.na(found$y), ]
}

curves_of <- function(study, asked, columns, lacking, parameters_first = FALSE) {
    cells <- choose_cells(study, columns, asked, lacking)
    axis <- choose_axis(cells, asked$against, parameters_first)
    cells <- along(cells, axis, asked$variant)
    lines <- lapply(seq_along(columns), function(k) {
        points_of(cells, cells[[axis]], columns[[k]], c(names(columns)[k], "")[[1]], attr(columns, "measures")[k])
    })
    list(points = do.call(rbind, lines), axis = short_name(axis), cell = cells[1, ])
}

measured <- function(columns, measures = names(columns)) structure(columns, measures = measures)

# The rejection rates of the t tests: against the offset, or with a curve for each offset.
t_power <- function(study, asked) {
    sizes <- measures_in(study$table, "size_", asked$se)
    powers <- lapply(names(sizes), function(se) {
        found <- measures_in(study$table, paste0("power_", se, "_"))
        data.frame(se = se, offset = c(0, as.double(names(found))), column = c(sizes[[se]], found),
                   stringsAsFactors = FALSE)
    })
    rates <- do.call(rbind, powers)
    lacking <- "tests; ask for them with tests = or alternatives ="
    if (!is.null(asked$against) && !asked$against %in% c("offset", "alternatives")) {
        columns <- structure(as.character(rates$column), names = sprintf("%s, %+g", rates$se, rates$offset))
        return(curves_of(study, asked, measured(columns, rates$se), lacking))
    }
    cells <- along(choose_cells(study, sizes, asked, lacking), "offset", asked$variant)
    lines <- Map(function(se, offset, column) points_of(cells, offset, column, se, se),
                 rates$se, rates$offset, rates$column)
    list(points = do.call(rbind, unname(lines)), axis = "offset", cell = cells[1, ])
}

power_curves <- function(study, asked) {
    tests <- measures_in(study$table, "reject_")
    if (!length(tests) || length(asked$se) || isTRUE(asked$against %in% c("offset", "alternatives"))) {
        return(t_power(study, asked))
    }
    curves_of(study, asked, measured(tests), "tests; ask for them with tests =", parameters_first = TRUE)
}

# The smallest, middle and largest cell of one estimator and variant.
three_cells <- function(cells, variant) {
    cells <- choose_rows(cells, "estimator", cells$estimator[1])
    cells <- choose_rows(cells, "variant", c(variant, cells$variant)[1])
    cells[order(as.double(cells$N) * cells[["T"]])[unique(c(1, nrow(cells) %/% 2 + 1, nrow(cells)))], ]
}

# The degrees of freedom of the t law that has this critical value.
implied_df <- function(critical, level) {
    gap <- function(inverse) stats::qt((1 + level) / 2, 1 / inverse) - critical
    if (is.na(critical) || gap(1e-5) >= 0) Inf else 1 / stats::uniroot(gap, c(1e-5, 10), tol = 1e-10)$root
}

law_of <- function(single, cell, se) {
    if (is.null(se)) return(list(scores = (single$estimate - cell$beta) / cell$sd, df = Inf))
    errors <- single[[paste0("se_", se)]]
    above <- (single[[paste0("ci_high_", se)]] - single$estimate) / errors
    below <- (single$estimate - single[[paste0("ci_low_", se)]]) / errors
    is_symmetric <- isTRUE(all.equal(above, below, tolerance = 1e-6))
    list(scores = (single$estimate - cell$beta) / errors,
         df = if (is_symmetric) implied_df(stats::median(above, na.rm = TRUE), cell$level) else Inf)
}

plot_laws <- function(study, figure, asked) {
    columns <- if (figure == "t") measures_in(study$table, "coverage_", asked$se) else "sd"
    lacking <- if (figure == "t") "intervals; ask for them with se =" else "estimates"
    cells <- three_cells(choose_cells(study, columns, asked, lacking), asked$variant)
    se <- if (figure == "t") names(columns)[colSums(!is.na(cells[columns])) > 0][1]
    laws <- lapply(seq_len(nrow(cells)), function(k) {
        law <- law_of(study$replications[study$replications$row == cells$row[k], ], cells[k, ], se)
        law$scores <- law$scores[is.finite(law$scores)]
        if (length(law$scores) < 2) fail("this needs at least two replications that differ")
        c(law, list(cell = cells[k, ]))
    })
    draw_laws(laws, se, asked$plain)
    invisible(laws)
}

plot.scce_study <- function(x, figure = c("rmse", "bias", "coverage", "power", "normal", "t"), against = NULL,
                            experiment = NULL, variant = NULL, estimator = NULL, term = NULL, se = NULL,
                            plain = FALSE, ...) {
    chkDots(...)
    figure <- match.arg(figure)
    asked <- list(against = against, experiment = experiment, variant = variant, estimator = estimator, term = term,
                  se = se, plain = plain)
    if (length(experiment) > 1 || length(term) > 1) fail("a figure shows one experiment and one term")
    if (length(se) && !figure %in% c("coverage", "power", "t")) fail("se is only for coverage, power and t")
    if (figure %in% c("normal", "t")) {
        if (length(against)) fail("against is only for bias, rmse, coverage and power")
        return(plot_laws(x, figure, asked))
    }
    found <- switch(figure, power = power_curves(x, asked),
                    coverage = curves_of(x, asked, measured(measures_in(x$table, "coverage_", se)),
                                         "intervals; ask for them with se ="),
                    curves_of(x, asked, figure, "estimates"))
    heading <- c(rmse = "RMSE", bias = "Bias", coverage = "Coverage", power = "Rejection rate")[[figure]]
    draw_curves(found, heading, switch(figure, coverage = found$cell$level, power = 1 - found$cell$level, 0), plain)
    invisible(found$points[c("panel", "line", "x", "y", "mcse", "failed")])
}
