#!/bin/bash
# Flang's intrinsic modules and runtime library, under a name that no system has.
source /scripts/libcxx.sh

source=/opt/flang-source
home=/out/opt/flang-runtime
# Where the compiler looks for them. Debian's describe the numbers of x86_64 Linux.
modules=/out/opt/flang/include/flang
mkdir -p "$modules" "$home/lib" /tmp/objects /tmp/config
cp "$source/flang/include/flang/ISO_Fortran_binding.h" "$modules/"
install -D -m 644 -t "$home/include" "$modules/ISO_Fortran_binding.h"
ln -s "${modules%/flang}" /opt/flang/include
cp -R "$source/flang/module" /tmp/module
ln -s "$source/flang/include" /tmp/include
# The module gives every ARM64 a long double of 16 bytes, where Apple's has 8.
if [ "$("${clang[@]}" -E -P - <<<__SIZEOF_LONG_DOUBLE__)" = 8 ]; then
  sed -i 's/c_long_double = 16/c_long_double = 8/' /tmp/module/iso_c_binding.f90
fi
for name in __fortran_{builtins,type_info,ieee_exceptions} iso_fortran_env{_impl,} iso_c_binding ieee_{exceptions,arithmetic,features}; do
  work=(-fsyntax-only)
  [ "$name" != iso_fortran_env_impl ] || work=(-c -fPIC -o "/tmp/objects/$name.o")
  /opt/flang/bin/flang --target="$clang_target" -w -cpp -module-dir "$modules" "${work[@]}" "/tmp/module/$name.f90"
done

# It uses some of the C++ library's templates, and none of its code.
lay_libcxx_headers /tmp/headers __1 /inputs/libcxx-headers/include/c++/v1/.
printf '#define %s\n' 'HAVE_STRERROR_R 1' 'HAVE_DECL_STRERROR_S 0' >/tmp/config/config.h
runtime=$source/flang-rt/lib/runtime
flags=(--sysroot="${sysroot#/out}" -I/tmp/config -I"$source"/flang{,-rt}/include -DFLANG_LITTLE_ENDIAN=1)
cxx=(-std=c++17 -nostdinc++ -isystem /tmp/headers -fno-exceptions -fno-rtti -fvisibility-inlines-hidden '-D_LIBCPP_VERBOSE_ABORT(...)=__builtin_abort()')
# For FreeBSD, it calls dlsym without this header.
cxx+=(-include dlfcn.h)
# Its C++ has no __float128 with libc++, so its C must not call those functions.
compile_each /tmp/objects "${flags[@]}" -U__FLOAT128__ -U__SIZEOF_FLOAT128__ <<<"$runtime/complex-reduction.c"
# At -O2, its thousands of templates take several times as long.
printf '%s\n' "$runtime"/*.cpp "$source"/flang/lib/Decimal/*.cpp | compile_each /tmp/objects "${flags[@]}" "${cxx[@]}" -O1

link=("${clang[@]}" --sysroot="${sysroot#/out}" -shared /tmp/objects/*.o)
if [ "$system" = macos ]; then
  name=libcrossbake-flang.22.dylib extension=dylib
  "${link[@]}" -fuse-ld=lld --ld-path=/opt/clang/bin/ld64.lld -install_name "@rpath/$name" -Wl,-x,-dead_strip \
    -headerpad_max_install_names -o "$home/lib/$name"
else
  name=libcrossbake-flang.so.22 extension=so
  "${link[@]}" --ld-path=/opt/clang/bin/ld.lld -s -Wl,-soname,"$name",--gc-sections,--as-needed -lpthread -lm -o "$home/lib/$name"
fi
for alias in flang_rt.runtime gfortran; do ln -s "$name" "$home/lib/lib$alias.$extension"; done
offer_runtime "$home/lib/$name" flang "$source/flang-rt/LICENSE.TXT"
