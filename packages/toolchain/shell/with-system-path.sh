# shellcheck shell=bash disable=SC2154 # The wrapper that reads this file sets `program`.
# For a program that looks for its helpers on PATH, where it would find the wrapper that started it.
PATH=/usr/bin exec "${program[@]}" "$@"
