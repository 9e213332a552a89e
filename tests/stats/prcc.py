"""Checks `sensitivity --csv` (argument 1) against SciPy, from the columns of a result (2)."""

import csv
import sys

import numpy as np
import xarray as xr
from scipy import stats

with open(sys.argv[1]) as file:
    rows = list(csv.DictReader(file))
result = xr.open_dataset(sys.argv[2])
names = [row["parameter"] for row in rows]
ranks = stats.rankdata(np.column_stack([result[name] for name in [*names, sys.argv[3]]]), axis=0)
assert rows
for i, row in enumerate(rows):
    others = np.column_stack([np.ones(len(ranks)), np.delete(ranks, [i, len(rows)], axis=1)])
    pair = ranks[:, [i, -1]]
    left = pair - others @ np.linalg.lstsq(others, pair, rcond=None)[0]
    prcc = stats.pearsonr(*left.T)[0]
    freedom = len(ranks) - len(rows) - 1
    p = 2 * stats.t.sf(abs(prcc) * np.sqrt(freedom / (1 - prcc**2)), freedom)
    np.testing.assert_allclose(float(row["prcc"]), prcc, rtol=0, atol=1e-10)
    np.testing.assert_allclose(float(row["p"]), p, rtol=1e-8)
