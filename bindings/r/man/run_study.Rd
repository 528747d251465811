\name{run_study}
\alias{run_study}
\alias{draw_panel}
\title{Run a Monte Carlo Study}
\description{
\code{run_study} runs a config of \command{scce_mc} in this session, and gives the same numbers.
\code{draw_panel} gives one replication's panel, and needs none of the config's functions.
}
\usage{
run_study(config, estimators = list(), replications = NULL, seed = NULL,
          workers = NULL, journal = NULL, progress = NULL)

draw_panel(config, N, T, replication = 1, experiment = NULL, variant = NULL,
           seed = NULL, variables = NULL, long = FALSE)
}
\arguments{
\item{config}{a path, or a config's text or lines. The files that a text names are relative to the working
  directory.}
\item{estimators}{your own functions, by the names that the config's experiments list. Each takes the place of the
  \code{function} of its \code{[estimator NAME]} section, which need not exist.}
\item{replications, seed}{in place of the config's. A seed beyond \eqn{2^{53}} is given as a string.}
\item{workers}{by default the option \code{mc.cores}, or else one for each core; at most two under
  \command{R CMD check --as-cran}.}
\item{journal}{a file that keeps the work. The same call then continues where it was interrupted.}
\item{progress}{whether to show a bar; by default in a terminal, an interactive session or a notebook.}
\item{N, T, replication}{the panel's units, periods and number.}
\item{experiment, variant}{needed if the config has several experiments; and such as \code{"pi=0.5"}, by default the
  first.}
\item{variables}{names of the design's other variables, to add.}
\item{long}{whether to give a data frame that \code{\link{scce}} accepts.}
}
\details{
A function is called with \code{y}, an N by T matrix, \code{x}, an N by T by k array, and then its section's inputs and
parameters by name. It returns the estimates, or a list with \code{estimate} and any of \code{se}, \code{df},
\code{low}, \code{high}, and its tests and findings. It runs in forks of the session, so it sees all that the session
has, and changes none of it. R's generator is seeded before each call. A call that fails is counted and left out, and
the first of each kind gives a warning with the call of \code{draw_panel} that replays it.
}
\value{
\code{run_study} gives a \link[=scce_study]{study}. \code{draw_panel} gives a list of \code{y}, \code{x} and the
variables, as a function is given them; or a data frame with \code{unit}, \code{time}, \code{y}, \code{x1}, \dots
}
\examples{
config <- c("[experiment small]", "N = 20", "T = 20, 40", "estimators = ccep, pooled")
pooled <- function(y, x) qr.solve(matrix(x, length(y)), c(y))
study <- run_study(config, list(pooled = pooled), replications = 20, workers = 2)
study
plot(study)
do.call(pooled, draw_panel(config, N = 20, T = 40, replication = 7))
}
