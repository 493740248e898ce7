# shellcheck shell=sh
# await_shard FOLDER: asks the builder for a runtime that it makes only on demand, and waits until it lies there.
await_shard() {
  [ -e "$1/pending" ] || return 0
  : >"/meta/wanted-${1##*/}"
  while [ -e "$1/pending" ]; do /usr/bin/sleep 0.1; done
}
