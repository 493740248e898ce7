# shellcheck shell=sh disable=SC2154,SC2016,SC2086 # The wrapper that reads this file sets its lists, which are split here.
# Runs `compiler` with `cpu_flags` and `early_flags` before the caller's arguments, which can so override them, and
# `late_flags` after. A configure script calls it a thousand times, so it is for dash, and starts no other process.
set -f
given="${0##*/} $*"

# On ARM64, Go demands GNU's linkers because of faults that others had years ago. It goes on if this question fails.
case ${GOARCH:-}:$is_gcc:$* in
  arm64:true:*) ;;
  arm64:*:'-fuse-ld=bfd -Wl,--version' | arm64:*:'-fuse-ld=gold -Wl,--version')
    echo 'crossbake: The linker is LLD. Leave -fuse-ld out.' >&2
    exit 1
    ;;
esac
# Scripts ask any compiler these, and only GCC knows them.
case $is_gcc:$* in
  :-print-sysroot | :--print-sysroot) echo "$sysroot" && exit ;;
  :-dumpfullversion) set -- -dumpversion ;;
esac

has_suspect='' may_lack_files='' is_static='' language='' compiles='' needs_no_libc='' output='' previous=''
for argument; do
  case $argument in
    -march=* | -mcpu=* | -W[ap],*-m* | --machine* | -target-cpu | *x86_64h* | arm64e | -mfloat-abi=* | @* | \
      -Ofast | -f*math* | *framework* | -static | --static | -static-pie) has_suspect=true ;;
    -m32 | -m64 | -mx32 | --coverage | -coverage | -pg | -f*profile-* | -fsanitize=* | -fsplit-stack) may_lack_files=true ;;
    -c) compiles=true ;;
    -E | -S | -M | -MM | -r | -shared | -nostdlib | -nodefaultlibs | -fsyntax-only) needs_no_libc=true ;;
    # A configure script's probes are never asked for twice.
    conftest.* | */CMakeScratch/*) language=probe ;;
    *.cc | *.cpp | *.cxx) language=${language:-c++} ;;
    *.c) language=${language:-c} ;;
    -Werror) lenient_flags= ;;
    -static-libstdc++) is_static=$static_cxx_flags ;;
  esac
  [ "$previous" != -o ] || output=$argument
  previous=$argument
done
early_flags="$early_flags $lenient_flags"
# shellcheck source=judge-flags.sh
[ -z "$has_suspect" ] || . /opt/crossbake/judge-flags.sh
# shellcheck source=dialect.sh
[ -z "$has_dialect" ] || . /opt/crossbake/dialect.sh

# shellcheck source=await-cxx.sh
[ ! -e "${cxx_folder:-/none}/pending" ] || . /opt/crossbake/await-cxx.sh

if [ -n "$is_static" ]; then
  early_flags="$early_flags $static_cxx_flags"
  for argument; do
    shift
    [ "$argument" = -static-libstdc++ ] || set -- "$@" "$argument"
  done
fi
[ -z "$preload" ] || export LD_PRELOAD="$preload"
if [ "$is_gcc" = true ]; then
  # GCC looks for its assembler and linker on PATH, where the target's wrappers come first.
  PATH=/usr/bin
  [ -z "$output" ] || set -- "-frandom-seed=$output" "$@"
  # The linker takes the last -o that it gets, and this one has no .exe added.
  [ "$bare_output:$compiles:${output:+named}" != true::named ] || set -- "$@" -Xlinker -o -Xlinker "$output"
fi
case $compiles:$CROSSBAKE_CCACHE:$language in
  true:true:c | true:true:c++ | true:c++:c++)
    # shellcheck source=ccache.sh
    . /opt/crossbake/ccache.sh
    ;;
esac
# shellcheck source=explain-link.sh
[ "$may_lack_files:$compiles$CROSSBAKE_COMPILER_READER" != true: ] || . /opt/crossbake/explain-link.sh
# Another program, such as clang-scan-deps, may want the whole command.
exec $CROSSBAKE_COMPILER_READER $compiler $cpu_flags $early_flags "$@" $late_flags
