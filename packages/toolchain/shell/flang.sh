# shellcheck shell=bash disable=SC2154 # The wrapper that reads this file sets `flang` and `cc`.
# Flang knows few of a linker's flags, so it only compiles, and the C compiler links.
sources=() others=() compiling=() linking=() output=() judged=() links=true has_input=
while (($#)); do
  case $1 in
    -c | -S | -E | -fsyntax-only) links= && compiling+=("$1") ;;
    -o) output=("$1" "$2") && shift ;;
    -o?*) output=("$1") ;;
    # Flags of gfortran for what Flang does anyway, or has no use for.
    -frecursive | -fallow-argument-mismatch | -fallow-invalid-boz | -ffree-line-length-* | -fno-second-underscore | \
      -fno-optimize-sibling-calls | -fbacktrace | -fno-common | -std=legacy | -pipe | -Wall | -Wextra) ;;
    -march=* | -mcpu=* | -Ofast | -f*math*) judged+=("$1") compiling+=("$1") ;;
    -v | '-###' | -g | -fopenmp | -flto*) compiling+=("$1") linking+=("$1") ;;
    -isystem) compiling+=(-I "$2") && shift ;;
    -[IJDUx] | -module-dir | -Xflang | -mllvm | -fintrinsic-modules-path) compiling+=("$1" "$2") && shift ;;
    -[lLFu] | -Xlinker | -install_name | -compatibility_version | -current_version | -undefined | -*framework | -arch | -rpath | \
      -isysroot | -bundle_loader | -exported_symbols_list) linking+=("$1" "$2") && shift ;;
    -[lLF]* | -Wl,* | -shared | -dynamiclib | -bundle | -headerpad* | -nostd* | -nodefaultlibs | -nostartfiles | -static* | -rdynamic | \
      -pie | -no-pie | -[rs] | -pthread | -fuse-ld=* | -single_module | -flat_namespace | -dead_strip) linking+=("$1") ;;
    -?*) compiling+=("$1") ;;
    - | *.[fF] | *.[fF][0-9][0-9] | *.for | *.FOR | *.fpp | *.FPP | *.ftn | *.FTN)
      has_input=true sources[${#linking[@]}]=$1 linking+=("$1")
      ;;
    *) has_input=true linking+=("$1") others+=("$1") ;;
  esac
  shift
done
((${#judged[@]} == 0)) || "$cc" "${judged[@]}" -w -E -x c /dev/null >/dev/null || exit
[[ $links && $has_input ]] || exec "${flang[@]}" "${compiling[@]}" "${sources[@]}" "${others[@]}" "${output[@]}"

objects=()
trap 'rm -f -- "${objects[@]}"' EXIT
for place in "${!sources[@]}"; do
  # Named as clang's temporary objects are, which macho-linker.sh knows.
  printf -v object '%s/%s-%06x.o' "${TMPDIR:-/tmp}" "${sources[place]##*/}" $((SRANDOM % 0x1000000))
  objects+=("$object") linking[place]=$object
  "${flang[@]}" "${compiling[@]}" -c "${sources[place]}" -o "$object" || exit
done
"$cc" "${linking[@]}" "${output[@]}" -lflang_rt.runtime -lm
