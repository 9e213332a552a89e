# Oshinubi and others, Figures 4 and 5: every compartment at several orders, by the paper's own
# scheme. The orders and the span are assumed.
title: An imperfect vaccine at four orders
model: oshinubi2023
time: {end: 100, every: 0.5}
solver: {method: lagrange, step: 0.002, verify: true}
grid:
  alpha: [0.85, 0.9, 0.95, 1]
