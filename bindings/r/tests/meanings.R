# An expression or an argument means what it does in R, or there is a message.
library(scce)

set.seed(2)
d <- expand.grid(year = 1981:2000, id = 1:12)[2:1]
d[c("x", "z", "y")] <- matrix(rnorm(720), 240)
back <- function(v, k = 1) ave(v, d$id, FUN = function(own) c(rep(NA, k), head(own, -k)))
agree <- function(a, b) stopifnot(all.equal(unname(a), unname(b), tolerance = 1e-9))
slopes <- function(formula, data = d, ...) {
    withCallingHandlers(coef(scce(formula, data, estimator = "ols", ...)), warning = function(w) stop(w))
}
by_lm <- function(formula, data = d) coef(lm(formula, data))[-1]
said <- function(expression, words, class = "scce_error") {
    condition <- tryCatch(expression, error = identity, warning = identity)
    if (!inherits(condition, class) || !grepl(words, conditionMessage(condition), fixed = TRUE)) {
        stop(deparse(substitute(expression)), " gave ", toString(condition))
    }
}
has <- function(package) requireNamespace(package, quietly = TRUE)

# Brackets, and three-valued logic.
agree(slopes(y ~ x + x:(lag(z) > 0)), by_lm(y ~ x + x:(back(z) > 0)))
agree(slopes(y ~ I(z * !(lag(x) > 0))), by_lm(y ~ I(z * !(back(x) > 0))))
agree(slopes(y ~ I(lag(x) > 0 | z > 0)), by_lm(y ~ I(back(x) > 0 | z > 0)))
once <- seq_len(240) == 21
agree(slopes(y ~ I(lag(x) > 0 | once)), by_lm(y ~ I(back(x) > 0 | once)))
agree(slopes(y ~ I(lag(x) > 0 & z > 0), subset = year != 1990),
      by_lm(y ~ I(past > 0 & z > 0), transform(d, past = replace(back(x), year == 1991, NA))[d$year != 1990, ]))

# The arguments of lags.
agree(slopes(y ~ lag(x, n = 2) + lag(z, shift = "time")), by_lm(y ~ back(x, 2) + back(z)))
agree(slopes(y ~ diff(x, differences = 2)), by_lm(y ~ I(x - 2 * back(x) + back(x, 2))))
agree(slopes(y ~ lag(lag(x, 1:2))), by_lm(y ~ back(x, 2) + back(x, 3)))
said(scce(y ~ lag(x, shift = "row"), d), "not the rows")
said(scce(y ~ lag(x, default = 0), d), "unused argument")

# Names.
said(scce(y ~ X, d), "no column is named 'X'; did you mean 'x'?")
agree(slopes(y ~ exp(x) + asinh(z) + `asinh(z)`, cbind(d, "exp(x)" = d$z, "asinh(z)" = d$x^2)),
      by_lm(y ~ exp(x) + asinh(z) + I(x^2)))
local({
    exp <- function(x) x^3
    agree(slopes(y ~ exp(x)), by_lm(y ~ I(x^3)))
})
said(scce(y ~ x + z, transform(d, z = as.character(round(z)))), "does not become dummies", "scce_warning")

# Other packages' lags, and one's own.
said(scce(y ~ c(NA, head(x, -1)), d), "order of the units", "scce_warning")
said(scce(y ~ x, d, subset = c(NA, head(x, -1)) > 0), "order of the units", "scce_warning")
said(scce(y ~ l(x), d), "write lag(x)")
agree(slopes(y ~ ave(x, id, FUN = cumsum) + scale(z)), by_lm(y ~ ave(x, id, FUN = cumsum) + scale(z)))
if (has("collapse")) {
    for (name in c("L", "G", "D", "flag", "fdiff")) {
        assign(name, getExportedValue("collapse", name))
        said(scce(reformulate(sprintf("I(z * %s(x))", name), "y"), d), "write lag(x)")
    }
    said(scce(y ~ collapse::L(d$x), d), "write lag(x)")
    agree(slopes(y ~ flag(x, 1, id, year)), by_lm(y ~ back(x)))
}
if (has("collapse") && has("plm")) {
    panel <- plm::pdata.frame(d, c("id", "year"))
    agree(slopes(y ~ L(x) + collapse::W(z), panel), by_lm(y ~ back(x) + I(z - ave(z, id))))
    said(scce(y ~ x + year, panel, estimator = "fe"), "'year' is a factor", "scce_warning")
}
if (has("data.table")) said(scce(y ~ data.table::shift(shift), cbind(d, shift = d$x)), "write lag(x)")

# Codes for missing values hold for what R evaluates, and not for its results.
coded <- transform(d, x = replace(x, 5:6, -999), z = replace(z, 9, 0))
clean <- transform(d, x = replace(x, 5:6, NA), z = replace(z, 9, NA))
agree(slopes(y ~ asinh(x) + z, coded, missing = c(-999, 0)), by_lm(y ~ asinh(x) + z, clean))
agree(slopes(y ~ x + I(z > 0), coded, missing = c(-999, 0)), by_lm(y ~ x + I(z > 0), clean))

# Arguments that cannot all count.
said(scce(y ~ x, d, x = "z"), "go in the formula")
said(scce(y ~ x, d, c("id", "year"), unit = "year"), "not both")
said(scce(y ~ x, d, knots = 1, KNOTS = 2), "given twice")
said(scce(y ~ x, d, common = z ~ year), "nothing before its ~")
said(scce(y ~ x, d, averages_of = character()), "is empty")
said(scce(y ~ x, d, subset = c(1:200, 7)), "row 7 twice")

# Messages name arguments.
said(scce(y ~ x, coded), "add missing = -999.", "scce_warning")
said(scce(y ~ x, d, subset = year > 2020), "subset keeps none")
said(scce(y ~ x + year, d), "from the formula to common")
said(scce(y ~ x, d, seed = 2), "seed has no effect without se = \"bootstrap\"", "scce_warning")
said(scce(y ~ x, d, cr_lags = 2), "'average_lags'")
said(scce(y ~ x, d[-3, ], estimator = "gfe"), "balanced = TRUE keeps")
said(scce(y ~ x, transform(d, id = c("World", "Korea's", letters)[id])), "where = 'id != \"World\"'", "scce_warning")
said(scce(y ~ x + past, transform(d, past = back(y, 2)), estimator = "ccep"), "lag(y, 2)", "scce_warning")
said(scce(exp(y) ~ x + past, transform(d, past = exp(back(y))), estimator = "ccep"), "lag(exp(y))", "scce_warning")
stopifnot(!grepl("--[a-z]", summary(scce(y ~ lag(y) + x, d, estimator = "ccep"))$report))

# Methods.
fit <- scce(y ~ x + z, d, estimator = "ccep")
hac <- update(fit, se = "hac")
agree(coef(summary(fit, se = "hac")), coef(summary(hac)))
agree(vcov(fit, se = "hac"), vcov(hac))
agree(confint(fit, level = 0.9, se = "hac"), confint(hac, level = 0.9))
agree(coef(fit, estimator = "ols"), by_lm(y ~ x + z))
said(summary(fit, vcov = function(x) diag(2)), "cannot take 'vcov'")
said(vcov(fit, cluster = "year"), "a unit must stay in one cluster")
said(vcov(fit, "hac"), "needs its name")
said(residuals(fit, type = "partial"), "only plain")
said(summary(fit, digits = 3), "no effect", "scce_warning")

if (has("generics")) {
    # As modelsummary calls them.
    table <- suppressWarnings(generics::tidy(fit, conf.int = TRUE, vcov = 4 * vcov(fit), coef_rename = FALSE))
    agree(table$conf.high - table$estimate, 2 * (confint(fit)[, 2] - coef(fit)))
    agree(generics::tidy(fit, vcov = vcov(fit)), generics::tidy(fit))
    agree(generics::tidy(fit, se = "hac"), generics::tidy(hac))
    said(generics::glance(fit, gof_map = list(1)), "no effect", "scce_warning")
    said(generics::tidy(fit, vcov = "HC1"), "must be a covariance matrix")
}

dummies <- lm(exp(y) ~ x + factor(id), d)
within <- scce(exp(y) ~ x, d, estimator = "fe")
agree(c(fitted(within), sigma(within), deviance(within)), c(fitted(dummies), sigma(dummies), deviance(dummies)))
changes <- scce(diff(y) ~ x, d)
agree(unname(fitted(changes) + residuals(changes)), ave(d$y, d$id, FUN = function(y) c(NA, diff(y))))

for (se in if (has("lmtest") && has("car")) c("cluster", "two_way", "bootstrap")) {
    fit <- scce(y ~ x + z, d, estimator = "ccep", se = se)
    p <- coef(summary(fit))[, 4]
    agree(lmtest::coeftest(fit)[, 4], p)
    agree(lmtest::coeftest(fit, vcov(fit))[, 4], p)
    agree(lmtest::coeftest(fit, df = Inf)[, 4], 2 * pnorm(-abs(coef(summary(fit))[, 3])))
    agree(lmtest::coefci(fit, level = 0.9), confint(fit, level = 0.9))
    if (se != "bootstrap") agree(lmtest::coefci(fit, "z", vcov. = vcov), confint(fit, "z"))
    agree(rev(car::linearHypothesis(fit, "z = 0"))[2, 1], p[2])
    agree(rev(car::linearHypothesis(fit, c(1, 0)))[2, 1], p[1])
}
