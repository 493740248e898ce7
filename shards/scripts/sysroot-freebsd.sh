#!/bin/bash
# FreeBSD's headers, with link stubs of its C library.
source /scripts/elf-support.sh

probe_zig "${zig_target:?}.$floor"
merge_probed_headers
# The headers hide what is newer than this number, which Zig passes as a flag. 97 marks a release.
printf -v release '%d%02d097' "${floor%.*}" "${floor#*.}"
sed -i "1i #ifndef __FreeBSD_version\n#define __FreeBSD_version $release\n#endif" \
  "$sysroot"/usr/include/{osreldate.h,sys/param.h,sys/cdefs.h}

for stub in $(linked_files 'lib[a-z]+\.so\.[0-9]+'); do
  name=$(basename "$stub")
  [[ $name != libld.* ]] || continue
  cp "$stub" "$lib/$name"
  ln -s "$name" "$lib/${name%.*}"
done
ln -s libthr.so "$lib/libpthread.so"

llvm-objcopy --strip-debug "$(linked_files Scrt1.o)" "$lib/Scrt1.o"
ln -s Scrt1.o "$lib/crt1.o"
install_builtins
finish_elf_sysroot
