#!/bin/sh
# `npm start -- ARGS`: sets the checkout up, then runs `crossbake ARGS` in the folder where npm was called.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)

sh "$root/scripts/setup.sh"
cd "${INIT_CWD:-.}"
exec node "$root/bin/crossbake.js" "$@"
