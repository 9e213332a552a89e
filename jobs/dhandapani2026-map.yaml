# Not in the paper: R0 and stability over transmission and treatment, without solving anything.
title: R0 over transmission and treatment
model: dhandapani2026
set: {alpha: 0.9}
time: {end: 0}
grid:
  nu: {from: 0, to: 0.6, count: 61}
  beta: {from: 0.005, to: 0.2, count: 40}
