# The paper's Table 2 gives beta as 1.6583, which makes infection run backwards. Its Table 3
# comes out with beta 0.3 and sigma 0. Its fit starts from S = 50000000, which is very stiff.
name: oshinubi2023
title: Tuberculosis with an imperfect vaccine and treatment failure
source: >-
  Oshinubi and others (2023), Mathematical Modelling of Tuberculosis Outbreak in an East African
  Country Incorporating Vaccination and Treatment
time_unit: year               # assumed: Table 2 says days, but 1/mu is a lifespan in years
states:
  S: {value: 500, description: susceptible}
  V: {value: 30, description: vaccinated}
  L: {value: 35, description: latent}
  J: {value: 20, description: active}
  T: {value: 25, description: in treatment}
  R: {value: 20, description: recovered}
parameters:
  phi: {value: 5, min: 0, description: recruitment}
  tau: {value: 0.1, min: 0, description: vaccination rate}
  rho: {value: 0.067, min: 0, description: waning rate of the vaccine}
  xi: {value: 0.6501, min: 0, description: contact rate}
  beta: {value: 0.3, min: 0, max: 1, description: efficacy of the vaccine (assumed)}
  mu: {value: 1/67.7, min: 0, description: natural death rate}
  delta: {value: 0.1, min: 0, description: death rate from the disease}
  epsilon: {value: 0.00375, min: 0, description: progression rate from latent to active}
  gamma: {value: 0.01, min: 0, description: recovery rate in treatment}
  omega: {value: 0.1, min: 0, description: treatment rate}
  theta: {value: 0.5, min: 0, max: 1, description: share of the uncured who stay active (assumed)}
  sigma: {value: 0.1, min: 0, description: rate of leaving treatment uncured (assumed)}
definitions:
  infection: xi*S*J
  breakthrough: xi*(1 - beta)*V*J
equations:
  S: phi + rho*V - infection - (tau + mu)*S
  V: tau*S - breakthrough - (rho + mu)*V
  L: infection + breakthrough + (1 - theta)*sigma*T - (epsilon + mu)*L
  J: epsilon*L + theta*sigma*T - (mu + delta + omega)*J
  T: omega*J - (mu + gamma + sigma)*T
  R: gamma*T - mu*R
infected: [L, J, T]
new_infections: {L: infection + breakthrough}
outputs:
  incidence: {value: epsilon*L, description: new active cases in unit time}
