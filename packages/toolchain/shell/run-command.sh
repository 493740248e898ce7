#!/bin/bash
# Runs one command as a script would. A command that is not found is then its own failure, and not the sandbox's.
umask 022
exec -- "$@"
