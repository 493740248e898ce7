# shellcheck shell=bash
# What clang links into every ELF file, under the names that GCC gives those files.
source /scripts/sysroot.sh

lib=$sysroot/usr/lib

empty_libraries() {
  local name
  for name in "$@"; do
    [ -e "$lib/lib$name.so" ] || llvm-ar rc "$lib/lib$name.a"
  done
}

install_builtins() {
  case $clang_target in
    # Debian's are for ARMv7.
    armv6*) split_zig_builtins ;;
    *)
      dpkg-deb -x /inputs/libclang-rt-*.deb /tmp/clang-rt
      local arch=${clang_target%%-*}
      arch=${arch/i686/i386}
      cp /tmp/clang-rt/usr/lib/llvm-*/lib/clang/*/lib/linux/libclang_rt.builtins-"${arch/armv7/armhf}".a "$lib/libgcc.a"
      ;;
  esac
}

# Zig's builtins are one object, which also defines memcpy, cos and more of libc. Only the listed names stay visible,
# in a few members, so that libc's own win and a division brings no floating point along.
split_zig_builtins() {
  local index=0 pattern
  mkdir /tmp/builtins
  llvm-ar p "$(linked_files libcompiler_rt.a)" >/tmp/whole.o
  llvm-nm --extern-only --defined-only --just-symbol-name /tmp/whole.o >/tmp/names
  for pattern in '__aeabi_(u?idiv|u?idivmod|u?ldivmod|llsl|llsr|lasr|lmul)' '__[a-z]+[sd]i[234]' \
    '__aeabi_(u?[il]2[df]|[df][a-z0-9]+)' '__([a-z]+[sd][fc][23]?|fix[a-z]*[sd]f[sd]i|gnu_(f2h|h2f)_ieee)' \
    '__(atomic|sync)_.*' '__aeabi_unwind_cpp_pr.' '__aeabi_read_tp' '__clear_cache'; do
    grep -xE "$pattern" /tmp/names >/tmp/kept
    sed 's/^/--undefined=/' /tmp/kept >/tmp/roots
    index=$((index + 1))
    ld.lld -r --gc-sections @/tmp/roots /tmp/whole.o -o "/tmp/builtins/$index.o"
    llvm-objcopy --keep-global-symbols=/tmp/kept "/tmp/builtins/$index.o"
  done
  llvm-ar rcs "$lib/libgcc.a" /tmp/builtins/*.o
}

install_start_files() {
  local name
  "${clang[@]}" -O2 -c /scripts/crtbegin.c -o /tmp/crtbegin.o
  "${clang[@]}" -c -x c /dev/null -o /tmp/empty.o
  for name in crtbegin{,S,T}; do cp /tmp/crtbegin.o "$lib/$name.o"; done
  for name in crtend{,S} crti crtn; do cp --update=none /tmp/empty.o "$lib/$name.o"; done
}

# For C that walks its stack or has cleanups. C++ takes the unwinder of its runtime, which comes earlier in a link.
install_unwinder() {
  compile_unwinder /tmp/unwinder --sysroot="$sysroot" -fvisibility=hidden -D_LIBUNWIND_HIDE_SYMBOLS \
    -D_LIBUNWIND_HAS_NO_THREADS -D_LIBUNWIND_NO_HEAP -D_LIBUNWIND_USE_DLADDR=0
  llvm-ar rcs "$lib/libgcc_eh.a" /tmp/unwinder/*.o
  ln -s libgcc_eh.a "$lib/libgcc_s.a"
}

finish_elf_sysroot() {
  install_start_files
  install_unwinder
  empty_libraries atomic ssp ssp_nonshared
  link_prefix
}

merge_kernel_headers() {
  local arch=${clang_target%%-*}
  case $arch in
    i686 | x86_64) arch=x86 ;;
    armv*) arch=arm ;;
  esac
  merge_headers "$zig_lib"/libc/include/{"$arch",any}-linux-any
}
