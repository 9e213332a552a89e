# In print, waning adds to S and takes nothing from V; `conserve: 0` gives that system.
# Every other parameter enters raised to the order, so R0 depends on the order.
name: loyinmi2025
title: Tuberculosis with vaccination, and treatment of latent and active cases
source: >-
  Loyinmi (2025), Stability and optimal measures analysis on the transmission dynamics of
  Tuberculosis by means of fractional order
time_unit: day
states:
  S: {value: 600, description: susceptible}
  V: {value: 100, description: vaccinated}
  L: {value: 400, description: latent}
  TL: {value: 200, description: latent and in treatment}
  A: {value: 110, description: active}
  TA: {value: 100, description: active and in treatment}
  R: {value: 30, description: recovered}
parameters:
  Pi: {value: 1562, min: 0, description: recruitment}
  theta: {value: 0.0005, min: 0, description: transmission rate}
  sigma1: {value: 0.1, min: 0, description: waning rate of the vaccine}
  sigma2: {value: 0.1, min: 0, description: vaccination rate}
  gamma: {value: 0.1, min: 0, max: 1, description: efficacy of the vaccine}
  omega1: {value: 0.00027, min: 0, max: 1, description: progression rate from latent to active}
  omega2: {value: 0.4, min: 0, max: 1, description: recovery rate of active cases}
  k1: {value: 0.6, min: 0, description: treatment rate of latent cases}
  k2: {value: 0.35, min: 0, description: treatment rate of active cases}
  delta: {value: 0.004, min: 0, description: death rate from the disease}
  epsilon1: {value: 0.5, min: 0, description: recovery rate of treated latent cases}
  epsilon2: {value: 0.06, min: 0, description: recovery rate of treated active cases}
  mu: {value: 0.03, min: 0, description: natural death rate}
  conserve: {value: 1, min: 0, max: 1, description: share of waning that leaves V (0 in print)}
definitions:
  infection: theta^alpha*S*A
  breakthrough: theta^alpha*(1 - gamma^alpha)*V*A
  latent_treatment: (1 - omega1^alpha)*k1^alpha*L
  active_treatment: (1 - omega2^alpha)*k2^alpha*A
equations:
  S: Pi^alpha + sigma1^alpha*V - infection - (sigma2^alpha + mu^alpha)*S
  V: sigma2^alpha*S - breakthrough - (conserve*sigma1^alpha + mu^alpha)*V
  L: infection + breakthrough - latent_treatment - (omega1^alpha + mu^alpha)*L
  TL: latent_treatment - (epsilon1^alpha + mu^alpha + delta^alpha)*TL
  A: omega1^alpha*L - active_treatment - (omega2^alpha + mu^alpha + delta^alpha)*A
  TA: active_treatment - (epsilon2^alpha + mu^alpha + delta^alpha)*TA
  R: omega2^alpha*A + epsilon1^alpha*TL + epsilon2^alpha*TA - mu^alpha*R
infected: [L, TL, A, TA]
new_infections: {L: infection + breakthrough}
outputs:
  incidence: {value: omega1^alpha*L, description: new active cases in unit time}
