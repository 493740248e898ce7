#!/bin/bash
# run-script.sh build|test SCRIPT
umask 022
purpose=$1
script=$2

if [ -d /meta/sources ]; then cp -a /meta/sources/. . || exit; fi
if [[ $(<"$script") == */opt/* ]]; then /opt/crossbake/binarybuilder-paths.sh; fi
# A syntax error in the last line should not come after an hour of compiling.
bash -O extglob -n "$script" || exit
BASH_ENV=/opt/crossbake/prelude.sh bash "$script" || exit
[ "$purpose" != build ] || exec /opt/crossbake/finish-build.sh
