#!/bin/bash
# The open headers of macOS and a description of libSystem. Frameworks are not part of it.
source /scripts/sysroot.sh

probe_zig "${zig_target:?}.$floor"
merge_probed_headers
# Their libraries are not here, and the headers would hide a dependency's.
rm "$sysroot"/usr/include/{zlib,zconf,iconv}.h

# The description is of the newest macOS. A configure script links without headers, so it would find functions that
# the floor lacks. Their names are taken from the headers' availability marks, and struck out.
for header in "$sysroot"/usr/include/{,sys/,malloc/}{std{io,lib},string{,s},unistd,time,fcntl,dirent,spawn,pthread,signal,wchar,locale,xlocale,math,dlfcn,stat,uio,socket,mman,random,wait,resource,mount,attr,clonefile,event,malloc,execinfo,netdb,pwd,grp,termios}.h; do
  [ ! -e "$header" ] || echo "#include \"$header\""
done >/tmp/all.c
"${clang[@]}" -isysroot "$sysroot" -w -fsyntax-only -fno-color-diagnostics -Xclang -ast-dump /tmp/all.c | awk -v floor="$floor" '
  function rank(version,    parts) { split(version, parts, /[._]/); return parts[1] * 1000 + parts[2] }
  /^.-/ { name = /^.-FunctionDecl/ && match($0, /[A-Za-z0-9_]+ \047/) ? substr($0, RSTART, RLENGTH - 2) : "" }
  name && /^. .-AvailabilityAttr/ && match($0, / macos [0-9._]+/) {
    if (rank(substr($0, RSTART + 7, RLENGTH - 7)) > rank(floor)) print "s/([[ ])_" name "([], ])/\\1_" name ".too_new\\2/g"
  }' | sort -u >/tmp/too-new.sed
grep -q strchrnul /tmp/too-new.sed
sed -E -f /tmp/too-new.sed "$zig_lib/libc/darwin/libSystem.tbd" >"$sysroot/usr/lib/libSystem.tbd"
for name in c m dl pthread util info; do ln -s libSystem.tbd "$sysroot/usr/lib/lib$name.tbd"; done

# libSystem has the other builtins. Clang links this archive by itself, also against Apple's SDK.
darwin=/out/opt/clang/lib/clang/lib/darwin
mkdir -p "$darwin"
llvm-ar p "$(linked_files libcompiler_rt.a)" >/tmp/builtins.o
llvm-nm --extern-only --defined-only --just-symbol-name /tmp/builtins.o | grep -vE '^___[a-z]+[sdtxhb][fic][2-5]?$|^___isPlatform' |
  sed 's/.*/& &.unused/' >/tmp/renames
llvm-objcopy --redefine-syms=/tmp/renames /tmp/builtins.o
llvm-ar --format=darwin rcs "$darwin/libclang_rt.osx.a" /tmp/builtins.o
link_prefix
