# Factors, leads, samples, clusters and restrictions, against lm() and plm.
library(scce)
options(warn = 2)

set.seed(3)
d <- expand.grid(year = 1981:2000, id = 1:24)[2:1]
d[c("x", "z", "y")] <- matrix(rnorm(1440), 480)
d$f <- factor(sample(c("low", "mid", "high", NA), 480, TRUE, c(9, 9, 9, 1)), c("none", "low", "mid", "high"))
d <- transform(d, g = sample(c("b", "a, \"c\"", "NA"), 480, TRUE), size = sample(c(2, 10, 30), 480, TRUE),
               state = id %% 8, region = letters[1 + id %% 3], stringsAsFactors = FALSE)[-sample(480, 15), ]
d$band <- factor(c("1", "2", "3+")[1 + d$year %% 3])
agree <- function(a, b) stopifnot(all.equal(a, b, tolerance = 1e-9))
cause <- function(expression) conditionMessage(tryCatch(expression, condition = identity))
shifted <- function(v, k) v[match(paste(d$id, d$year - k), paste(d$id, d$year))]
peers <- list2env(list(lag = function(v, k = 1) shifted(v, k), lead = function(v, k = 1) shifted(v, -k)))

for (formula in c(y ~ f + x, y ~ g * x, y ~ x:f, y ~ f * g, y ~ f / g, y ~ x:z + x:f, y ~ factor(size) * z + band,
                  y ~ relevel(f, "mid") + cut(z, c(-9, 0, 1, 9)), y ~ relevel(factor(size), "10"), y ~ factor(x > 0),
                  y ~ lag(f) + lead(x) + lag(z, -2), y ~ factor(lag(size)) + lead(g):x)) {
    environment(formula) <- peers
    agree(coef(scce(formula, d, estimator = "ols")), coef(lm(formula, d))[-1])
}
for (formula in c(y ~ f + f:(x > 0), y ~ x + x:f:g, y ~ f:g)) {
    agree(fitted(lm(formula, d)), c(na.omit(fitted(scce(formula, d, estimator = "ols")))))
}
agree(coef(scce(y ~ f, d, estimator = "ols", sample = f != "low")), coef(lm(y ~ f, d, f != "low"))[-1])

within <- suppressWarnings(scce(y ~ x * region, d, estimator = "fe"))
agree(coef(within), coef(lm(y ~ factor(id) + x * region, d))[c("x", "x:regionb", "x:regionc")])
agree(within$dummies$level, c("b", "c"))

model <- y ~ lag(x) + I(z^2) + f
fit <- suppressWarnings(scce(model, d, estimator = "fe", sample = year > 1985 & lead(z) > -1, cluster = ~state,
                             wald = c("lag(x) + I(z^2) = 0.1", "fmid = fhigh")))
weights <- rbind(c(1, 1, 0, 0), c(0, 0, 1, -1))
gaps <- weights %*% coef(fit) - c(0.1, 0)
statistic <- c(t(gaps) %*% solve(weights %*% vcov(fit) %*% t(weights), gaps)) / 2
agree(c(fit$estimates$wald[1], fit$estimates$wald_p[1]), c(statistic, pf(statistic, 2, 7, lower.tail = FALSE)))
agree(suppressWarnings(update(fit, wald = "f"))$estimates$wald,
      suppressWarnings(update(fit, wald = "fmid = fhigh = 0", cluster = d$state))$estimates$wald)
plain <- scce(model, d, estimator = "fe", sample = "year > 1985 and F.z > -1")
agree(suppressWarnings(vcov(plain, cluster = ~state)), vcov(fit))

if (requireNamespace("plm", quietly = TRUE)) {
    environment(model) <- asNamespace("plm")
    peer <- plm::plm(model, plm::pdata.frame(droplevels(d)), subset = as.integer(year) > 5)
    fit <- scce(model, plm::pdata.frame(d), estimator = "fe", sample = year > 1985)
    agree(coef(fit), coef(peer))
    agree(c(vcov(fit)), c(plm::vcovHC(peer)) * 24 / 23)
}

stopifnot(
    grepl("not its own contrasts", cause(scce(y ~ ordered(f), d))),
    grepl("unless it is in factor()", cause(scce(y ~ size, transform(d, size = factor(size))))),
    grepl("not a finite number", cause(suppressWarnings(scce(y ~ x, transform(d, x = replace(x, 5, "a")))))),
    grepl("no place here", cause(scce(factor(size) ~ x, d))),
    grepl("lagged or multiplied", cause(scce(y ~ diff(f), d))),
    grepl("sample chooses", cause(scce(y ~ x, d, subset = lag(x) > 0))),
    grepl("one variable", cause(scce(y ~ x, d, cluster = ~ state + year))),
    grepl("the terms are", cause(scce(y ~ x, d, wald = "w = 0")))
)
