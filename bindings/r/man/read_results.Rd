\name{read_results}
\alias{read_results}
\title{Read a Monte Carlo Study}
\description{
Reads the results file of a finished study of \command{scce_mc}, or of a shard of one.
}
\usage{
read_results(path, replications = FALSE, package = c("rhdf5", "hdf5r"))
}
\arguments{
\item{path}{the HDF5 file.}
\item{replications}{whether to give the single replications in place of their summary.}
\item{package}{the packages that may read it. The first that is installed does.}
}
\value{
A data frame with a row for each cell and term, and the columns of
\command{scce table --format csv}. With \code{replications} it has a row for each replication of those
instead, and \code{row} gives their place in that table.
}
\examples{
\dontrun{
table <- read_results("results/e1.h5")
single <- read_results("results/e1.h5", replications = TRUE)
tapply(single$estimate - single$beta, single$row, mean, na.rm = TRUE)
}
}
