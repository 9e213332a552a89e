# The three controls of Loyinmi: its c1, c2 and c3 are sigma2, k1 and k2. A rate that a strategy
# leaves out keeps its published value, and still counts in the effort.
title: Vaccination, and treatment of latent and active cases, alone and together
model: loyinmi2025
time: {end: 30, every: 0.25}
grid:
  alpha: [0.8, 0.9, 1]
control:
  bounds: {sigma2: [0, 1], k1: [0, 1], k2: [0, 1]}
  # Assumed: the paper gives none. Its cost has no X4 or X5, and so does not count the sick.
  weights: {X1: 0.1, X2: 0.1, X3: 0.001, X4: 1, X5: 5, Y1: 100, Y2: 100, Y3: 100}
  burden: X1*TA + X2*TL + X3*V + X4*L + X5*A
  effort: (Y1*sigma2^2 + Y2*k1^2 + Y3*k2^2)/2
  strategies: all
