model: m
fit:
  data: d.csv
  time: year
  observe: {cases: nu*I}
  scale: log
  estimate: {beta: [0.01, 1], alpha: [0.5, 1]}
  starts: 2
