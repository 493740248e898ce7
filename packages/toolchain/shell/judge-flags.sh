# shellcheck shell=sh disable=SC2154,SC2016,SC2086 # compiler.sh sets the lists, which are split here.
# Refuses the flags that a recipe has not allowed. Read only for a command that has a suspect among its arguments.
# A flag for one extension, such as -mavx2, passes: that is how a file behind a run-time check is compiled.

# shellcheck source=refuse-flag.sh
. /opt/crossbake/refuse-flag.sh

refuse_processor() {
  refuse_flag "$1 would change which processors the output runs on." \
    'Build a platform with a march tag, or set `lockMicroarchitecture: false` in the recipe.'
}

# The macros by which a compiler announces instructions, less those that only intrinsics reach.
extensions() {
  PATH=/usr/bin $compiler $early_flags "$@" -w -dM -E -x c /dev/null 2>/dev/null |
    grep -E '^#define (__ARM_(ARCH |FEATURE_|NEON )|_ARCH_PWR|__riscv_[a-z0-9]+ |__(S?SSE|AVX|BMI|FMA|POPCNT|LZCNT|MOVBE))' |
    grep -vE '__ARM_FEATURE_(CRC32|CRYPTO|AES|SHA2) '
}

# judge_processor FLAG: a processor passes if the compiler would use nothing of it that the platform lacks.
judge_processor() {
  [ "$refuse_march" = true ] || return 0
  verdict=/tmp/.crossbake-processor$(printf %s "$1" | tr -c 'a-zA-Z0-9+.=-' _)
  [ ! -e "$verdict" ] || return 0
  case $1 in *native*) refuse_processor "$1" ;; esac
  # Beside -march, clang announces that alone, and still uses all of the processor. Apple's platforms have a default one.
  others=$(printf '%s\n' $cpu_flags | grep -v '^-march=')
  {
    extensions $others
    extensions $cpu_flags
    echo
    extensions $others "$1"
  } | awk '!NF { after = 1; next } !after { if ($3 >= has[$2]) has[$2] = $3; next }
      !($2 in has) || ($3 ~ /^[0-9]+$/ && $3 > has[$2]) { more = 1 }
      END { exit more }' || refuse_processor "$1"
  : >"$verdict"
}

judge_flags() {
  for flag; do
    case $last:$flag in
      *:-march=* | *:-Wa,-march=* | *:-Wp,*-march=* | *:--machine[-=]arch=*)
        for spared in $spared_march; do [ "$flag" != "-march=$spared" ] || continue 2; done
        [ "$refuse_march" != true ] || refuse_processor "$flag"
        case $flag in -W*) ;; *) cpu_flags= ;; esac
        ;;
      -Xassembler:* | -mllvm:*) ;;
      *:-mcpu=* | *:--machine[-=]cpu=*) judge_processor "$flag" ;;
      *:-Wp,-mcpu=*) judge_processor "${flag#-Wp,}" ;;
      -target-cpu:-Xclang) continue ;;
      -target-cpu:*) [ "$refuse_march" != true ] || refuse_processor "-target-cpu $flag" ;;
      -arch:x86_64h | -arch:arm64e | -target:x86_64h-* | *:--target=x86_64h-*)
        [ "$refuse_march" != true ] || refuse_processor "$flag"
        ;;
      *:-Ofast | *:-ffast-math | *:-funsafe-math-optimizations)
        [ "$refuse_unsafe_maths" != true ] || refuse_flag "$flag changes the results of floating-point arithmetic." \
          'Remove the flag, or set `allowUnsafeFlags: true` in the recipe.'
        ;;
      *:-mfloat-abi=soft | *:-mfloat-abi=softfp)
        [ "$refuse_soft_float" != true ] || refuse_flag "$flag does not suit this hard-float platform." 'Remove the flag.'
        ;;
      *:-framework | *:-weak_framework | *:-Wl,-framework*)
        [ "$refuse_frameworks" != true ] || refuse_flag "Frameworks need Apple's SDK." \
          'Set CROSSBAKE_MACOS_SDK to one; docs/platforms.md says how.'
        ;;
      *:-static | *:--static | *:-static-pie)
        [ "$refuse_static:$compiles$needs_no_libc" != true: ] || refuse "$flag needs a static C library, and this platform has none." \
          'Remove the flag, or build a musl platform. -static-libstdc++ works everywhere.'
        ;;
      *:@*)
        # A file may name itself.
        case $files_read in *"<$flag>"*) continue ;; esac
        files_read="$files_read<$flag>"
        # shellcheck disable=SC2046 # The file's words.
        [ ! -f "${flag#@}" ] || judge_flags $(tr -d "\"'\r" <"${flag#@}")
        ;;
    esac
    last=$flag
  done
}

last='' files_read=''
judge_flags "$@"
