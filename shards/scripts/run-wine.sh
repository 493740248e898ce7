#!/bin/bash
# run-wine PROGRAM ARGUMENT...
export WINEPREFIX=${WINEPREFIX:-/opt/wine-prefix} WINEDEBUG=${WINEDEBUG:--all,err+module}
# For file names. Windows programs that read LC_ALL would not know this locale.
export LANG=C.UTF-8 XDG_RUNTIME_DIR=/tmp
# No installer of .NET, browser, menus or debugger, each of which would wait for a window.
export WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe,winedbg.exe=d'
unset LD_LIBRARY_PATH
# The shard for 64-bit programs has these names with a 64 after them.
bits=
[ ! -e /usr/lib/wine/wine64 ] || bits=64

# Wine's services would otherwise inherit this program's output, and a reader of it would wait for them to end.
if [ -d "$WINEPREFIX/drive_c" ] && mkdir /tmp/.wine-started 2>/dev/null; then
  "/usr/lib/wine/wineserver$bits" --persistent </dev/null &>/dev/null
  "/usr/lib/wine/wine$bits" cmd /c exit </dev/null &>/dev/null
fi
exec "/usr/lib/wine/wine$bits" "$@"
