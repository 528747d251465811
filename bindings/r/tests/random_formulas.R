# Random formulas of products, conditions, lags and differences, against model.matrix() on plm's lags.
library(scce)
if (!requireNamespace("plm", quietly = TRUE)) quit()
formulas <- as.integer(Sys.getenv("SCCE_FORMULAS", "120"))
set.seed(as.integer(Sys.getenv("SCCE_FORMULA_SEED", "1")))

whole <- expand.grid(year = 2001:2016, id = 1:14)[2:1]
whole[c("y", "x", "z", "w")] <- matrix(rnorm(4 * nrow(whole)), nrow(whole))
whole$x[sample(nrow(whole), 6)] <- NA
whole$z[sample(nrow(whole), 6)] <- NA
whole$kind <- sample(c("a", "b \"c\""), nrow(whole), replace = TRUE)
whole <- whole[whole$year > 2000 + whole$id %% 3, ]
gapped <- whole[-sample(nrow(whole), 12), ]

pick <- function(...) {
    choices <- as.list(substitute(list(...)))[-1]
    eval(choices[[sample(length(choices), 1)]], parent.frame())
}

# The calls have no brackets but those that the tree implies. `lags` is how deep lags may nest.
number <- function(depth, lags) {
    if (depth <= 0) return(as.name(pick("x", "z", "w")))
    part <- function() number(depth - sample(2, 1), lags)
    past <- function(name, ...) if (lags) as.call(c(as.name(name), number(depth - 1, lags - 1), ...)) else part()
    pick(past("lag"), past("lag"), past("lag", 2), past("diff"), past("diff", 2),
         call(pick("+", "-", "*"), part(), part()), call("-", part()), call("^", part(), 2),
         call("/", part(), call("+", 1, call("abs", part()))), call(pick("tanh", "sign", "abs"), part()),
         call(pick("pmin", "pmax"), part(), part()), call("*", part(), condition(depth - 1, lags)),
         call("ifelse", condition(depth - 1, lags), part(), pick(part(), 0, -1)))
}

condition <- function(depth, lags) {
    compared <- function() call(pick("<", ">", "<=", ">="), number(depth, lags), pick(0.1, -0.2, number(1, lags)))
    if (depth <= 0) return(compared())
    part <- function() condition(depth - 1, lags)
    pick(compared(), compared(), call("!", part()), call(pick("&", "|"), part(), part()),
         call(pick("&", "|"), part(), part()), call(pick("==", "!="), part(), part()),
         if (lags) call("lag", condition(depth - 1, lags - 1)) else part(),
         if (lags) call("==", call("lag", quote(kind)), "b \"c\"") else part())
}

variable <- function(lags) {
    wrapped <- function(value, name) if (is.name(value)) value else call(name, value)
    pick(number(0, lags), call("lag", number(0, 0)), wrapped(number(2, lags), "I"), wrapped(condition(1, lags), "("),
         wrapped(condition(2, lags), pick("(", "I")))
}

term <- function(lags) {
    pick(variable(lags), call(":", variable(lags), variable(lags)), call("*", variable(lags), variable(lags)),
         call(":", call(":", number(0, 0), variable(lags)), variable(lags)))
}

# plm's lag of the rows' numbers, which serves for values of any type.
peers_of <- function(data) {
    rows <- plm::pdata.frame(transform(data, row = seq_along(id)), c("id", "year"))$row
    earlier <- lapply(1:2, function(k) as.integer(plm::lag(rows, k)))
    list2env(list(lag = function(x, k = 1) x[earlier[[k]]], diff = function(x, k = 1) x - x[earlier[[k]]]))
}

# The library takes lag(lag(x)) for lag(x, 2), even across a gap.
settings <- list(list(data = whole, lags = 2, peers = peers_of(whole)),
                 list(data = gapped, lags = 1, peers = peers_of(gapped)))
compared <- 0
while (compared < formulas) {
    setting <- settings[[1 + compared %% 2]]
    formula <- as.formula(call("~", quote(y), call("+", term(setting$lags), term(setting$lags))), setting$peers)
    frame <- model.frame(formula, setting$data)
    if (nrow(frame) < 60) next
    design <- model.matrix(formula, frame)
    if (ncol(design) > min(17, qr(design)$rank) || kappa(design, exact = TRUE) > 1e5) next
    peer <- lm.fit(design, frame$y)
    fit <- tryCatch(suppressWarnings(scce(formula, setting$data, estimator = "ols")), error = function(e) {
        stop(deparse(formula), ": ", conditionMessage(e))
    })
    agrees <- identical(names(na.omit(residuals(fit))), rownames(frame)) &&
        isTRUE(all.equal(unname(coef(fit)), unname(peer$coefficients[-1]), tolerance = 1e-7))
    if (!agrees) stop("another model than R's: ", deparse(formula))
    compared <- compared + 1
}
