# shellcheck shell=bash
# Compiles the parts of glibc that are linked into a program, from glibc's own sources.
source /scripts/elf-support.sh
: "${glibc_folders:?}"

install_glibc_start() {
  local glibc=$zig_lib/libc/glibc release=${floor#2.} start=start.S folders kind folder flags=()
  read -ra folders <<<"$glibc_folders"
  # The search path of glibc's own build: from the most particular folder to the most general.
  flags=(-I"$glibc/include")
  for kind in unix/sysv/linux nptl pthread unix/sysv unix . generic; do
    for folder in "${folders[@]}" generic include .; do flags+=(-I"$glibc/sysdeps/$kind/$folder"); done
  done
  flags+=(-I"$glibc"{,/csu} --sysroot="$sysroot" -include "$glibc"/include/libc-modules.h -include "$glibc"/include/libc-symbols.h
    -D{_LIBC_REENTRANT,MODULE_NAME=libc,TOP_NAMESPACE=glibc,PIC})

  local shared=(stdlib/{atexit,at_quick_exit}.c sysdeps/pthread/pthread_atfork.c debug/stack_chk_fail_local.c)
  [ "$release" -ge 33 ] || shared+=(io/{{,f,l}stat{,64},fstatat{,64},mknod{,at}}-2.32.c)
  [ "$release" -ge 34 ] || { shared+=(csu/elf-init-2.33.c) && start="start-2.33.S"; }

  printf '%s\n' "$glibc"/{sysdeps/"${folders[0]}/$start",csu/abi-note.S} |
    compile_each /tmp/start "${flags[@]}" -DSHARED -DASSEMBLER -Wa,--noexecstack
  compile_each /tmp/start <<<"$glibc/csu/init.c"
  ld.lld -r -S /tmp/start/*.o -o "$lib/Scrt1.o"
  ln -s Scrt1.o "$lib/crt1.o"

  printf '%s\n' "${shared[@]/#/$glibc/}" | compile_each /tmp/nonshared "${flags[@]}" -std=gnu11 -fgnu89-inline \
    -fno-unwind-tables -DLIBC_NONSHARED=1 -DNO_INITFINI -DCAN_USE_REGISTER_ASM_EBP
  # Rust's code for ARM calls this for the thread pointer. glibc has it here, and Zig's copy of glibc lacks it.
  [ "$family" != arm ] || "${clang[@]}" -c -x assembler - -o /tmp/nonshared/read_tp.o <<'ASSEMBLY'
.arm
.globl __aeabi_read_tp
.hidden __aeabi_read_tp
.type __aeabi_read_tp, %function
__aeabi_read_tp:
  mrc p15, 0, r0, c13, c0, 3
  bx lr
.section .note.GNU-stack, "", %progbits
ASSEMBLY
  llvm-ar rcs "$lib/libc_nonshared.a" /tmp/nonshared/*.o
}
