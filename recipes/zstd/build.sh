cd zstd-*
options=()
if [[ $target == *-wasi ]]; then
  # WASI's files have no owner or mode, and its C library only imitates signals and a process's clock.
  sed -i -E 's/\bf?ch(mod|own)\((fd|filename), [^()]*\)/0/' programs/util.c
  options=(-Dmulti_thread=disabled "-Dc_args=-D_WASI_EMULATED_SIGNAL -D_WASI_EMULATED_PROCESS_CLOCKS"
    "-Dc_link_args=-lwasi-emulated-signal -lwasi-emulated-process-clocks")
fi
meson setup out build/meson --cross-file="$MESON_TARGET_TOOLCHAIN" -Doptimization=2 -Ddebug=false -Db_ndebug=true \
  -Dlegacy_level=0 -Dstatic_runtime=false -Dzlib=disabled -Dlzma=disabled -Dlz4=disabled "${options[@]}"
ninja -C out -j"$nproc" install
