# shellcheck shell=bash disable=SC2154 # The wrapper that reads this file sets `assembler`, and `cpu_flags`.
# Clang's assembler, with the arguments of GNU's.
flags=() inputs=() output=a.out
while (($#)); do
  case $1 in
    -o) output=$2 && shift ;;
    -o*) output=${1#-o} ;;
    -I | -arch) flags+=("$1" "$2") && shift ;;
    --defsym | -defsym) flags+=("-Wa,-defsym,$2") && shift ;;
    --defsym=*) flags+=("-Wa,-defsym,${1#*=}") ;;
    # The target says all this.
    --32 | --64 | -a64 | -EL | -mlittle | -mlittle-endian | -mppc64 | -many | -mpower[0-9]* | -meabi=* | -Q | -Qy | -s | -k | -f | --traditional-format) ;;
    -W | --no-warn) flags+=(-w) ;;
    -g | --gen-debug | --gdwarf*) flags+=(-g) ;;
    -march=* | -mcpu=*)
      flags+=("$1")
      cpu_flags=("${cpu_flags[@]/#-march=*/-Qunused-arguments}")
      ;;
    -mimplicit-it=* | -mrelax-relocations=* | --[!v]?*) flags+=(-Xassembler "$1") ;;
    - | --) inputs+=(-) ;;
    -*) flags+=("$1") ;;
    *) inputs+=("$1") ;;
  esac
  shift
done
set -- "${assembler[@]}" "${cpu_flags[@]}" "${flags[@]}" -o "$output"
((${#inputs[@]} > 1)) || exec "$@" "${inputs[0]:--}"
# Several files are one program.
set -o pipefail
cat "${inputs[@]}" | "$@" -
