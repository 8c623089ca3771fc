# Publishes the leaderboard's site. Save it as .github/workflows/forkjudge-pages.yml, and choose "GitHub Actions"
# under Settings > Pages > Source. The site is public even when the repository is private.
name: forkjudge pages

on:
  # Pushes to the results branch start no workflow, so this follows the grading itself.
  workflow_run:
    workflows: [forkjudge]
    types: [completed]
  # Lifts a freeze, and shows changes to the course.
  schedule:
    - cron: "7 * * * *"
  workflow_dispatch:

permissions: {}

jobs:
  deploy:
    if: github.event.workflow_run.conclusion != 'skipped'
    runs-on: ubuntu-latest
    timeout-minutes: 20
    # A build that is dropped from the queue loses nothing, since the next reads the same branch.
    concurrency: forkjudge-pages
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    permissions:
      contents: read # to fetch the course and its records
      pages: write # to deploy
      id-token: write # to prove to Pages which workflow this is
    steps:
      - uses: FORKJUDGE_OWNER/forkjudge@v0
        with:
          mode: site
      - uses: actions/upload-pages-artifact@v4
      - id: deploy
        uses: actions/deploy-pages@v5
