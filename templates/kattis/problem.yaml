problem_format_version: 2025-09
name: "{{title}}"
uuid: "{{uuid}}"
version: 1.0.0
credits:
  authors: "{{author}}"
limits:
  time_limit: 3
