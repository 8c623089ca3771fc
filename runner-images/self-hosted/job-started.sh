#!/bin/bash
# The runner's ACTIONS_RUNNER_HOOK_JOB_STARTED. A pull request from a fork can bring a workflow of its own that asks
# for this runner. This lets a job run only when its workflow comes from the course's default branch.
#
#   FORKJUDGE_REPOSITORY   owner/name, in any letter case
#   FORKJUDGE_BRANCH       the default branch (default: main)

refuse() {
  echo "::error::This runner takes only the course's own workflows. $1"
  # A failed hook does not stop steps marked `if: always()`, nor an action's `pre` step. Ending the worker does.
  local process=$PPID
  while [[ $process -gt 1 ]]; do
    if [[ $(cat "/proc/$process/comm") == Runner.Worker ]]; then
      kill -KILL "$process" && exit 1
    fi
    process=$(sed -n 's/^PPid:\s*//p' "/proc/$process/status")
  done
  # No step starts while the hook is running.
  exec sleep infinity
}

repository=${FORKJUDGE_REPOSITORY-}
branch=${FORKJUDGE_BRANCH:-main}
workflow=${GITHUB_WORKFLOW_REF-}

[[ -n $repository ]] || refuse "Its administrator must set FORKJUDGE_REPOSITORY."

case ${GITHUB_EVENT_NAME-} in
  pull_request_target | workflow_run | issue_comment | workflow_dispatch | schedule | push) ;;
  *) refuse "This event takes its workflow from the pull request, or is not one that grading uses." ;;
esac

# The form is owner/name/.github/workflows/file@ref. It is cut at the first @, since a file or branch may hold another.
path=${workflow%%@*}
[[ ${path,,} == "${repository,,}/.github/workflows/"* ]] || refuse "This one is another repository's."
[[ ${workflow#*@} == "refs/heads/$branch" ]] || refuse "This one is not from the branch $branch."
