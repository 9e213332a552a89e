# Nawaz, Nik Long and Shohaimi, Figures 3 to 5: every compartment at four orders. This is the true
# solution; nawaz2024-series.yaml has the paper's series.
title: Two latent stages at four orders
model: nawaz2024
time: {end: 40, every: 0.2}
grid:
  alpha: [0.75, 0.85, 0.95, 1]
