cd inih-*
# The tests take longer to compile than the library.
sed -i "/subdir('tests')/d; /subdir('examples')/d" meson.build
meson setup out --cross-file="$MESON_TARGET_TOOLCHAIN" --buildtype=release
ninja -C out -j"$nproc" install
