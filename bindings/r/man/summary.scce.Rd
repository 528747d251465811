\name{summary.scce}
\alias{summary.scce}
\alias{print.scce}
\alias{print.summary.scce}
\alias{coef.scce}
\alias{vcov.scce}
\alias{confint.scce}
\alias{residuals.scce}
\alias{nobs.scce}
\alias{df.residual.scce}
\alias{toLatex.scce}
\alias{tidy.scce}
\alias{glance.scce}
\title{Methods for a Fit}
\description{
A fit by \code{\link{scce}} has the methods \code{summary}, \code{coef}, \code{vcov}, \code{confint},
\code{residuals}, \code{nobs}, \code{df.residual} and \code{toLatex}, and those of \pkg{broom}:
\code{tidy} and \code{glance}.
}
\usage{
\method{summary}{scce}(object, ...)
\method{confint}{scce}(object, parm, level = object$estimates$level[1], ...)
\method{residuals}{scce}(object, ...)
\method{tidy}{scce}(x, conf.int = FALSE, conf.level = x$estimates$level[1], ...)
\method{glance}{scce}(x, ...)
}
\arguments{
\item{object, x}{a fit.}
\item{parm}{the names or numbers of the coefficients.}
\item{level, conf.level}{of the intervals. Any but the fit's own fits again.}
\item{conf.int}{whether to add the intervals.}
\item{...}{ignored.}
}
\value{
The summary prints the tables of \command{scce fit}, and its \code{coefficients} are the usual matrix.
P-values use the law of the intervals, or the normal one after a bootstrap. There is a residual for
each row of the data, which is \code{NA} if the row was not used.
}
