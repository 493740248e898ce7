cd zstd-*
meson setup out build/meson --cross-file="$MESON_TARGET_TOOLCHAIN" -Doptimization=2 -Ddebug=false -Db_ndebug=true \
  -Dlegacy_level=0 -Dstatic_runtime=false -Dzlib=disabled -Dlzma=disabled -Dlz4=disabled
ninja -C out -j"$nproc" install
