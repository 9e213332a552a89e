# Loyinmi, Figures 2 to 8: every compartment at several orders. The rates enter raised to the order,
# so R0 changes with it too. The orders and the span are assumed.
title: Vaccination and treatment at four orders
model: loyinmi2025
time: {end: 50, every: 0.25}
grid:
  alpha: [0.7, 0.8, 0.9, 1]
