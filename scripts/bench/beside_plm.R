# Rscript beside_plm.R LIBRARY PANEL.csv ROUNDS ESTIMATOR SE: a line for each round, with the seconds
# that a fit by scce and one by plm::pcce take. plm's pdata.frame is made beforehand.
given <- commandArgs(trailingOnly = TRUE)
library(scce, lib.loc = given[1])
suppressMessages(library(plm))
data <- read.csv(given[2])
panel <- pdata.frame(data, index = c("unit", "time"))
for (round in seq_len(as.integer(given[3]))) {
    ours <- system.time(for (k in 1:10) scce(y ~ x1 + x2, data, c("unit", "time"), given[4], se = given[5]))
    theirs <- system.time(pcce(y ~ x1 + x2, panel, model = "p"))
    cat(ours[["elapsed"]] / 10, theirs[["elapsed"]], "\n")
}
