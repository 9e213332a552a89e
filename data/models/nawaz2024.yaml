# The paper's printed series drains I by an extra sigma that its model lacks; `d1: 0.65` gives that.
name: nawaz2024
title: Tuberculosis with two latent stages, interrupted treatment and a low-risk class
source: >-
  Nawaz, Nik Long and Shohaimi (2024), Caputo Fractional Differential Equations for Low-risk
  Individuals of the Tuberculosis Transmission Disease
time_unit: year
states:
  S: {value: 1770, description: susceptible}
  Ee: {value: 300, description: early latent}
  El: {value: 200, description: long-term latent}
  I: {value: 30, description: infectious}
  T: {value: 0, description: in treatment}
  G: {value: 0, description: treatment interrupted}
  Lr: {value: 0.666, description: at low risk}
  R: {value: 0, description: recovered}
parameters:
  Lambda: {value: 0.02, min: 0, description: recruitment}
  theta: {value: 0.5, min: 0, description: rate of losing immunity}
  beta: {value: 0.02, min: 0, description: transmission rate}
  mu: {value: 0.0143, min: 0, description: natural death rate}
  q: {value: 0.9, min: 0, max: 1, description: share of the self-cured who become long-term latent}
  eta: {value: 0.2, min: 0, description: rate of self-cure after interrupted treatment}
  m: {value: 0.2077, min: 0, description: rate from early latent to low risk}
  k: {value: 0.08, min: 0, description: progression rate of the early latent}
  p: {value: 0.075, min: 0, max: 1, description: share who progress fast}
  omega: {value: 0.2, min: 0, description: reactivation rate of the long-term latent}
  r: {value: 0.3, min: 0, description: rate of starting treatment}
  d1: {value: 0.5, min: 0, description: death rate from the disease in I}
  sigma: {value: 0.15, min: 0, description: rate of completing treatment}
  rho: {value: 0.2, min: 0, max: 1, description: share of treatments that fail}
  d2: {value: 0.1, min: 0, description: death rate from the disease in T}
  gamma: {value: 0.2, min: 0, description: rate of interrupting treatment}
  xi: {value: 0.1, min: 0, description: recovery rate in treatment}
  d3: {value: 0.2, min: 0, description: death rate from the disease in G}
definitions:
  infection: beta*S*I
equations:
  S: Lambda + theta*R - infection - mu*S
  Ee: infection + (1 - q)*eta*G - (m + mu + k)*Ee
  El: (1 - p)*k*Ee + q*eta*G - (mu + omega)*El
  I: p*k*Ee + omega*El - (r + mu + d1)*I + sigma*rho*T
  T: r*I - (mu + d2 + gamma + xi + sigma)*T
  G: gamma*T - (mu + d3 + eta)*G
  Lr: (1 - rho)*sigma*T + m*Ee - mu*Lr
  R: xi*T - (mu + theta)*R
infected: [Ee, El, I, T, G]
new_infections: {Ee: infection}
outputs:
  incidence: {value: p*k*Ee + omega*El, description: new infectious cases in unit time}
