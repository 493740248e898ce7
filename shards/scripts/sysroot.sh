# shellcheck shell=bash disable=SC2034 # The scripts that read this file use its variables.
# What the shards of clang's targets share.
source /scripts/common.sh
: "${target:?}" "${floor:?}" "${clang_target:?}" "${cpu_flags:?}"

zig_lib=/opt/zig-lib
llvm_source=/opt/llvm-source
sysroot=/out/opt/$target/$target/sys-root
lib=$sysroot/usr/lib

read -ra clang <<<"clang --target=$clang_target $cpu_flags -resource-dir /opt/clang/lib/clang -fPIC -Qunused-arguments"

start_sysroot() {
  mkdir -p "$sysroot"/usr/{include,lib}
  # Compilers search usr/local by themselves, and so find dependencies with no flags.
  ln -s /workspace/destdir "$sysroot/usr/local"
}

# merge_headers FOLDER...: the first folder wins, as on a search path.
merge_headers() {
  local folder
  for folder in "$@"; do cp -R --update=none "$folder/." "$sysroot/usr/include/"; done
}

# merge_later_headers FOLDER: adds the headers that only a later Zig has, which no distribution has packaged yet.
merge_later_headers() {
  mkdir /tmp/later
  tar -xf /inputs/lib.tgz -C /tmp/later --strip-components=4 --no-same-owner --wildcards "package/libc/include/$1/*.h"
  merge_headers /tmp/later
}

# compile_each FOLDER FLAG... < SOURCES
compile_each() {
  local folder=$1
  shift
  mkdir -p "$folder"
  (cd "$folder" && xargs -n 4 -P "$nproc" "${clang[@]}" -O2 -DNDEBUG -w -c -ffunction-sections -fdata-sections "$@")
}

# compile_unwinder LIBUNWIND FOLDER FLAG...
compile_unwinder() {
  local sources=$1/src folder=$2
  local flags=(-I "$1/include" -D_LIBUNWIND_IS_NATIVE_ONLY -D_LIBUNWIND_USE_DLADDR=0 -D_GNU_SOURCE -funwind-tables "${@:3}")
  # Glibc's headers announce a lookup that the floor lacks, and that would tie the unwinder to libdl.
  printf '#include <dlfcn.h>\n#undef DLFO_STRUCT_HAS_EH_DBASE\n' >/tmp/no-lookup.h
  printf '%s\n' "$sources"/{libunwind,Unwind-EHABI}.cpp |
    compile_each "$folder" -include /tmp/no-lookup.h -std=c++17 -nostdinc++ -fno-exceptions -fno-rtti "${flags[@]}"
  printf '%s\n' "$sources"/{UnwindLevel1,UnwindLevel1-gcc-ext}.c "$sources"/*.S |
    compile_each "$folder" -fexceptions "${flags[@]}"
}

# offer_runtime FILE NAME LICENCE...: lays out what the builder copies over a package that needs the shared library FILE.
offer_runtime() {
  local runtime=/out/opt/runtimes/${1##*/}
  install -D -m 755 -t "$runtime/lib" "$1"
  [ $# -lt 3 ] || install -D -m 644 -t "$runtime/share/licenses/crossbake-$2" "${@:3}"
}
