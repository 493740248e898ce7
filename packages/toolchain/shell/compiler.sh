# shellcheck shell=sh disable=SC2154,SC2016,SC2086 # The wrapper that reads this file sets its lists, which are split here.
# Runs `compiler` with `cpu_flags` and `early_flags` before the caller's arguments, which can so override them, and
# `late_flags` after. A configure script calls it a thousand times, so it is for dash, and starts no other process.
set -f
given="${0##*/} $*"

refuse() {
  printf 'crossbake: %s\n  The command was: %s\n  %s\n' "$1" "$given" "$2" >&2
  exit 1
}

# On ARM64, Go demands GNU's linkers because of faults that others had years ago. It goes on if this question fails.
case ${GOARCH:-}:$is_gcc:$* in
  arm64:true:*) ;;
  arm64:*:'-fuse-ld=bfd -Wl,--version' | arm64:*:'-fuse-ld=gold -Wl,--version') refuse 'The linker is LLD.' 'Leave -fuse-ld out.' ;;
esac

is_static='' language='' compiles='' output='' previous=''
for argument; do
  case $argument in
    -march=* | -Wa,-march=*)
      [ "$refuse_march" != true ] || refuse "$argument would change which processors the output runs on." \
        'Build a platform with a march tag, or set `lockMicroarchitecture: false` in the recipe.'
      [ "${argument#-Wa,}" != "$argument" ] || cpu_flags=
      ;;
    -Ofast | -ffast-math | -funsafe-math-optimizations)
      [ "$refuse_unsafe_maths" != true ] || refuse "$argument changes the results of floating-point arithmetic." \
        'Remove the flag, or set `allowUnsafeFlags: true` in the recipe.'
      ;;
    -mfloat-abi=soft | -mfloat-abi=softfp)
      [ "$refuse_soft_float" != true ] || refuse "$argument does not suit this hard-float platform." 'Remove the flag.'
      ;;
    -framework | -weak_framework | -Wl,-framework*)
      [ "$refuse_frameworks" != true ] || refuse "Frameworks need Apple's SDK." \
        'Set CROSSBAKE_MACOS_SDK to one; docs/platforms.md says how.'
      ;;
    -c) compiles=true ;;
    # A configure script's probes are never asked for twice.
    conftest.* | */CMakeScratch/*) language=probe ;;
    *.cc | *.cpp | *.cxx) language=${language:-c++} ;;
    -static-libstdc++) is_static=$static_cxx_flags ;;
  esac
  [ "$previous" != -o ] || output=$argument
  previous=$argument
done

if [ -n "$is_static" ]; then
  early_flags="$early_flags $static_cxx_flags"
  for argument; do
    shift
    [ "$argument" = -static-libstdc++ ] || set -- "$@" "$argument"
  done
fi
if [ "$is_gcc" = true ]; then
  # GCC looks for its assembler and linker on PATH, where the target's wrappers come first.
  PATH=/usr/bin
  [ -z "$output" ] || set -- "-frandom-seed=$output" "$@"
  # The linker takes the last -o that it gets, and this one has no .exe added.
  [ "$bare_output:$compiles:${output:+named}" != true::named ] || set -- "$@" -Xlinker -o -Xlinker "$output"
fi
case $compiles:$CROSSBAKE_CCACHE:$language in
  true:true: | true:true:c++ | true:c++:c++)
    # shellcheck source=ccache.sh
    . /opt/crossbake/ccache.sh
    ;;
esac
exec $compiler $cpu_flags $early_flags "$@" $late_flags
