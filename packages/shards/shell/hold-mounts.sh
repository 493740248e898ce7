#!/bin/bash
# hold-mounts.sh COMMAND...
# The first process of a private mount and PID namespace. For each image and folder on its input it runs
# `COMMAND IMAGE FOLDER` and answers with one line. When the input closes, the mounts and their daemons go with it.
echo ok
while IFS= read -r -d '' image && IFS= read -r -d '' folder; do
  if "$@" "$image" "$folder" >"$folder.log" 2>&1 </dev/null; then
    echo ok
  else
    tr '\n' ' ' <"$folder.log"
    echo
  fi
done
