#!/bin/bash
# MinGW-w64 on the Universal C Runtime for clang, with the tools of LLVM that only Windows needs.
source /scripts/sysroot.sh

# LLVM's tools choose what they do, and for which machine, by the name that they are called with.
tools=/out/opt/clang/bin
mkdir -p "$tools"
dpkg-deb --fsys-tarfile /inputs/llvm-[0-9][0-9]_*.deb | tar -xO --wildcards './usr/lib/llvm-*/bin/llvm-rc' >"$tools/$target-windres"
chmod 755 "$tools/$target-windres"
ln -s /opt/clang/bin/llvm-ar "$tools/$target-dlltool"

# Below /usr, where any-case.c makes up for letter case.
home=/out/usr/$target
mkdir -p "$sysroot/usr" "$home"
cp -R /opt/mingw-crt/{include,lib} "$home/"
ln -s /workspace/destdir "$sysroot/usr/local"
ln -s "/usr/$target/include" "/usr/$target/lib" "$sysroot/"
ln -s "$home" "/usr/$target"
clang+=(--sysroot="$sysroot" --rtlib=libgcc --unwindlib=libgcc -fuse-ld=lld)

# What clang links, under the names that GCC gives those files. Windows does the unwinding, so each file may have a copy.
dpkg-deb --fsys-tarfile /inputs/libclang-rt-*.deb | tar -xO --wildcards "*/libclang_rt.builtins-${target%%-*}.a" >"$home/lib/libgcc.a"
unwinder=$llvm_source/libunwind
flags=(-I "$unwinder/include" -D_LIBUNWIND_IS_NATIVE_ONLY -D_LIBUNWIND_HIDE_SYMBOLS -funwind-tables)
printf '%s\n' "$unwinder"/src/{libunwind,Unwind-seh}.cpp | compile_each /tmp/unwinder -nostdinc++ -fno-exceptions -fno-rtti "${flags[@]}"
printf '%s\n' "$unwinder"/src/{UnwindLevel1{,-gcc-ext}.c,*.S} | compile_each /tmp/unwinder -fexceptions "${flags[@]}"
llvm-ar rcs "$home/lib/libgcc_eh.a" /tmp/unwinder/*.o
for name in gcc_s unwind; do ln -s libgcc_eh.a "$home/lib/lib$name.a"; done
for name in ssp ssp_nonshared atomic; do llvm-ar rc "$home/lib/lib$name.a"; done

threads=/opt/mingw-crt/winpthreads
# Its inline assembly goes back to the section .text.
flags=(-DIN_WINPTHREAD -DWIN32_LEAN_AND_MEAN -fno-function-sections)
cp "$threads"/include/*.h "$home/include/"
printf '%s\n' "$threads"/src/*.c | compile_each /tmp/threads "${flags[@]}" -DDLL_EXPORT
printf '%s\n' "$threads"/src/*.c | compile_each /tmp/static-threads "${flags[@]}"
dll=/out/opt/runtimes/cb-winpthread-1.dll/bin/cb-winpthread-1.dll
install -D -m 644 -t "${dll%/bin/*}/share/licenses/crossbake-winpthreads" "$threads/COPYING"
mkdir "${dll%/*}"
"${clang[@]}" -shared -s -Wl,--no-insert-timestamp,--out-implib,"$home/lib/libwinpthread.dll.a" /tmp/threads/*.o -o "$dll"
llvm-ar rcs "$home/lib/libwinpthread.a" /tmp/static-threads/*.o
for ending in a dll.a; do ln -s "libwinpthread.$ending" "$home/lib/libpthread.$ending"; done
