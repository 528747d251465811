\name{scce_study}
\alias{scce_study}
\alias{read_study}
\alias{as.data.frame.scce_study}
\alias{format.scce_study}
\alias{plot.scce_study}
\alias{print.scce_study}
\alias{summary.scce_study}
\alias{toLatex.scce_study}
\title{The Tables and Figures of a Study}
\description{
A study is what \code{\link{run_study}} gives, or what \code{read_study} makes of a finished results file or journal,
without HDF5. It holds no function, and can be saved.
}
\usage{
read_study(path)

\method{print}{scce_study}(x, ...)
\method{format}{scce_study}(x, format = "text", ...)
\method{toLatex}{scce_study}(object, ...)
\method{summary}{scce_study}(object, ...)
\method{as.data.frame}{scce_study}(x, ...)
\method{plot}{scce_study}(x, figure = c("rmse", "bias", "coverage", "power", "normal", "t"),
     against = NULL, experiment = NULL, variant = NULL, estimator = NULL,
     term = NULL, se = NULL, plain = FALSE, ...)
}
\arguments{
\item{path}{the file.}
\item{x, object}{a study.}
\item{format}{\code{"text"}, \code{"markdown"}, \code{"latex"} or \code{"csv"}.}
\item{\dots}{for the tables, any flags of \command{scce table}, as in \code{layout = "journal"},
  \code{statistics = c("bias", "rmse")} or \code{mcse = TRUE}.}
\item{figure}{a statistic with its Monte Carlo bands; the errors over their standard deviation against the normal law;
  or the t statistics against the law of their intervals.}
\item{against}{the horizontal axis: \code{"N"}, \code{"T"}, a parameter, or for power \code{"offset"}.}
\item{experiment, term}{by default the first that has something to draw, and the commonest.}
\item{variant, estimator, se}{by default all of them, or for \code{"normal"} and \code{"t"} the first. With \code{se},
  power is that of the t tests.}
\item{plain}{whether to leave out the title and the notes.}
}
\value{
A study has
\item{table}{a row for each cell and term, with the columns of \command{scce table --format csv}.}
\item{replications}{as \code{\link{read_results}} gives them, and then their parameters.}
\item{warnings}{those that the run gave.}
\code{format} gives the lines that \command{scce table} prints, and \code{summary} the table with the columns that its
flags add and the rows that they choose. \code{plot} invisibly gives the numbers that it drew.
}
\examples{
study <- run_study("[experiment small]\nN = 20\nT = 20, 40\nse = cluster", replications = 20, workers = 1)
print(study, mcse = TRUE)
summary(study, quantiles = TRUE)$median_bias
plot(study, "coverage")
}
