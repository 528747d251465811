# Reads a results file into R, with Bioconductor's rhdf5: Rscript read_results.R FILE.h5
path <- commandArgs(trailingOnly = TRUE)[1]
cells <- as.data.frame(lapply(rhdf5::h5read(path, "summary"), as.vector))

# R transposes the matrix, and counts from 1.
row <- cells$row_estimate[1] + 1
estimates <- rhdf5::h5read(path, "replications/values", index = list(NULL, row))

print(head(cells[c("experiment", "N", "T", "estimator", "term", "bias", "rmse")]))
cat(sprintf("Bias of the first row, from its replications: %.10f\n",
            mean(estimates, na.rm = TRUE) - cells$beta[1]))
