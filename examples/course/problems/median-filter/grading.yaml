version: 1.0.0
limits: { time_limit: 3 }
samples: [small]
benchmark: { cases: [large] }
races: { cases: [small], policy: reject }
