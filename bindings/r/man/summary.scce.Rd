\name{summary.scce}
\alias{summary.scce}
\alias{print.scce}
\alias{print.summary.scce}
\alias{coef.scce}
\alias{vcov.scce}
\alias{confint.scce}
\alias{residuals.scce}
\alias{fitted.scce}
\alias{deviance.scce}
\alias{sigma.scce}
\alias{nobs.scce}
\alias{df.residual.scce}
\alias{toLatex.scce}
\alias{tidy.scce}
\alias{glance.scce}
\title{Methods for a Fit}
\description{
A fit by \code{\link{scce}} has the methods \code{summary}, \code{coef}, \code{vcov}, \code{confint},
\code{residuals}, \code{fitted}, \code{deviance}, \code{sigma}, \code{nobs}, \code{df.residual} and
\code{toLatex}; \pkg{broom}'s \code{tidy} and \code{glance}; \pkg{lmtest}'s \code{coeftest} and
\code{coefci}; and \pkg{car}'s \code{linearHypothesis}.
}
\usage{
\method{summary}{scce}(object, ...)
\method{confint}{scce}(object, parm, level = object$estimates$level[1], ...)
\method{residuals}{scce}(object, type = "response", ...)
\method{tidy}{scce}(x, conf.int = FALSE, conf.level = x$estimates$level[1],
     exponentiate = FALSE, vcov = NULL, all = TRUE, ...)
\method{glance}{scce}(x, ...)
}
\arguments{
\item{object, x}{a fit.}
\item{parm}{the names or numbers of the coefficients.}
\item{level, conf.level}{of the intervals. Any but the fit's own fits again.}
\item{conf.int}{whether to add the intervals.}
\item{exponentiate}{whether to give the exponentials of the estimates and the intervals.}
\item{vcov}{a covariance matrix in place of the fit's. It gives only the first estimator's slopes.}
\item{all}{whether the first estimator's slopes are followed by its long-run effects and speed of
  adjustment, and by the rows of the other estimators, which a column \code{estimator} then names.}
\item{type}{there is one kind of residual.}
\item{...}{options of \code{\link{scce}} that leave the data as they are, such as \code{se = "hac"} or
  \code{estimator = "fe"}. The method fits again with them. Any other argument is an error, or a
  warning in \code{tidy} and \code{glance}.}
}
\value{
The summary prints the tables of \command{scce fit}, and its \code{coefficients} are the usual matrix.
P-values use the law of the intervals, or the normal one after a bootstrap. There is a residual for
each row of the data, which is \code{NA} if the row was not used. The fitted values are the outcome less
the residuals. \code{glance} describes the first estimator; \code{\link{by_estimator}} gives each.

\code{coeftest}, \code{coefci} and \code{linearHypothesis} use that law too. The last is an F test with the
least degrees of freedom among the terms that it involves, or a chi-squared test after a bootstrap. Other
packages' functions may take \code{df.residual} for those degrees, which makes their p-values too small.
}
