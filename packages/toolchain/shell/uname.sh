# shellcheck shell=bash disable=SC2154 # The wrapper that reads this file sets `kernel`, `release` and `machine`.
# Answers for the target, since many a Makefile asks uname what it is building for.
wanted=
for option; do
  case $option in
    -a | --all) wanted+=snrvm ;;
    --kernel-name) wanted+=s ;;
    --nodename) wanted+=n ;;
    --kernel-release) wanted+=r ;;
    --kernel-version) wanted+=v ;;
    --machine) wanted+=m ;;
    --processor) wanted+=p ;;
    --hardware-platform) wanted+=i ;;
    --operating-system) wanted+=o ;;
    -*[!asnrvmpio]* | [!-]*) exec /usr/bin/uname "$option" ;;
    *) wanted+=${option//a/snrvm} ;;
  esac
done
declare -A answers=([s]=$kernel [n]=crossbake [r]=$release [v]='#1' [m]=$machine [p]=$machine [i]=$machine
  [o]=${kernel/#Linux/GNU/Linux})
words=()
for letter in s n r v m p i o; do
  [[ ${wanted:-s} != *$letter* ]] || words+=("${answers[$letter]}")
done
echo "${words[*]}"
