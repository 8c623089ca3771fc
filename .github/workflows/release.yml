# Tags package.json's version on a commit that adds dist/, and moves the major tag to it. That commit is on no branch.
name: release

on:
  workflow_dispatch:

permissions: {}

concurrency: release

jobs:
  release:
    if: github.ref_name == github.event.repository.default_branch
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    permissions:
      contents: write # to push the tags and make the release
    steps:
      - uses: actions/checkout@v7
        with:
          # The token is given only to the last step, after the dependencies' code has run.
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - name: Let bubblewrap make namespaces
        run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - run: .ci/run
      - name: Tag and release
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          gh auth setup-git
          tag=$(scripts/tag-release.sh)
          gh release create "$tag" --verify-tag --generate-notes
