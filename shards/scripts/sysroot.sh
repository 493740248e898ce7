# shellcheck shell=bash
# What the shards of clang's targets share.
source /scripts/common.sh
: "${target:?}" "${floor:?}" "${clang_target:?}" "${cpu_flags:?}"

zig_lib=/opt/zig-lib
sysroot=/out/opt/$target/$target/sys-root
mkdir -p "$sysroot"/usr/{include,lib}

read -ra clang <<<"zig clang --target=$clang_target $cpu_flags -resource-dir /opt/clang/lib/clang -fPIC -Qunused-arguments"

# Compilers search usr/local by themselves, and so find dependencies with no flags.
link_prefix() {
  ln -s /workspace/destdir "$sysroot/usr/local"
}

# probe_zig ZIG_TARGET
# Has Zig link an empty program. Its log names the target's header folders, and the files that it made for the link.
probe_zig() {
  echo 'int main(void) { return 0; }' >/tmp/probe.c
  ZIG_LIB_DIR=$zig_lib ZIG_GLOBAL_CACHE_DIR=/tmp/zig ZIG_LOCAL_CACHE_DIR=/tmp/zig ZIG_VERBOSE_CC=1 ZIG_VERBOSE_LINK=1 \
    zig cc -O2 -s -fPIE -pie -target "$1" -mcpu="${zig_cpu:?}" /tmp/probe.c -o /tmp/probe 2>/tmp/probe.log ||
    { tail -n 5 /tmp/probe.log >&2 && return 1; }
}

# linked_files PATTERN: the files of the probe's link whose names match.
linked_files() {
  tail -n 1 /tmp/probe.log | tr ' ' '\n' | grep -E "/$1\$"
}

# merge_headers FOLDER...: the first folder wins, as on a search path.
merge_headers() {
  local folder
  for folder in "$@"; do
    [ ! -d "$folder" ] || cp -R --update=none "$folder/." "$sysroot/usr/include/"
  done
}

merge_probed_headers() {
  local folders
  mapfile -t folders < <(grep -m 1 'probe\.c' /tmp/probe.log | grep -oE "$zig_lib/libc/include/[^ ]+")
  merge_headers "${folders[@]}"
}

# compile_each FOLDER FLAG... < SOURCES
compile_each() {
  local folder=$1
  shift
  mkdir -p "$folder"
  (cd "$folder" && xargs -n 1 -P "$nproc" "${clang[@]}" -O2 -DNDEBUG -w -c -ffunction-sections -fdata-sections "$@")
}

# compile_unwinder FOLDER FLAG...
compile_unwinder() {
  local folder=$1 sources=$zig_lib/libunwind/src
  shift
  local flags=(-I "$zig_lib/libunwind/include" -D_LIBUNWIND_IS_NATIVE_ONLY -D_GNU_SOURCE -funwind-tables "$@")
  # Glibc's headers announce a lookup that the floor lacks, and that would tie the unwinder to libdl.
  printf '#include <dlfcn.h>\n#undef DLFO_STRUCT_HAS_EH_DBASE\n' >/tmp/no-lookup.h
  printf '%s\n' "$sources"/{libunwind,Unwind-EHABI}.cpp |
    compile_each "$folder" -include /tmp/no-lookup.h -std=c++17 -nostdinc++ -fno-exceptions -fno-rtti "${flags[@]}"
  printf '%s\n' "$sources"/{UnwindLevel1,UnwindLevel1-gcc-ext,gcc_personality_v0}.c "$sources"/*.S |
    compile_each "$folder" -fexceptions "${flags[@]}"
}
