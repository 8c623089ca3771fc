name: Performance engineering

defaults:
  points:
    correct: 70
    # For beating f0, f1 and f2. Only the highest counts.
    tiers: [10, 20, 30]

# To set a deadline:
#
# time_zone: America/New_York
# problems:
#   triangles:
#     deadline: 2027-03-14 23:59
#     late: { penalty_per_day: 10, max_days: 3 }
