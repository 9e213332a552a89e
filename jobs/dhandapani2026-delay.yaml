# Dhandapani and others, Figure 1: treatment without a delay and with one. The span is assumed.
title: Treatment delays of 0 and 6 at order 0.9
model: dhandapani2026
set: {alpha: 0.9}
time: {end: 100, every: 0.5}
grid:
  omega: [0, 6]
