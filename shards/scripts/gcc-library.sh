# shellcheck shell=bash
# What the shards of GCC's runtime libraries share.
source /scripts/common.sh
: "${target:?}" "${system:?}" "${gcc_target:?}" "${gcc_flags:?}"

source=/opt/gcc-source
home=/opt/gcc-runtime
lib=/out$home/lib
mkdir -p "$lib" /tmp/build/libgcc
# The libraries look for it where GCC's own build leaves it.
ln -s "$source/libgcc/gthr-posix.h" /tmp/build/libgcc/gthr-default.h

flags="$gcc_flags --sysroot=/opt/$target/$target/sys-root -B/opt/gcc/bin/ -B$lib/ -B$home/lib/ -fPIC"
read -ra cc <<<"/opt/gcc/bin/gcc $flags"
ar=/usr/bin/$gcc_target-ar

# build FOLDER CONFIGURE_OPTION...
# Each library is compiled once, into an archive that `share` links. Dash starts libtool in a third of the time.
build() {
  local name=$1 optimise='-O2 -w'
  shift
  mkdir "/tmp/build/$name"
  cd "/tmp/build/$name" || return
  CONFIG_SHELL=/bin/dash /bin/dash "$source/$name/configure" --quiet --build=x86_64-build-linux-gnu --host="$target" \
    --prefix=/tmp/installed --libdir=/tmp/installed/lib --disable-multilib --disable-shared --with-pic --disable-nls --disable-option-checking \
    --disable-werror --disable-symvers --disable-dependency-tracking \
    CC="${cc[*]}" CXX="${cc[*]} -shared-libgcc -nostdinc++" FC="/opt/gcc/bin/gfortran $flags" \
    CFLAGS="$optimise" CXXFLAGS="$optimise -fno-gnu-unique" FCFLAGS="$optimise" \
    AR="$ar" RANLIB="/usr/bin/$gcc_target-ranlib" NM="/usr/bin/$gcc_target-nm" LD=/opt/gcc/bin/ld "$@"
  make -s -j"$nproc" MAKEINFO=true LIBTOOLFLAGS=--quiet
}

# share NAME MAJOR LINK_FLAG...
# Links libNAME.a into a library whose file and symbol version no system has, so that it takes no other copy's place.
share() {
  local name=$1 file=libcrossbake-$1.so.$2 needed
  shift 2
  [ -e "/tmp/$name.versions" ] || echo "CROSSBAKE_${name//+/X} { global: *; };" >"/tmp/$name.versions"
  "${cc[@]}" -shared -s -o "$lib/$file" "-Wl,-soname,$file,--version-script=/tmp/$name.versions,--no-undefined" \
    -Wl,-rpath,\$ORIGIN,--gc-sections,--whole-archive "$lib/lib$name.a" -Wl,--no-whole-archive,--as-needed "$@" -lpthread -lm
  ln -sf "$file" "$lib/lib$name.so"

  local runtime=/out/opt/runtimes/$file
  install -D -m 755 "$lib/$file" "$runtime/lib/$file"
  install -D -m 644 -t "$runtime/share/licenses/crossbake-gcc" "$source"/COPYING{3,.LIB,.RUNTIME}
  for needed in $(readelf -d "$lib/$file" | sed -n 's/.*NEEDED.*\[\(libcrossbake-.*\)\]/\1/p'); do
    if [ -d "/opt/runtimes/$needed" ]; then needed=/opt/runtimes/$needed; else needed=/out/opt/runtimes/$needed; fi
    cp -R "$needed/." "$runtime/"
  done
}
