#!/bin/sh
# Commits the built dist/ on top of HEAD, pushes that as vX.Y.Z and vX, and prints the first.
set -eu

tag="v$(node -p 'require("./package.json").version')"
if [ ! -f dist/action.js ]; then
  echo "dist/action.js is missing. Run npm run build first." >&2
  exit 1
fi

git switch --quiet --detach
git add --force dist
git -c user.name=forkjudge -c user.email=forkjudge@forkjudge.invalid commit --quiet --message "Release $tag"

case "$tag" in
  *-*) major= ;; # A pre-release leaves the major tag alone.
  *) major="+HEAD:refs/tags/${tag%%.*}" ;;
esac
# All or nothing: if this version was released before, the major tag must not move either.
git push --quiet --atomic origin "HEAD:refs/tags/$tag" ${major:+"$major"}
echo "$tag"
