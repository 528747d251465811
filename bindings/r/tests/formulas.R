# Formulas against lm(), plm and columns made by hand.
library(scce)

set.seed(1)
d <- expand.grid(year = 1981:2010, id = letters[1:12], stringsAsFactors = FALSE)[2:1]
d[c("x", "z", "my w")] <- matrix(exp(rnorm(1080)), 360)
d$y <- d$x - d$z + rnorm(360)
d <- d[sample(360, 350), ]
agree <- function(a, b) stopifnot(all.equal(a, b, tolerance = 1e-9))
cause <- function(expression) conditionMessage(tryCatch(expression, scce_error = identity, scce_warning = identity))

outside <- rnorm(350)
power <- -2
for (formula in list(y ~ x * z, y ~ log(x) + I(z^2) + I(x + z), y ~ . - id - year, I(y - z) ~ `my w`:x + outside,
                     asinh(y) ~ log(x, 2) + I(-z^power) + I(id %in% c("a", "b")):x + (year > 1999))) {
    fit <- scce(formula, d, estimator = "ols", subset = year != 1990 & x < 9)
    peer <- lm(formula, d, subset = year != 1990 & x < 9)
    agree(unname(coef(fit)), unname(coef(peer)[-1]))
    stopifnot(any(grepl("TRUE", names(coef(peer)))) || identical(names(coef(fit)), names(coef(peer))[-1]))
    agree(residuals(fit)[names(residuals(peer))], residuals(peer))
    stopifnot(identical(names(residuals(fit)), rownames(d)), nobs(fit) == nobs(peer))
}

if (requireNamespace("plm", quietly = TRUE)) {
    lag <- plm::lag
    panel <- plm::pdata.frame(d, c("id", "year"), drop.index = TRUE)
    for (formula in list(y ~ lag(y, 1:2) + x, diff(y) ~ lag(log(x), k = 2) + diff(z, 2) + I(lag(x) > 1))) {
        agree(unname(coef(scce(formula, panel, estimator = "fe"))), unname(coef(plm::plm(formula, panel))))
    }
    agree(coef(scce(y ~ x, panel, subset = year > 1985)), coef(scce(y ~ x, d[d$year > 1985, ])))
}

fit <- scce(y ~ x + z, d, estimator = "ccep")
agree(confint(fit, "z", 0.9)[1, ], coef(fit)[["z"]] + c("5 %" = -1, "95 %" = 1) * qt(0.95, 11) * sqrt(vcov(fit)[2, 2]))
agree(coef(summary(fit))[, 4], 2 * pt(-abs(coef(fit)) / sqrt(diag(vcov(fit))), 11))
agree(coef(update(fit, . ~ . - z)), coef(scce(y ~ x, d, estimator = "ccep")))
if (requireNamespace("generics", quietly = TRUE)) {
    agree(generics::tidy(fit, conf.int = TRUE)$conf.low, unname(confint(fit)[, 1]))
    stopifnot(generics::glance(fit)$nobs == 350)
}

differenced <- coef(scce(y ~ x, d, diff = TRUE))
midnights <- as.POSIXct(paste0(d$year, "-07-01"), tz = "Pacific/Auckland")
for (time in list(as.Date(paste0(d$year, "-12-31")), midnights, factor(d$year), paste0("FY", d$year))) {
    agree(coef(scce(y ~ x, transform(d, year = time, id = factor(id)), diff = TRUE)), differenced)
}

stopifnot(
    grepl("twfe", cause(scce(y ~ x + factor(year), d))),
    grepl("is a factor", cause(scce(y ~ x + z, transform(d, z = factor(round(z)))))),
    grepl("put the lag outside", cause(scce(y ~ asinh(lag(x)), d))),
    grepl("has no order", cause(scce(y ~ diff(x, -1), d))),
    grepl("no column is named 'incme'", cause(scce(y ~ incme, d))),
    grepl("takes the log of", cause(scce(log(y) ~ x, d))),
    grepl("several columns", cause(scce(y ~ poly(x, 2), d))),
    grepl("no instruments", cause(scce(y ~ x | z, d))),
    grepl("unknown option 'knts'", cause(scce(y ~ x, d, knts = 2))),
    grepl("no rows", cause(scce(y ~ x, d[0, ]))),
    grepl("is -999", cause(scce(y ~ x, transform(d, x = replace(x, 1:2, -999)))))
)
