# All 15 strategies of Ogunyale, Ijaola and Loyinmi, from their stiff start.
title: Awareness, examination, treatment and diagnosis, alone and together
model: ogunyale2025
time: {end: 20, every: 0.2}
grid:
  alpha: [0.8, 1]             # the paper uses order 1
control:
  bounds: {K1: [0, 1], K2: [0, 1], K3: [0, 1], K4: [0, 1]}
  # Assumed: the paper gives none. A case with symptoms weighs more than one without.
  weights: {M1: 1, M2: 20, M3: 10, W1: 500, W2: 500, W3: 500, W4: 500}
  burden: M1*E + M2*I1 + M3*I2
  effort: (W1*K1^2 + W2*K2^2 + W3*K3^2 + W4*K4^2)/2
  strategies: all
