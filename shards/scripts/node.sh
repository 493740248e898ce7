#!/bin/bash
# Node for the building machine, its node-gyp, and the headers that addons for every platform compile against.
source /scripts/common.sh

node=/out/opt/node
mkdir -p "$node"/{bin,lib,include} /tmp/libuv
cp /inputs/nodejs/bin/node "$node/bin/"
cp -a /inputs/{nodejs/lib/libnode,icu/lib/libicu{data,i18n,uc},openssl/lib/lib{ssl,crypto},libuv/lib/libuv}.so.* \
  /inputs/{libzlib/lib/libz,libstdcxx/lib/libstdc++,libgcc/lib/libgcc_s}.so.* "$node/lib/"
"$node/bin/node" --version
cp -R /inputs/nodejs/lib/node_modules/npm/node_modules "$node/lib/"
# Only Visual Studio compiles that file, and a Makefile cannot name it. node-host.c does its work.
sed -i '/win_delay_load_hook\.cc/d' "$node/lib/node_modules/node-gyp/addon.gypi"
cp -R /inputs/nodejs/include/node "$node/include/"
# A package of libuv has the headers of one system only.
tar -xf /inputs/libuv1_*.tar.* -C /tmp/libuv --strip-components=1
cp -R /tmp/libuv/include/. "$node/include/node/"

# The functions that a Windows addon may look for in the program that loads it.
cat "$node"/include/node/{js_native_api,node_api,uv}.h |
  perl -0777 -ne 'print "HOST_FUNCTION($1)\n" while /^\s*(?:NAPI|UV)_EXTERN\b[^;#]*?\b((?:napi|node_api|uv)_\w+)\s*\(/gm' |
  sort -u >"$node/include/host-functions.h"
grep -q napi_create_function "$node/include/host-functions.h"
