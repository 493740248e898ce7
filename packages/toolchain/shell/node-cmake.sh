# shellcheck shell=bash disable=SC2154 # The wrapper that reads this file sets `cpu`.
# node_cmake [OPTION...]
# Builds the project in this folder into build/Release, with the variables that cmake-js gives CMake.
set -e
includes=/opt/node/include/node
[ ! -d node_modules/node-addon-api ] || includes+=";$PWD/node_modules/node-addon-api"
version=$(node -p process.versions.node)
cmake -B build -DCMAKE_TOOLCHAIN_FILE="$CMAKE_TARGET_TOOLCHAIN" -DCMAKE_BUILD_TYPE=Release \
  -DCMAKE_{C,CXX}_{COMPILER,LINKER}_LAUNCHER=for_node -DCMAKE_{LIBRARY,RUNTIME}_OUTPUT_DIRECTORY="$PWD/build/Release" \
  -DCMAKE_JS_VERSION=7.3.0 -DCMAKE_JS_INC="$includes" -DCMAKE_JS_SRC= -DCMAKE_JS_LIB= \
  -DNODE_RUNTIME=node -DNODE_RUNTIMEVERSION="$version" -DNODE_ARCH="$cpu" --no-warn-unused-cli "$@"
cmake --build build --parallel "$nproc"
