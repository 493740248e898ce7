# shellcheck shell=bash disable=SC2154 # The wrapper that reads this file sets `version`.
case ${1#-} in
  productName | -productName) echo macOS ;;
  productVersion | -productVersion) echo "$version" ;;
  buildVersion | -buildVersion) echo 0A0 ;;
  *) printf 'ProductName:\tmacOS\nProductVersion:\t%s\nBuildVersion:\t0A0\n' "$version" ;;
esac
