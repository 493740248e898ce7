#!/bin/bash
# Puts C++ headers that suit the floor where one release of GCC looks for them.
source /scripts/common.sh
: "${gcc_target:?}"

built=/opt/gcc-runtime/include
release=$(/opt/gcc/bin/gcc -dumpversion)
headers=/opt/gcc/$gcc_target/include/c++/$release
[ "$gcc_target" != x86_64-linux-gnu ] || headers=/opt/gcc/include/c++/$release
mkdir -p "/out$(dirname "$headers")"

if [ ! -d "$headers" ]; then
  ln -s "$built" "/out$headers"
  exit
fi

# An older release keeps Debian's headers, less the features of glibc that the library's configure did not find.
# On x86, they come with copies for the other word sizes.
config=$(find /opt/gcc -name c++config.h ! -path '*/32/*' ! -path '*/x32/*' ! -path '*/64/*')
mkdir -p "/out$(dirname "$config")"
awk 'NR == FNR { if ($2 == "#undef") absent[$3]; next } !($1 == "#define" && $2 in absent)' \
  "$built/bits/c++config.h" "$config" >"/out$config"
