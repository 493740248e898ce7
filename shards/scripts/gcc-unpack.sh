# shellcheck shell=bash
source /scripts/common.sh
: "${gcc_target:?}"

home=/out/opt/gcc

# unpack_gcc DRIVER...
# GCC finds its parts relative to its driver. Moved out of /usr, it no longer sees the root's libraries and headers.
unpack_gcc() {
  local name folder
  unpack_debs /tmp/gcc /inputs/{cpp,gcc,g++,gfortran,lib}*.deb
  mkdir -p "$home"/{bin,lib}
  for name in "$@"; do cp -L /tmp/gcc/usr/bin/"$gcc_target-$name"-[0-9]* "$home/bin/$name"; done
  for folder in /tmp/gcc/usr/{lib,libexec}/gcc* /tmp/gcc/usr/{,"$gcc_target"/}include; do
    [ -d "$folder" ] || continue
    mkdir -p "$home/$(dirname "${folder#/tmp/gcc/usr/}")"
    mv "$folder" "$home/${folder#/tmp/gcc/usr/}"
  done
  # Debian's runtimes need a new glibc. Other shards build them for the floor.
  find "$home" \( -name 'lib*.a' -o -name 'lib*.so' -o -name 'libgfortran.spec' \) \
    ! -name libgcc.a ! -name libgcov.a ! -name libssp_nonshared.a ! -name liblto_plugin.so -delete
}
shopt -s nullglob
