# Nawaz, Nik Long and Shohaimi, equation (22): the Laplace-Adomian series of three terms, over the
# short time for which it holds. To set it against the true solution, run it again with
#     --set solver.method=radau -o true.nc
# The paper plots the series up to 40. With --set time.end=40 it ends as diverged, and so it does
# with --set solver.terms=30, though later.
title: The three-term series at order 0.85
model: nawaz2024
set: {alpha: 0.85, d1: 0.65}  # the d1 that the printed series uses
time: {end: 0.1}
solver: {method: ladm, terms: 3}
