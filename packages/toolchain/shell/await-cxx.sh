# shellcheck shell=sh disable=SC2154 # compiler.sh sets `compiler` and `cxx_folder`.
# Waits for the C++ library if this command could read its headers.
# shellcheck source=await-shard.sh
. /opt/crossbake/await-shard.sh

reads_cxx='' previous=''
for argument; do
  case ${compiler##*=}:$previous:$argument in
    # CMake compiles these for a project that names no language. Only the last asks for a header, and does without.
    *CMakeCXXCompilerId.* | *CMakeCXXCompilerABI.* | *CXX-DetectStdlib.h) return ;;
    g++:*:- | g++:*:[!-]* | *:-x:*++* | *:-x*++* | *:@*) reads_cxx=true ;;
    *.cc | *.cp | *.cpp | *.cxx | *.c++ | *.C | *.CC | *.CPP | *.CXX | *.mm | *.M | *.hh | *.hpp | *.hxx | *.H | *.c*m) reads_cxx=true ;;
  esac
  previous=$argument
done
[ -z "$reads_cxx" ] || await_shard "$cxx_folder"
