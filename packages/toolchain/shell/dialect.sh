# shellcheck shell=sh disable=SC2154,SC2034 # compiler.sh reads this file, and shares its variables.
# Makes today's compiler take what the one of a Julia recipe's day took. It only adds to `early_flags` and `late_flags`.

case ${0##*/} in
  *++) driver=c++ ;;
  *) driver=c ;;
esac
inputs='' named='' has_standard='' has_werror='' is_probe='' previous=''
for argument; do
  kind=''
  case $previous:$argument in
    -x:*) named=$argument kind=$argument ;;
    -o:/dev/null) is_probe=true ;;
    -o:* | -MF:* | -MT:* | -MQ:* | -include:*) ;;
    *:-x?*) named=${argument#-x} kind=$named ;;
    # Crossbake's own sources are of today.
    *:-std=* | *:--std* | *:-ansi | *:/opt/crossbake/*) has_standard=true ;;
    *:-Werror) has_werror=true ;;
    *:- | *:/dev/null) is_probe=true kind=${named:-c} ;;
    *:-*) ;;
    *.c | *.h) kind=${named:-$driver} ;;
    *.cc | *.cpp | *.cxx | *.C | *.c++ | *.hpp) kind=${named:-c++} ;;
    *.[fF] | *.[fF][0-9][0-9] | *.for) kind=fortran ;;
    *.m | *.mm | *.[sS]) kind=${named:-other} ;;
  esac
  case $argument in
    conftest.* | */CMakeScratch/* | */CMakeTmp/* | */meson-private/*) is_probe=true ;;
  esac
  case ${kind%-header} in
    '' | none | "$inputs") ;;
    *) inputs=$inputs${kind%-header} ;;
  esac
  previous=$argument
done
case $PWD in
  */CMakeScratch/* | */CMakeTmp*) is_probe=true ;;
esac

# A command with several languages gets nothing, since a flag for one is an error for another.
standard='' leniency=''
case $inputs in
  c) standard=$c_standard leniency=$c_leniency early_flags="$early_flags $c_flags" ;;
  c++) standard=$cxx_standard leniency=$cxx_leniency ;;
  fortran) early_flags="$early_flags $fortran_flags" ;;
esac
[ -n "$has_standard" ] || early_flags="$early_flags $standard"
# A probe asks with -Werror whether this compiler knows something, and needs the truth. The code itself has passed
# -Werror under the recipe's own compiler, so what is left are warnings which that one did not have.
case $has_werror:$is_probe in
  true:true) ;;
  true:) early_flags="$early_flags $leniency" late_flags="$late_flags -Wno-error" ;;
  *) early_flags="$early_flags $leniency" ;;
esac
