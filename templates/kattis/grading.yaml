benchmark:
  # Aim for 100 ms or more with the reference.
  cases: [secret/large]
  reference: submissions/accepted/reference.c
races: { cases: [secret/small] }
