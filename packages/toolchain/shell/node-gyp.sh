# shellcheck shell=bash disable=SC2154 # The wrapper that reads this file sets `system`, `cpu` and `variables`.
# Node's own node-gyp, aimed at the target. Its Makefiles serve Windows too, with the project's conditions for Windows.
export GYP_CROSSCOMPILE=1 JOBS=${JOBS:-$nproc}
# Gyp's generator for Visual Studio sets these, and conditions for Windows take them for granted.
[ "$system" != win ] || variables+=(MSVS_VERSION=2022 MSVS_OS_BITS=64)
export GYP_DEFINES="OS=$system ${variables[*]} ${GYP_DEFINES:-}"
export CC_target='for_node cc' CXX_target='for_node c++' AR_target=ar
export CC_host=$HOSTCC CXX_host=$HOSTCXX AR_host=$HOSTAR

format=make-linux
if [ "$system" = mac ]; then
  format=make-mac
  # Gyp stops unless it finds a release of Xcode, and asks nothing else of it.
  mkdir -p /tmp/xcode
  printf '#!/bin/sh\necho Xcode 16.0\necho Build version 16A0\n' >/tmp/xcode/xcodebuild
  chmod +x /tmp/xcode/xcodebuild
  PATH+=:/tmp/xcode
fi

case " $* " in
  *' configure '* | *' rebuild '*)
    [[ " $* " == *' -- '* ]] || set -- "$@" --
    set -- "$@" -f "$format"
    ;;
esac
# Its account of itself would push the compiler's message out of a failure's last lines.
set -o pipefail
{
  /opt/node/bin/node /opt/node/lib/node_modules/node-gyp/bin/node-gyp.js \
    --nodedir=/opt/node --arch="$cpu" --python=/usr/bin/python3 --loglevel=warn "$@" 2>&1 >&3 |
    sed -uE '/^gyp ERR! (stack +at|System|command|cwd|node|not ok)/d' >&2
} 3>&1
