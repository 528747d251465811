"""Reads a results file into pandas: python3 read_results.py FILE.h5"""

import sys

import h5py
import pandas as pd

with h5py.File(sys.argv[1], "r") as file:
    summary = pd.DataFrame({name: column.asstr()[:] if column.dtype.kind == "S" else column[:]
                            for name, column in file["summary"].items()})
    cell = summary.iloc[0]
    estimates = pd.Series(file["replications/values"][cell.row_estimate])

print(summary[["experiment", "N", "T", "estimator", "term", "bias", "rmse"]].head())
print(f"Bias of the first row, from its replications: {estimates.mean() - cell.beta:.10f}")
