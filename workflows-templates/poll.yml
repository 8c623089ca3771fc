# For a private repository per student. Those run nothing; this workflow, in a private repository that only staff
# can read, grades their pull requests and comments there. Save it as .github/workflows/forkjudge.yml.
name: forkjudge

on:
  schedule:
    - cron: "3/10 * * * *"
  workflow_dispatch:
    inputs:
      pull-request:
        description: Optional. One pull request, as owner/name#12
      command:
        description: Optional. A command for it, such as "rejudge" or "accept-late"

env:
  # {login} stands for each student in course.yaml.
  STUDENT_REPOSITORIES: ${{ github.repository_owner }}/work-{login}

# One poll at a time. A poll that is dropped from the queue loses nothing, since the next finds the same heads.
concurrency: forkjudge-${{ inputs.pull-request && github.run_id || 'poll' }}

permissions: {}

jobs:
  judge:
    runs-on: [self-hosted, forkjudge]
    timeout-minutes: 240
    # Student code runs here, so this token can write nothing.
    permissions:
      contents: read # to fetch the course
    steps:
      - uses: FORKJUDGE_OWNER/forkjudge@v0
        with:
          mode: judge
          student-repositories: ${{ env.STUDENT_REPOSITORIES }}
          # "Contents: read" and "Pull requests: read" on the students' repositories.
          student-token: ${{ secrets.FORKJUDGE_READ_TOKEN }}
          image: ${{ vars.FORKJUDGE_IMAGE }}
          pull-request: ${{ inputs.pull-request }}
          command: ${{ inputs.command }}
      - if: always()
        uses: actions/upload-artifact@v7
        with:
          name: forkjudge
          path: ${{ runner.temp }}/forkjudge
          overwrite: true
          retention-days: 7

  publish:
    needs: judge
    # Also after a judge error: whatever was graded is published.
    if: always()
    runs-on: ubuntu-latest
    # Long enough to wait for GitHub's hourly rate limit.
    timeout-minutes: 80
    # No student code runs here.
    permissions:
      contents: write # to record the result on the forkjudge-results branch
    steps:
      - uses: actions/download-artifact@v8
        continue-on-error: true
        with:
          name: forkjudge
          path: ${{ runner.temp }}/forkjudge
      - uses: FORKJUDGE_OWNER/forkjudge@v0
        with:
          mode: publish
          student-repositories: ${{ env.STUDENT_REPOSITORIES }}
          # "Contents: read" and "Pull requests: write" on the students' repositories.
          student-token: ${{ secrets.FORKJUDGE_COMMENT_TOKEN }}
          # The login that the token belongs to.
          comment-author: ${{ vars.FORKJUDGE_COMMENT_AUTHOR }}
          pull-request: ${{ inputs.pull-request }}
          command: ${{ inputs.command }}
