# The installed package's fits in modelsummary, which conda-forge has and Debian lacks.
library(scce)

set.seed(5)
d <- expand.grid(year = 1981:2010, id = 1:20)[2:1]
d$x <- rnorm(600)
d$y <- ave(d$x + rnorm(600), d$id, FUN = function(shocks) stats::filter(shocks, 0.5, "recursive"))
static <- scce(y ~ x, d)
dynamic <- scce(diff(y) ~ lag(y) + x, d, estimator = c("ccep", "ccemg"), average_lags = 1, tests = "homogeneity")
options(warn = 2)

table <- modelsummary::modelsummary(c(list(SCCE = static), by_estimator(dynamic)), "data.frame", stars = TRUE)
print(table[-1], row.names = FALSE)
cells <- function(term) unname(unlist(table[table$term == term, c("SCCE", "CCEP", "CCEMG")][1, ]))
stopifnot(
    cells("x") == sprintf("%.3f***", c(coef(static), dynamic$estimates$estimate[c(2, 4)])),
    cells("x (long run)") == c("", sprintf("%.3f***", dynamic$estimates$long_run[c(2, 4)])),
    cells("R2") == sprintf("%.3f", c(static$estimates$r2, dynamic$estimates$r2[c(1, 3)])),
    cells("Num.Obs.") == c(600, 560, 560), cells("Method") == c("SCCE", "CCEP", "CCEMG"),
    c("Speed of adjustment", "Equal slopes (p)") %in% table$term,
    !grepl("_", table$term), !grepl("[0-9]{5}", unlist(table))
)

whole <- modelsummary::modelsummary(dynamic, "data.frame")
stopifnot(c("x", "x (long run)", "CCEMG, x (long run)") %in% whole$term)
stopifnot("x" %in% modelsummary::modelsummary(static, "data.frame", vcov = vcov(static), statistic = "conf.int")$term)
