# shellcheck shell=bash
# What clang links into every ELF file, under the names that GCC gives those files.
source /scripts/sysroot.sh

start_sysroot
# As Zig's folders of Linux headers name it.
family=$(sed -E 's/-.*//; s/^(i686|x86_64)$/x86/; s/^(arm|loongarch|powerpc|riscv).*/\1/' <<<"$clang_target")

empty_libraries() {
  local name
  for name in "$@"; do
    [ -e "$lib/lib$name.so" ] || llvm-ar rc "$lib/lib$name.a"
  done
}

# link_stubs < LINES of stubs.py: a library for each SONAME, which has the real one's names and no code.
link_stubs() {
  local source soname
  mkdir /tmp/stubs
  python3 /scripts/stubs.py write /tmp/stubs
  printf '%s\n' /tmp/stubs/*.s | compile_each /tmp/stubs
  for source in /tmp/stubs/*.s; do
    soname=$(basename "$source" .s)
    ld.lld -shared -s -soname "$soname" --version-script "${source%.s}.map" "${source%.s}.o" -o "$lib/$soname"
    [[ $soname != lib* ]] || ln -s "$soname" "$lib/${soname%.*}"
  done
}

# functions SONAME NAME...: lines for link_stubs. A reference with no version finds the only one that there is.
functions() {
  printf "$1 %s - function 0\n" "${@:2}"
}

# The C library ends a thread with the system's unwinder, so cleanups have to use that one too.
system_unwinder() {
  functions libgcc_s.so.1 _Unwind_{Backtrace,DeleteException,ForcedUnwind,RaiseException,Resume,Resume_or_Rethrow} \
    _Unwind_Get{CFA,DataRelBase,LanguageSpecificData,RegionStart,TextRelBase}
  if [ "$family" = arm ]; then
    functions libgcc_s.so.1 _Unwind_{Complete,VRS_Get,VRS_Pop,VRS_Set} __aeabi_unwind_cpp_pr{0,1,2} __gnu_unwind_frame
  else
    functions libgcc_s.so.1 _Unwind_{Find_FDE,FindEnclosingFunction,GetGR,GetIP,GetIPInfo,SetGR,SetIP} \
      __{de,}register_frame{,_info,_info_bases} __register_frame_{table,info_table,info_table_bases}
  fi
}

# Musl has none, and never unwinds by itself. C++ takes the unwinder of its runtime, which comes earlier in a link.
install_unwinder() {
  compile_unwinder "$zig_lib/libunwind" /tmp/unwinder --sysroot="$sysroot" -fvisibility=hidden -D_LIBUNWIND_HIDE_SYMBOLS \
    -D_LIBUNWIND_HAS_NO_THREADS -D_LIBUNWIND_NO_HEAP
  llvm-ar rcs "$lib/libunwind-llvm.a" /tmp/unwinder/*.o
}

install_builtins() {
  local arch=${clang_target%%-*}
  if [ -d "$llvm_source" ]; then
    compile_builtins
  else
    dpkg-deb --fsys-tarfile /inputs/libclang-rt-*.deb |
      tar -xO --wildcards "*/linux/libclang_rt.builtins-$(sed 's/i686/i386/; s/armv7/armhf/' <<<"$arch").a" >"$lib/libgcc.a"
  fi
}

# Debian has none for the processor, or only for a newer one.
compile_builtins() {
  local sources=$llvm_source/compiler-rt/lib/builtins own=() replaced='' types='xf|xc' flags=(-DCOMPILER_RT_HAS_FLOAT16)
  if [ "$family" = arm ]; then
    own=("$sources"/arm/{aeabi_*,sync_synchronize.S}) types+='|tf|tc|ti|bf' flags=(-DCOMPILER_RT_ARMHF_TARGET)
  elif [ -e "$sources/$family/fp_mode.c" ]; then
    # The processor's own knows its rounding modes.
    own=("$sources/$family/fp_mode.c") replaced='|builtins/fp_mode'
  fi
  "${clang[@]}" -fsyntax-only -x c - <<<'__bf16 probe;' 2>/dev/null || types+='|bf'
  printf '%s\n' "$sources"/*.c "${own[@]}" |
    grep -vE "/(atomic|apple_|crt|eprintf|os_version|aeabi_mem$replaced)|/[a-z]+($types)[a-z0-9]*\.c$" |
    compile_each /tmp/builtins --sysroot="$sysroot" -fno-builtin -fvisibility=hidden -DVISIBILITY_HIDDEN "${flags[@]}"
  llvm-ar rcs "$lib/libgcc.a" /tmp/builtins/*.o
}

install_start_files() {
  local name
  "${clang[@]}" -O2 -c /scripts/crtbegin.c -o /tmp/crtbegin.o
  "${clang[@]}" -c -x c /dev/null -o /tmp/empty.o
  for name in crtbegin{,S,T}; do cp /tmp/crtbegin.o "$lib/$name.o"; done
  for name in crtend{,S} crti crtn; do cp --update=none /tmp/empty.o "$lib/$name.o"; done
}

# Shared, so that all libraries of a process take the same lock for an object.
install_atomics() {
  local name=libcrossbake-atomics.so.1 cx16=
  [[ $clang_target != x86_64-* ]] || cx16=-mcx16
  # Where the processor lacks an instruction, the compiler would call the very function that it is compiling.
  "${clang[@]}" --sysroot="$sysroot" -O2 -Werror=atomic-alignment ${cx16:+"$cx16"} -c /scripts/atomics.c -o /tmp/atomics.o
  echo 'CROSSBAKE_ATOMICS { global: __atomic_*; local: *; };' >/tmp/atomics.map
  ld.lld -shared -s -soname "$name" --version-script /tmp/atomics.map --no-undefined --eh-frame-hdr /tmp/atomics.o \
    --sysroot="$sysroot" -L"$lib" -lgcc -lc -o "$lib/$name"
  # These take no lock, so each file has its own copy.
  "${clang[@]}" --sysroot="$sysroot" -O2 -fvisibility=hidden -c /scripts/atomic-flags.c -o /tmp/atomic-flags.o
  llvm-ar rcs "$lib/libatomic_nonshared.a" /tmp/atomic-flags.o
  llvm-ar rcs "$lib/libatomic.a" /tmp/atomics.o /tmp/atomic-flags.o
  echo "INPUT ( AS_NEEDED ( $name ) libatomic_nonshared.a )" >"$lib/libatomic.so"
  offer_runtime "$lib/$name"
}

# finish_elf_sysroot UNWINDER
finish_elf_sysroot() {
  install_start_files
  install_atomics
  rm -f "$lib/libgcc_s.so"
  echo "GROUP ( AS_NEEDED ( $1 ) -latomic -lgcc )" | tee "$lib"/libgcc_{s.so,s.a} >"$lib/libgcc_eh.a"
  empty_libraries ssp ssp_nonshared
}

merge_kernel_headers() {
  merge_headers "$zig_lib"/libc/include/{"$family",any}-linux-any
}
