# Ogunyale, Ijaola and Loyinmi, Figures 2 and 3: the elasticities of R0, and every compartment.
# The span is assumed. For the elasticities: fracepi plot OUT.nc --kind elasticity
title: Tuberculosis without controls
model: ogunyale2025
time: {end: 60, every: 0.25}
# The paper's method. The start is stiff and needs this small a step; radau, the default, takes
# under a hundred steps. The paper's other method is --set solver.method=euler.
solver: {method: rk4, step: 0.0001, verify: true}
