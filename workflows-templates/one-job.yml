# The short form, only for a private repository whose every writer is trusted: a branch can change this workflow,
# and the job that runs its code holds a token that may write. Save it as .github/workflows/forkjudge.yml.
name: forkjudge

on:
  pull_request:

permissions: {}

jobs:
  grade:
    runs-on: [self-hosted, forkjudge]
    timeout-minutes: 30
    permissions:
      contents: write # to record the result on the forkjudge-results branch
      pull-requests: write # to comment
    steps:
      - uses: FORKJUDGE_OWNER/forkjudge@v0
        with:
          image: ${{ vars.FORKJUDGE_IMAGE }}
