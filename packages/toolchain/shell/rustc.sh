# shellcheck shell=bash disable=SC2154 # The wrapper that reads this file sets its variables.
asked='' previous='' processor=''
for argument; do
  case $previous:$argument in --target:* | *:--target=*) asked=${argument#--target=} ;; esac
  case $previous:$argument in -C:target-cpu=* | *:-Ctarget-cpu=*) processor=${argument#-C} ;; esac
  previous=$argument
done

if [ -z "$asked" ]; then
  # Cargo names no target for build scripts and macros, which run on the building machine.
  [ -z "$CARGO_CRATE_NAME" ] || exec /usr/bin/rustc "${host_flags[@]}" "$@"
  case " $* " in *' --print'* | *' -vV '*) ;; *) asked=$rust_target && set -- --target "$asked" "$@" ;; esac
fi
case $asked in
  "$rust_target")
    if [[ $refuse_march == true && -n ${processor#target-cpu=generic} && " ${target_flags[*]} " != *" -C$processor "* ]]; then
      given="rustc $*"
      # shellcheck source=refuse-flag.sh
      source /opt/crossbake/refuse-flag.sh
      refuse_flag "-C $processor would change which processors the output runs on." \
        "Build a platform with a march tag, or set \`lockMicroarchitecture: false\` in the recipe."
    fi
    if [[ $rust_target == *-musl* && $* == *+crt-static* ]]; then
      # Rust would look for a C library and an unwinder of its own. The sysroot has both.
      mkdir -p /tmp/rust-static
      [ -e /tmp/rust-static/libunwind.a ] || ln -s "$(cc -print-file-name=libgcc_eh.a)" /tmp/rust-static/libunwind.a 2>/dev/null
      target_flags+=(-Clink-self-contained=no -Lnative=/tmp/rust-static)
    fi
    exec /usr/bin/rustc "${target_flags[@]}" "$@"
    ;;
  '' | "$rust_host") exec /usr/bin/rustc "${host_flags[@]}" "$@" ;;
esac
printf 'crossbake: this build is for %s, not %s.\n  Leave --target out.\n' "$rust_target" "$asked" >&2
exit 1
