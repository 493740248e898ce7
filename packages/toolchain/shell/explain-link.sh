# shellcheck shell=sh disable=SC2154,SC2086 # compiler.sh sets the lists, which are split here.
# Runs a command with a flag for which the toolchain may lack files, and says so in place of the linker if it does.
# The link is tried first, since a sanitizer that only traps needs no runtime, and a recipe may bring one.

# shellcheck source=refuse-flag.sh
. /opt/crossbake/refuse-flag.sh

instruments='' widths='' kind=''
for argument; do
  case $argument in
    -E | -S | -M | -MM | -r | -nostdlib | -nodefaultlibs | -fsyntax-only) return ;;
    -shared) kind=$argument ;;
    -m32 | -m64 | -mx32) widths=$argument ;;
    --coverage | -coverage | -pg | -f*profile-arcs | -f*profile-*generate* | -f*sanitize* | -f*split-stack)
      instruments="${instruments:+$instruments }$argument"
      ;;
  esac
done

# The lower descriptors may be make's jobserver.
{ complaints=$($compiler $cpu_flags $early_flags "$@" $late_flags 2>&1 >&9); } 9>&1
status=$?

# links_with FLAG...: whether an empty program does.
links_with() {
  echo 'int main(void) { return 0; }' |
    $compiler $cpu_flags $early_flags $kind "$@" -x c - -x none -o "/tmp/.crossbake-link.$$" $late_flags 2>/dev/null
}

if [ $status != 0 ] && links_with; then
  links_with $widths || refuse "$widths asks for another platform's code, whose libraries are not here." \
    'Remove the flag, and name that platform among the triplets.'
  links_with $instruments || refuse "$instruments needs a runtime that this toolchain does not have." \
    'Turn off the option that adds it. Sanitizers, coverage and profiling are for a native build.'
fi
[ -z "$complaints" ] || printf '%s\n' "$complaints" >&2
exit $status
