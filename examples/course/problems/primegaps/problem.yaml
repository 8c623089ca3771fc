problem_format_version: 2025-09
name: Prime gaps
uuid: bcc3d7d8-82c8-4cb9-8c33-f80967c6155a
version: 1.0.0
limits:
  time_limit: 2
  memory: 512
