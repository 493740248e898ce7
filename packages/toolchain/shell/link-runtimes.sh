# shellcheck shell=sh disable=SC2154 # The linker's wrapper sets `cxx_folder` and `openmp_folder`.
# Waits for the runtimes that a link names, and shows the linker where they are.
# shellcheck source=await-shard.sh
. /opt/crossbake/await-shard.sh

case $* in
  *CMakeCXXCompilerId* | *CMakeCXXCompilerABI*)
    # A project that has no C++ should not wait for its library, which these probes do not use.
    for argument; do
      shift
      case $argument in -lstdc++ | -lc++) ;; *) set -- "$@" "$argument" ;; esac
    done
    ;;
esac
for argument; do
  case $argument in
    -l*c++* | -hidden-lc++) await_shard "$cxx_folder" ;;
    -lomp | -lgomp | -liomp5)
      await_shard "$openmp_folder"
      set -- "$@" "-L$openmp_folder/lib"
      ;;
    @*)
      if grep -qs -e '-l[a-z]*c++' "${argument#@}"; then await_shard "$cxx_folder"; fi
      if grep -qsE -e '-l(g?omp|iomp5)' "${argument#@}"; then await_shard "$openmp_folder" && set -- "$@" "-L$openmp_folder/lib"; fi
      ;;
  esac
done
