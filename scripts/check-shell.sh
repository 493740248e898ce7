#!/bin/sh
# Runs shellcheck on every shell script of the project.
set -eu
cd "$(dirname "$0")/.."

if ! command -v shellcheck >/dev/null; then
  echo "SKIPPED: the shell scripts were not checked, since shellcheck is not installed." >&2
  exit 0
fi

git ls-files -z --cached --others --exclude-standard -- '*.sh' .ci/run packages/toolchain/shell/bin ':!recipes' ':!test/fixtures' ':!shards' |
  xargs -0 shellcheck --external-sources --source-path=SCRIPTDIR

# The shards' scripts read one another at /scripts, and are checked in a copy that finds them beside itself.
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
for script in shards/scripts/*.sh; do
  sed 's,^source /scripts/,source ./,' "$script" >"$copy/${script##*/}"
done
(cd "$copy" && shellcheck --external-sources ./*.sh)

# A recipe's scripts have no first line of their own: Crossbake runs them in bash with `set -e` (SC2164),
# and sets their variables (SC2154).
git ls-files -z --cached --others --exclude-standard -- 'recipes/*.sh' 'test/fixtures/*.sh' |
  xargs -0 -r shellcheck --shell=bash --exclude=SC2154,SC2164
