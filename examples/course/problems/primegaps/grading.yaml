benchmark:
  cases: [secret/large]
  reference: submissions/accepted/reference.c
  tiers: [submissions/accepted/f0.c, submissions/accepted/f1.c]
races: { cases: [secret/medium], policy: reject }
