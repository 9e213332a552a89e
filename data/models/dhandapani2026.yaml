# The symbols of the paper's Table 1 are not all the model's; these values are the closest reading.
# Treatment removes nu*I(t - omega) from I, so a long delay can drive I below zero.
name: dhandapani2026
title: Tuberculosis with delayed treatment and three controls
source: >-
  Dhandapani and others (2026), A dynamical approach for a fractional-order SEIL epidemic model
  embedding time delay
time_unit: year               # assumed
states:                       # the initial values are assumed
  S: {value: 6, description: susceptible}
  E: {value: 1, description: exposed}
  I: {value: 0.5, description: infectious}
  L: {value: 0.5, description: latent at low risk}
parameters:
  Lambda: {value: 0.8, min: 0, description: recruitment}
  beta: {value: 0.2, min: 0, description: transmission rate}
  mu: {value: 0.1, min: 0, description: natural death rate}
  phi: {value: 0.2, min: 0, description: progression rate from exposed to infectious}
  theta: {value: 0.1, min: 0, description: rate from exposed to latent}
  nu: {value: 0.1, min: 0, description: treatment rate (assumed)}
  psi: {value: 0.1, min: 0, description: reactivation rate (assumed)}
  p: {value: 0.1, min: 0, max: 1, description: share of treatments that fail}
  omega: {value: 6, min: 0, description: delay of treatment}
  v1: {value: 0, min: 0, max: 1, description: control by distancing}
  v2: {value: 0, min: 0, max: 1, description: control by finding cases}
  v3: {value: 0, min: 0, max: 1, description: control by holding cases in treatment}
definitions:
  infection: (1 - v1)*beta*S*I
  treatment: nu*I(t - omega)
equations:
  S: Lambda - mu*S - infection
  E: infection - (mu + (1 + v2)*theta + phi)*E + (1 - v3)*p*treatment + psi*L
  I: phi*E - treatment - mu*I
  L: (1 - (1 - v3)*p)*treatment + (1 + v2)*theta*E - (mu + psi)*L
infected: [E, I, L]
new_infections: {E: infection}
outputs:
  incidence: {value: phi*E, description: new infectious cases in unit time}
