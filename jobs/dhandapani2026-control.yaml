# The three controls of Dhandapani and others, with treatment delayed by six years.
title: Distancing, finding cases and holding cases, alone and together
model: dhandapani2026
set: {alpha: 0.9}
time: {end: 30, every: 0.25}
control:
  bounds: {v1: [0, 0.9], v2: [0, 0.9], v3: [0, 0.9]}
  weights: {C1: 1, C2: 1, D1: 2, D2: 2, D3: 2}      # assumed: the paper gives none
  burden: C1*E + C2*I
  effort: (D1*v1^2 + D2*v2^2 + D3*v3^2)/2
  strategies: all
