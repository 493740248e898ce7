#!/bin/sh
# binfmt.sh RULE... -- COMMAND...
# Runs in a new user namespace, where a mount of binfmt_misc is a new, empty one (Linux 6.7) or is refused.
set -e
mount -t binfmt_misc binfmt_misc /proc/sys/fs/binfmt_misc
while [ "$1" != -- ]; do
  printf '%s' "$1" >/proc/sys/fs/binfmt_misc/register
  shift
done
shift
exec "$@"
