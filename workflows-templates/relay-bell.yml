# Does nothing but start relay-judge.yml. Save it as .github/workflows/forkjudge-bell.yml.
name: forkjudge bell

on:
  pull_request:

permissions: {}

jobs:
  ring:
    runs-on: ubuntu-latest
    timeout-minutes: 5
    steps:
      - run: echo "The result will arrive as a comment."
