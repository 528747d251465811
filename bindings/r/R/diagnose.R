# Tests of a panel's variables, before any model.

diagnose <- function(variables, data, index = NULL, subset, ..., sample) {
    if (!is.data.frame(data)) fail("data must be a data frame")
    is_formula <- inherits(variables, "formula")
    if (!is_formula && !is.character(variables)) fail("variables must be names, or a formula such as ~ y + log(x)")
    if (is_formula && length(variables) != 2) fail("the formula lists the variables after its ~, as in ~ y + x")
    options <- name_options(list(...))
    scope <- new_scope(data, index, options, if (is_formula) environment(variables) else parent.frame())
    where <- if (!is.null(options[["where"]])) spell_option(options[["where"]], scope)
    if (!missing(subset)) where <- add_subset(substitute(subset), where, scope)
    scope$reading <- c(scope$reading, where = where)

    others <- setdiff(names(scope$columns), c(scope$reading[c("unit", "time")], ""))
    if (is_formula) variables <- translate_terms(stats::terms(expand_dot(variables, others)), scope)
    if (!missing(sample)) options[["sample"]] <- add_sample(substitute(sample), scope)
    options <- c(list(variables = variables), options[!names(options) %in% names(scope$reading)])
    options <- c(scope$reading, vapply(options, spell_option, "", scope))
    found <- run_analysis(library_inputs(scope, options), diagnoses = TRUE)
    table <- as_frame(found$diagnostics)
    if (is_formula) table$variable <- rep(names(variables), each = nrow(table) / length(variables))
    structure(list(table = table, messages = as_frame(found$messages), latex = printable(found$latex),
                   text = in_r_spelling(found$text, list(options = options, columns = scope$columns))),
              class = "scce_diagnosis")
}

as.data.frame.scce_diagnosis <- function(x, ...) x$table

print.scce_diagnosis <- function(x, ...) {
    cat(x$text)
    invisible(x)
}

toLatex.scce_diagnosis <- function(object, ...) structure(strsplit(object$latex, "\n")[[1]], class = "Latex")
