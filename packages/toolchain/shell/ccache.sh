# shellcheck shell=sh disable=SC2154,SC2086,SC2185 # compiler.sh sets the lists; find reads its folders from stdin.
# Puts ccache before `compiler`. Ccache notices a header that changed, but not a new one that hides it from earlier on
# the search path. So the names of all headers on that path go into its key.

# Nor does it see a file that is embedded, so sources that speak of that anywhere get no cache.
if [ ! -e /tmp/.crossbake-embeds ]; then
  LC_ALL=C grep -rlsI -m 1 -E '#[[:space:]]*embed\b|\.incbin\b|\.include[[:space:]]*\\"' "$WORKSPACE/srcdir" "$includedir" >"/tmp/.crossbake-embeds.$$"
  mv -f "/tmp/.crossbake-embeds.$$" /tmp/.crossbake-embeds
fi
[ ! -s /tmp/.crossbake-embeds ] || return 0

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
# The compiler's own list of headers saves a run of the preprocessor. That of -MMD lacks the dependencies' headers.
case " $* " in
  *' -MMD '* | *,-MMD,*) ;;
  *' -MD '*) export CCACHE_DEPEND=1 ;;
esac
compiler="/usr/bin/ccache $compiler"
