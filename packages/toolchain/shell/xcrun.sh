# shellcheck shell=bash disable=SC2154 # The wrapper that reads this file sets `sdk` and `version`.
while [[ $1 == -* ]]; do
  case ${1#-} in
    show-sdk-path | -show-sdk-path) exec echo "$sdk" ;;
    show-sdk-version | -show-sdk-version) exec echo "$version" ;;
    f | find | -find) command -v "$2" && exit || exit 1 ;;
    sdk | -sdk | toolchain | -toolchain) shift ;;
  esac
  shift
done
exec "$@"
