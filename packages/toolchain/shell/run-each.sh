#!/bin/bash
# Runs the commands on its input, each given as its number of words and then the words, all ended by NULs.
while IFS= read -r -d '' count; do
  words=()
  for ((index = 0; index < count; index++)); do
    IFS= read -r -d '' word
    words+=("$word")
  done
  "${words[@]}" </dev/null
done
