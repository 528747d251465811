# Fits side by side, and what broom's generics give.
library(scce)
options(warn = 2)

set.seed(5)
d <- expand.grid(year = 1981:2010, id = 1:20)[2:1]
d[c("x", "z")] <- matrix(rnorm(1200), 600)
d$y <- ave(d$x + rnorm(600), d$id, FUN = function(shocks) stats::filter(shocks, 0.5, "recursive"))
agree <- function(a, b) stopifnot(all.equal(a, b, tolerance = 1e-9, check.attributes = FALSE))
cause <- function(expression) conditionMessage(tryCatch(expression, condition = identity))

static <- scce(y ~ x + I(z^2), d, estimator = "fe")
dynamic <- scce(diff(y) ~ lag(y) + x, d, estimator = c("ccep", "ccemg"), average_lags = 1)
table <- side_by_side(Static = static, "R&D" = dynamic, stars = TRUE, digits = 2, rename = c("I(z^2)" = "Square"))
lines <- gsub(" +", " ", trimws(format(table)))
slopes <- c(coef(static)[["x"]], dynamic$estimates$estimate[c(2, 4)])
stopifnot(c("Static R&D", "Outcome y diff(y)", "FE CCEP CCEMG", "Long run", "Observations 600 560 560",
            paste("x", paste(sprintf("%.2f***", slopes), collapse = " "))) %in% lines)
stopifnot(any(startsWith(lines, "lag(y) -")), any(startsWith(lines, "Square ")), any(grepl("R\\\\&D", toLatex(table))))
stopifnot(identical(side_by_side(list(static, dynamic)), side_by_side(static, dynamic)))
stopifnot(grepl("no variable 'w'", cause(side_by_side(static, rename = c(w = "a")))),
          grepl("must come from scce", cause(side_by_side(lm(y ~ x, d)))), grepl("no fit", cause(side_by_side())))

# As an earlier release saved it.
saved <- static
saved[c("entries", "fitted.values")] <- NULL
stopifnot(identical(side_by_side(saved), side_by_side(static)), identical(fitted(saved), fitted(static)))

apart <- by_estimator(dynamic)
stopifnot(identical(names(apart), c("CCEP", "CCEMG")))
agree(unlist(lapply(apart, coef)), dynamic$estimates$estimate)
swept <- suppressWarnings(scce(y ~ x, d, knots = c(0, 1, 20)))
stopifnot(grepl("J = 20 has no estimate", cause(by_estimator(swept))))
agree(vapply(suppressWarnings(by_estimator(swept)), coef, 0), swept$estimates$estimate[1:2])

if (requireNamespace("generics", quietly = TRUE)) {
    rows <- generics::tidy(dynamic, conf.int = TRUE, conf.level = 0.9)
    own <- c("lag(y)", "x", "x (long run)", "Speed of adjustment")
    stopifnot(identical(rows$term, c(own, append(own, "x (long run, at the mean slopes)", 3))),
              identical(rows$estimator, rep(c("ccep", "ccemg"), 4:5)))
    agree(rows$estimate[c(3, 8)], -rows$estimate[c(2, 6)] / rows$estimate[c(1, 5)])
    agree(rows$p.value, 2 * pt(-abs(rows$estimate / rows$std.error), rep(c(19, Inf), 4:5)))
    agree(rows$conf.high - rows$estimate, qt(0.95, rep(c(19, Inf), 4:5)) * rows$std.error)
    agree(generics::tidy(dynamic, all = FALSE)$estimate, coef(dynamic))
    stopifnot(identical(names(generics::tidy(static)), c("term", "estimate", "std.error", "statistic", "p.value")),
              identical(generics::tidy(swept)$estimator, paste0("scce:", c(0, 1, 20))))

    peer <- summary(lm(y ~ x + I(z^2) + factor(id), d))
    agree(unlist(generics::glance(static)[c("nobs", "r.squared", "rmse")]), c(600, peer$r.squared, peer$sigma))
    stopifnot(nrow(generics::glance(dynamic)) == 1)
}
