model: m
set: {p: 0.1 + 0.2*after(10), S: 7}
time: {start: 1, end: 9, at: [2, 3]}
solver: {method: abm, step: 1/8, history: fast, verify: true}
save: [I]
table: t.csv
grid: {alpha: [0.7, 1], beta: {from: 0.1, to: 0.3, count: 3, scale: log}}
sample: {design: lhs, count: 4, seed: 1, vary: {mu: uniform(0.05, 0.15), psi: gamma(2, 3)}}
