# For where pull_request_target cannot be allowed. Save it as .github/workflows/forkjudge.yml, beside
# relay-bell.yml. Unlike judge.yml, it lets a fork run workflows of its own: see docs/security.md.
name: forkjudge

on:
  # Runs this file as the default branch has it. Nothing that the bell's run made is read.
  workflow_run:
    workflows: [forkjudge bell]
    types: [completed]

permissions: {}

jobs:
  judge:
    if: github.event.workflow_run.event == 'pull_request'
    runs-on: [self-hosted, forkjudge]
    timeout-minutes: 30
    # Student code runs here, so this token can write nothing.
    permissions:
      contents: read # to fetch the course and the submission
      pull-requests: read # to find the pull request, which the event does not name
    steps:
      - uses: FORKJUDGE_OWNER/forkjudge@v0
        with:
          mode: judge
          image: ${{ vars.FORKJUDGE_IMAGE }}
      - if: always()
        uses: actions/upload-artifact@v7
        with:
          name: forkjudge
          path: ${{ runner.temp }}/forkjudge
          overwrite: true
          retention-days: 7

  publish:
    needs: judge
    # Also after a rejection or a crash: every push gets an answer.
    if: always() && needs.judge.result != 'skipped'
    runs-on: ubuntu-latest
    # Long enough to wait for GitHub's hourly rate limit.
    timeout-minutes: 80
    # No student code runs here.
    permissions:
      contents: write # to record the result on the forkjudge-results branch
      pull-requests: write # to comment
    steps:
      - uses: actions/download-artifact@v8
        continue-on-error: true
        with:
          name: forkjudge
          path: ${{ runner.temp }}/forkjudge
      - uses: FORKJUDGE_OWNER/forkjudge@v0
        with:
          mode: publish
