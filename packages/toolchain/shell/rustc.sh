# shellcheck shell=bash disable=SC2154 # The wrapper that reads this file sets its variables.
asked='' previous=''
for argument; do
  case $previous:$argument in --target:* | *:--target=*) asked=${argument#--target=} ;; esac
  previous=$argument
done

if [ -z "$asked" ]; then
  # Cargo names no target for build scripts and macros, which run on the building machine.
  [ -z "$CARGO_CRATE_NAME" ] || exec /usr/bin/rustc "${host_flags[@]}" "$@"
  case " $* " in *' --print'* | *' -vV '*) ;; *) asked=$rust_target && set -- --target "$asked" "$@" ;; esac
fi
case $asked in
  "$rust_target") exec /usr/bin/rustc "${target_flags[@]}" "$@" ;;
  '' | "$rust_host") exec /usr/bin/rustc "${host_flags[@]}" "$@" ;;
esac
printf 'crossbake: this build is for %s, not %s.\n  Leave --target out.\n' "$rust_target" "$asked" >&2
exit 1
