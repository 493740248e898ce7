# shellcheck shell=sh disable=SC2154,SC2086,SC2185 # compiler.sh sets the lists; find reads its folders from stdin.
# Puts ccache before `compiler`. Ccache notices a header that changed, but not a new one that hides it from earlier on
# the search path. So the names of all headers on that path go into its key.
folders() {
  previous=
  for argument; do
    case $previous:$argument in
      -I:* | -isystem:* | -iquote:*) printf '%s\0' "$argument" ;;
      *:-I?*) printf '%s\0' "${argument#-I}" ;;
      *:*/*.c | *:*/*.cc | *:*/*.cpp | *:*/*.cxx) printf '%s\0' "${argument%/*}" ;;
      *:*.c | *:*.cc | *:*.cpp | *:*.cxx) printf '.\0' ;;
    esac
    previous=$argument
  done
}
CCACHE_NAMESPACE=$(folders "$@" $late_flags |
  find -H -files0-from - -name CMakeFiles -prune -o ! -type d \( -name '*.[hi]*' -o ! -name '*.*' ! -executable \) -print 2>/dev/null |
  sort | cksum)
export CCACHE_NAMESPACE
compiler="/usr/bin/ccache $compiler"
