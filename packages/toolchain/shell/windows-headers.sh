#!/bin/bash
# windows-headers.sh FOLDER
# Writes the headers by which MinGW takes code that has only met Visual Studio: those in `first` go before the
# project's own, and those in `last` after the system's.
folder=$(mktemp -d)
mkdir "$folder"/{first,last}

# Windows ignores the case of a header's name, and MinGW's are all in lower case.
grep -rhoIP '^\s*#\s*include\s*[<"]\K\w*[A-Z]\w*\.h(?=[>"])' "${WORKSPACE:?}/srcdir" | sort -u | while read -r name; do
  echo "#include <${name,,}>" >"$folder/last/$name"
done

# For code that takes every other compiler for a Unix one.
printf '#define %s\n' {__,}{'BYTE_ORDER __BYTE_ORDER__','LITTLE_ENDIAN 1234','BIG_ENDIAN 4321'} >"$folder/last/endian.h"

# Projects carry stand-ins for these, which old releases of Visual Studio lacked, and which GCC cannot read.
for name in stdint.h inttypes.h; do
  echo "#include \"/usr/${target:?}/include/$name\"" >"$folder/first/$name"
done

# As a macro, DeleteFile renames the methods of LevelDB and its kin, which undo that for Visual Studio alone.
# The suffixes are that compiler's for 64-bit numbers.
cat >"$folder/first/windows.h" <<'HEADER'
#pragma GCC system_header
#include_next <windows.h>
#if defined(__cplusplus) && defined(DeleteFile)
#undef DeleteFile
static inline BOOL DeleteFile(LPCTSTR path) { return __MINGW_NAME_AW(DeleteFile)(path); }
#endif
#if __cplusplus >= 201103L && !defined(CROSSBAKE_LITERALS)
#define CROSSBAKE_LITERALS
extern "C++" {
constexpr long long operator""i64(unsigned long long value) { return value; }
constexpr unsigned long long operator""ui64(unsigned long long value) { return value; }
}
#endif
HEADER

# Another compiler may have been quicker.
mv -T "$folder" "$1" 2>/dev/null || [ -d "$1" ]
