\name{scce}
\alias{scce}
\title{Fit a Panel Model with Nonlinear Common Factors}
\description{
Fits sieve common correlated effects (SCCE), Pesaran's CCEP or CCEMG, or one of their rivals. The
numbers are those of the command \command{scce fit}.
}
\usage{
scce(formula, data, index = NULL, estimator = "scce", subset, ..., sample)
}
\arguments{
\item{formula}{the outcome and up to 16 regressors. \code{lag(x)}, \code{lag(x, 1:2)}, \code{lead(x)} and
  \code{diff(x)} follow the panel's time index; another package's lag is refused if it would run from one
  unit into the next. Texts, factors with text labels and \code{factor(v)} give a dummy for each level but
  the first, also in interactions. Each estimator has its own intercepts.}
\item{data}{a data frame or a \code{pdata.frame}, with a row for each unit and period, in any order.}
\item{index}{the names of the unit and the time column. The default is the index of a
  \code{pdata.frame}, or else the first two columns.}
\item{estimator}{one of \code{"scce"}, \code{"ccep"}, \code{"ccemg"}, \code{"sccemg"}, \code{"ols"},
  \code{"fe"}, \code{"twfe"}, \code{"mg"}, \code{"ife"} and \code{"gfe"}; or several.}
\item{subset}{a condition or row numbers. The other rows are left out before lags are taken.}
\item{sample}{the same, but after lags are taken, as plm's \code{subset} is. It may use lags.}
\item{...}{any flag of \command{scce fit} that describes the model, with \code{_} for \code{-}. The
  usual ones are \code{se} (\code{"cluster"}, \code{"two_way"}, \code{"hac"}, \code{"bootstrap"} or
  \code{"pesaran"}), \code{level}, \code{knots}, \code{diff}, \code{balanced}, \code{missing},
  \code{frequency}, \code{average_lags}, \code{jackknife} and \code{factors}. A list of variables may
  be a formula, as in \code{common = ~ oil}. \code{cluster} is a column's name, a formula or the values,
  and \code{wald} has restrictions on the coefficients, as in \code{"x + lag(x) = 1"}.}
}
\details{
Rows with a missing value are dropped and counted. Errors have the class \code{scce_error} and warnings
\code{scce_warning}.

The value labels of a time column give the times if they are times. Time stamps are counted on their local
clock, or in UTC if they span a change of the clocks and are at least as evenly spaced there.
}
\value{
An object of class \code{scce}, with \link[=summary.scce]{methods} and the data frames
\code{estimates}, \code{unit_slopes}, \code{averages}, \code{unit_roots}, \code{sample} and
\code{messages}; of \code{ife}, \code{factors} and \code{loadings}; and of \code{gfe}, \code{groups}. With several estimators or knot rules, \code{estimates}, \code{unit_slopes} and the
printed summary have them all, as do \code{tidy} and \code{\link{side_by_side}}, and the other methods give the first.
}
\references{
Maschmann, C. and Westerlund, J. (2025). Estimation of panel data models with nonlinear factor
structure. arXiv 2512.03693.

Pesaran, M. H. (2006). Estimation and inference in large heterogeneous panels with a multifactor error
structure. \emph{Econometrica} 74, 967--1012.
}
\examples{
set.seed(1)
panel <- expand.grid(year = 1981:2020, state = 1:30)
shock <- rnorm(40)[panel$year - 1980] * runif(30)[panel$state]
panel$x <- shock + rnorm(1200)
panel$y <- 2 * panel$x + shock^2 + rnorm(1200)

fit <- scce(y ~ x, panel, index = c("state", "year"), se = "two_way")
summary(fit)
confint(fit)
scce(y ~ lag(y) + x, panel, c("state", "year"), "ccemg", sample = year > 1985)
}
