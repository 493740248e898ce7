cd lua-*/src
mkdir -p "$bindir" "$prefix/lib" "$includedir"
case $target in
  *-mingw*)
    make -j"$nproc" CC="$CC" SYSCFLAGS=-DLUA_BUILD_AS_DLL liblua.a lua.o luac.o
    cc -shared -o "$libdir/lua54.dll" -Wl,--out-implib,"$prefix/lib/liblua.dll.a",--whole-archive liblua.a -Wl,--no-whole-archive
    ;;
  *-apple-*)
    make -j"$nproc" CC="$CC" SYSCFLAGS=-DLUA_USE_MACOSX liblua.a lua.o luac.o
    cc -shared -o "$libdir/liblua.5.4.dylib" -Wl,-all_load liblua.a
    ln -s liblua.5.4.dylib "$libdir/liblua.dylib"
    ;;
  *)
    make -j"$nproc" CC="$CC" SYSCFLAGS=-DLUA_USE_LINUX liblua.a lua.o luac.o
    cc -shared -o "$libdir/liblua.so.5.4" -Wl,-soname,liblua.so.5.4,--whole-archive liblua.a -Wl,--no-whole-archive -lm -ldl
    ln -s liblua.so.5.4 "$libdir/liblua.so"
    ;;
esac
cc -o "$bindir/lua$exeext" lua.o -llua
# The compiler uses functions that the shared library hides.
cc -o "$bindir/luac$exeext" luac.o liblua.a -lm
install -m 644 lua.h luaconf.h lualib.h lauxlib.h lua.hpp "$includedir/"

# The licence is the comment at the end of the header.
sed -n '/^\* Copyright/,/^\*\*/s/^\* \?//p' lua.h | grep -v '^\*' >LICENSE
install_license LICENSE
