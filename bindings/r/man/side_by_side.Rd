\name{side_by_side}
\alias{side_by_side}
\alias{by_estimator}
\alias{format.scce_table}
\alias{print.scce_table}
\alias{toLatex.scce_table}
\title{Several Fits in One Table}
\description{
\code{side_by_side} makes the table of \command{scce fit --and}, with a column for each estimator and
knot rule of each fit. \code{by_estimator} splits a fit for packages such as \pkg{modelsummary}, which
give a model one column.
}
\usage{
side_by_side(..., stars = FALSE, digits = NULL, below = "se", title = NULL, rename = NULL)
by_estimator(fit)
\method{format}{scce_table}(x, format = c("text", "markdown", "latex"), ...)
}
\arguments{
\item{...}{fits by \code{\link{scce}}, or one list of them. Their names become headings.}
\item{stars}{whether to mark p-values under 0.1, 0.05 and 0.01.}
\item{digits}{the decimals; by default 3, or as many as a standard error needs.}
\item{below}{what stands under an estimate: any of \code{"se"}, \code{"ci"} and \code{"p"}.}
\item{title}{of the table.}
\item{rename}{what to call regressors and outcomes, as in \code{c(x = "Income")}.}
\item{fit}{a fit with any number of estimators and knot rules.}
\item{x}{a table.}
\item{format}{of its lines. LaTeX needs the package \code{booktabs}.}
}
\value{
A table with the methods \code{print}, \code{format} and \code{toLatex}. \code{by_estimator} fits each
estimator again, and returns a named list of those that have an estimate.
}
\examples{
set.seed(1)
panel <- expand.grid(year = 1981:2020, state = 1:30)[2:1]
panel$x <- rnorm(1200)
panel$y <- 2 * panel$x + rnorm(1200)

static <- scce(y ~ x, panel, estimator = c("fe", "ccep"))
dynamic <- scce(y ~ lag(y) + x, panel, estimator = "ccemg", average_lags = 3)
side_by_side(Static = static, Dynamic = dynamic, stars = TRUE)
names(by_estimator(static))
}
