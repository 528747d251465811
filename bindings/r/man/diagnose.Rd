\name{diagnose}
\alias{diagnose}
\alias{as.data.frame.scce_diagnosis}
\alias{print.scce_diagnosis}
\alias{toLatex.scce_diagnosis}
\title{Test a Panel's Variables}
\description{
Tests each variable for dependence between units (Pesaran's CD) and for a unit root (his CIPS, with a
p-value that is simulated for the variable's own units and periods), and counts its factors (Ahn and
Horenstein's ratios), as \command{scce diagnose} does.
}
\usage{
diagnose(variables, data, index = NULL, subset, ..., sample)
\method{as.data.frame}{scce_diagnosis}(x, ...)
\method{print}{scce_diagnosis}(x, ...)
\method{toLatex}{scce_diagnosis}(object, ...)
}
\arguments{
\item{variables}{a formula with nothing before its \code{~}, or the names of columns.}
\item{data, index, subset, sample}{as for \code{\link{scce}}.}
\item{\dots}{for \code{diagnose}, any flag of \command{scce diagnose}, as in \code{lags = 2},
\code{trend = TRUE} or \code{diff = TRUE}. The methods ignore them.}
\item{x, object}{what \code{diagnose} returned.}
}
\value{
A list of class \code{scce_diagnosis}. Its \code{table} has a row for each variable and test, with the
columns of \command{scce diagnose --format csv}, and its \code{messages} has the notes and warnings.
}
\examples{
panel <- expand.grid(year = 1:30, firm = 1:20)
panel$sales <- ave(rnorm(600), panel$firm, FUN = cumsum) + cumsum(rnorm(30))
diagnose(~ sales + diff(sales), panel, c("firm", "year"))
}
