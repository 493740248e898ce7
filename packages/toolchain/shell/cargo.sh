# shellcheck shell=bash
# On the command line, the locked crates win over any registry that the project's own settings name.
locked=/opt/locked/cargo/config.toml
[ ! -f "$locked" ] || set -- --config "$locked" --config net.offline=true "$@"
exec /usr/bin/cargo "$@"
