# Oshinubi and others fit their model to case counts that they do not publish. This job fits it to
# a SYNTHETIC series with 3% noise, made with alpha 0.85, epsilon 0.01 and omega 0.2.
# docs/fit.md shows how to fit WHO's series instead.
title: Fit of oshinubi2023 to a synthetic series
model: oshinubi2023
time: {start: 2000, end: 2025, every: 0.5}    # smooth curves, and five years past the data
fit:
  data: oshinubi2023-fit.csv
  time: year
  observe:
    new_cases: epsilon*L
    in_treatment: T
  scale: log                  # the noise is a share of each value
  estimate:
    epsilon: [0.0001, 0.1]
    omega: [0.01, 1]
    alpha: [0.5, 1]
  starts: 32
