#!/bin/bash
# The open headers of macOS, and descriptions of the libraries that every installation has. Frameworks are not part of it.
source /scripts/sysroot.sh

# describe INSTALL_NAME COMPATIBILITY_VERSION < NAMES: what the linker takes in the place of a system's library.
describe() {
  local targets="targets: [ ${clang_target%%-*}-macos ]"
  printf '%s\n' '--- !tapi-tbd' 'tbd-version: 4' "$targets" "install-name: '$1'" "current-version: $2" \
    "compatibility-version: $2" 'exports:' "  - $targets" "    symbols: [ $(sort -u | sed "s/.*/'&'/" | paste -sd ,) ]" ...
}

start_sysroot
include=$sysroot/usr/include
merge_headers "$zig_lib/libc/include/any-macos-any"
merge_later_headers any-darwin-any
cp /scripts/{util,libc,localcharset,readpassphrase}.h "$include/"
cp /scripts/{xattr,ptrace,timeb}.h "$include/sys/"
awk '!/^#/ { for (i = 1; i <= NF; i++) { count = split($i, parts, ":"); number = count > 1 ? parts[1] : number + 1
  print "#define SYS_" parts[count], number } }' /scripts/syscalls.txt >"$include/sys/syscall.h"
# Outside the kernel, these do little but include others.
printf '#include <%s.h>\n' errno sys/{time,resource,ucred,uio,sysctl} >"$include/sys/user.h"
printf '#include <sys/%s.h>\n' cdefs appleapiopts >"$include/sys/malloc.h"
printf '#include <dirent.h>\n#define direct dirent\n' >"$include/sys/dir.h"
# Zlib is a dependency like any other.
rm "$include"/{zlib,zconf}.h

# Each of libSystem's names, with the release that brought it if that is newer than the floor.
arch=${clang_target%%-*}
awk -v arch="${arch/arm64/aarch64}" -v floor="$floor" '
  function rank(version,    parts) { split(version, parts, "."); return parts[1] * 10000 + parts[2] * 100 + parts[3] }
  /^#/ { next }
  /^@/ { release = $3; applies = index($4, arch); next }
  applies { for (i = 1; i <= NF; i++) if (!($i in since) || rank(release) < rank(since[$i])) since[$i] = release }
  END { for (name in since) print name (rank(since[name]) > rank(floor) ? " " since[name] : "") }' /scripts/macos.txt |
  sort >/tmp/names
# A configure script links without headers, so the newer names are kept apart. The linker's wrapper admits weak uses.
mkdir "$lib/newer"
grep ' ' /tmp/names >"$lib/newer/releases" || true
grep -v ' ' /tmp/names | describe /usr/lib/libSystem.B.dylib 1 >"$lib/libSystem.tbd"
cut -d ' ' -f 1 /tmp/names | describe /usr/lib/libSystem.B.dylib 1 >"$lib/newer/libSystem.tbd"
for name in c m dl pthread util info dbm poll proc rpcsvc; do
  for folder in "$lib"{,/newer}; do ln -s libSystem.tbd "$folder/lib$name.tbd"; done
done

printf '_%s\n' iconv iconv{_open,_close,_canonicalize,ctl,list} _libiconv_version libiconv_set_relocation_prefix locale_charset |
  describe /usr/lib/libiconv.2.dylib 7 >"$lib/libiconv.tbd"
describe /usr/lib/libcharset.1.dylib 1 <<<_locale_charset >"$lib/libcharset.tbd"
printf '_res_9_%s\n' init query search ninit nclose ndestroy nquery nsearch dn_expand dn_skipname |
  describe /usr/lib/libresolv.9.dylib 1 >"$lib/libresolv.tbd"
{
  # The functions that its headers offer on the floor, and what the compiler calls by itself.
  printf '#include <objc/%s.h>\n' runtime message |
    "${clang[@]}" -isysroot "$sysroot" -w -fsyntax-only -fno-color-diagnostics -Xclang -ast-dump -x c - | awk -v floor="$floor" '
    function rank(version,    parts) { split(version, parts, /[._]/); return parts[1] * 1000 + parts[2] }
    /^.-/ { name = /^.-FunctionDecl/ && match($0, / (objc|object|class|method|ivar|property|protocol|sel|imp)_[A-Za-z_]+ /) ? substr($0, RSTART + 1, RLENGTH - 2) : "" }
    /^.-/ && name { offered[name] }
    /^. .-UnavailableAttr/ || (/^. .-AvailabilityAttr/ && match($0, / macos [0-9._]+/) &&
      (/ Unavailable / || rank(substr($0, RSTART + 7, RLENGTH - 7)) > rank(floor))) { delete offered[name] }
    END { for (name in offered) print "_" name }'
  printf '_%s\n' OBJC_{,META}CLASS_\$_{NSObject,Protocol} OBJC_EHTYPE_id _objc_empty_cache __objc_personality_v0 \
    objc_{alloc,allocWithZone,retain,retainBlock,retainAutorelease,release,autorelease,autoreleasePool{Push,Pop},storeStrong} \
    objc_{retainAutoreleased,unsafeClaimAutoreleased,retainAutorelease,autorelease}ReturnValue \
    objc_{{init,destroy,copy,move}Weak,loadWeakRetained,msgSendSuper2,sync_{enter,exit}} \
    objc_{{get,set}Property,setProperty_{,non}atomic{,_copy},copyStruct,copyCppObjectAtomic} \
    objc_{{begin,end}_catch,exception_{,re}throw,terminate,ehtype_vtable}
  [ "$arch" != x86_64 ] || echo _objc_msgSendSuper2_stret
  ! printf '%s\n' 10.14.4 "$floor" | sort --version-sort --check=quiet || echo _objc_alloc_init
} | describe /usr/lib/libobjc.A.dylib 1 >"$lib/libobjc.tbd"

# Before 10.15, __builtin_available reads the system's version with CoreFoundation, and clang links it by this one name.
# It lies where only the linker's wrapper looks, so that no build system takes it for the framework.
mkdir -p "$lib/newer/CoreFoundation.framework"
describe /System/Library/Frameworks/CoreFoundation.framework/Versions/A/CoreFoundation 150 <<<_CFBundleGetVersionNumber \
  >"$lib/newer/CoreFoundation.framework/CoreFoundation.tbd"

# Clang links this archive by itself, also against Apple's SDK.
mkdir -p /out/opt/clang/lib/clang/lib/darwin
llvm-lipo -thin "$arch" /inputs/compiler-rt*/lib/clang/*/lib/darwin/libclang_rt.osx.a \
  -output /out/opt/clang/lib/clang/lib/darwin/libclang_rt.osx.a
