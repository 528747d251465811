# A plain loop around the function `estimate` of a file, on one panel. Prints the seconds for one call.
# Usage: Rscript function_loop.R FILE SIZE CALLS
words <- commandArgs(trailingOnly = TRUE)
source(words[[1]])
size <- as.integer(words[[2]])
calls <- as.integer(words[[3]])
set.seed(1)
y <- matrix(rnorm(size^2), size)
x <- array(rnorm(2 * size^2), c(size, size, 2))
for (warming in 1:3) estimate(y, x)
seconds <- system.time(for (call in seq_len(calls)) estimate(y, x), gcFirst = FALSE)[["elapsed"]]
cat(seconds / calls, "\n")
