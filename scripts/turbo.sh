#!/bin/sh
# Runs tasks of turbo.json without telemetry, and shows their output only if they fail.
set -eu
cd "$(dirname "$0")/.."
export TURBO_TELEMETRY_DISABLED=1 TURBO_NO_UPDATE_NOTIFIER=1

if ! output=$(node_modules/.bin/turbo run "$@" 2>&1); then
  printf '%s\n' "$output" >&2
  exit 1
fi
