# Stiff: at the start the Jacobian has an eigenvalue near -1660. The paper uses order 1.
name: ogunyale2025
title: Symptomatic and asymptomatic tuberculosis, with four controls
source: >-
  Ogunyale, Ijaola and Loyinmi (2025), Modelling the Impact of Control Measures on Tuberculosis
  Transmission
time_unit: year               # assumed
states:
  S: {value: 10000, description: susceptible}
  E: {value: 500, description: exposed}
  I1: {value: 2500, description: infectious with symptoms}
  I2: {value: 2000, description: infectious without symptoms}
  T: {value: 1500, description: in treatment}
  R: {value: 1000, description: recovered}
parameters:
  Lambda: {value: 0.7, min: 0, description: recruitment}
  beta: {value: 0.369, min: 0, description: contact rate}
  a: {value: 0.0333, min: 0, max: 1, description: share of the exposed who get symptoms}
  b: {value: 0.015, min: 0, max: 1, description: share who fall ill without symptoms}
  gamma: {value: 0.11, min: 0, description: rate of leaving the exposed class}
  q: {value: 0.035, min: 0, description: treatment rate without symptoms}
  r: {value: 0.06, min: 0, description: treatment rate with symptoms}
  delta: {value: 0.024, min: 0, description: death rate from the disease}
  mu: {value: 0.0124, min: 0, description: natural death rate}
  eta: {value: 0.1, min: 0, description: recovery rate in treatment (assumed)}
  rho: {value: 0.05, min: 0, description: rate of losing immunity (assumed)}
  sigma: {value: 1, min: 0, max: 1, description: probability of infection (assumed)}
  K1: {value: 0, min: 0, max: 1, description: control by awareness}
  K2: {value: 0, min: 0, max: 1, description: control by examination}
  K3: {value: 0, min: 0, max: 1, description: control by essential treatment}
  K4: {value: 0, min: 0, max: 1, description: control by diagnosis with treatment}
definitions:
  infection: sigma*(1 - K1)*beta*S*(I1 + I2)
  progression: gamma*(1 - K2)*E
equations:
  S: Lambda + rho*(1 - K1)*R - infection - mu*S
  E: infection - progression - mu*E
  I1: a*progression - (r + K3 + delta + mu)*I1
  I2: b*progression - (q + K3 + delta + mu)*I2
  T: (r + K3)*I1 + (q + K3)*I2 - (eta + K4 + delta + mu)*T
  R: (1 - a - b)*progression + (eta + K4)*T - (rho*(1 - K1) + mu)*R
infected: [E, I1, I2, T]
new_infections: {E: infection}
outputs:
  incidence: {value: (a + b)*progression, description: new infectious cases in unit time}
