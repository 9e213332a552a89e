# Nawaz, Nik Long and Shohaimi, Figure 2: the infectious when sigma rises from 0.15 to 0.9.
title: The infectious at two values of sigma
model: nawaz2024
time: {end: 40, every: 0.2}
save: [I]
grid:
  sigma: [0.15, 0.9]
