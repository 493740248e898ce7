#!/bin/sh
# Brings a checkout to the state where bin/crossbake.js runs. Silent and quick when nothing changed.
set -eu
cd "$(dirname "$0")/.."
# Standard output belongs to the command that follows, which may print JSON.
exec >&2

installed=node_modules/.package-lock.json
bundled=node_modules/.crossbake-bundled

if [ ! -f "$installed" ] || [ ! -x node_modules/.bin/turbo ] || [ -n "$(find package-lock.json -newer "$installed")" ]; then
  echo "Installing Crossbake's dependencies..."
  npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error
fi

changed_sources() {
  find package.json tsconfig.json turbo.json packages platforms scripts \
    \( -name node_modules -o -name generated \) -prune -o -newer "$bundled" -print
}

# Turbo would find nothing to do as well, but only after starting up and restoring dist/ under other runs' feet.
if [ ! -f "$bundled" ] || [ ! -f dist/index.js ] || [ -n "$(changed_sources)" ]; then
  # Dated before the work, so that an edit made meanwhile counts as a change.
  touch "$bundled.$$"
  trap 'rm -f "$bundled.$$"' EXIT
  sh scripts/turbo.sh bundle
  mv "$bundled.$$" "$bundled"
fi
