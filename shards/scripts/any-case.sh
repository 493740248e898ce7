#!/bin/bash
# What lets MinGW's tools find a header or library in any letter case, as they would on Windows.
source /scripts/common.sh

mkdir -p /out/opt/any-case
gcc -O2 -Wall -Werror -shared -fPIC -s /scripts/any-case.c -o /out/opt/any-case/any-case.so
