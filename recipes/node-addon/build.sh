# The napi_ functions are Node's own, and each system has its way of leaving them to the loading program.
case $target in
  *-apple-*) link=(-bundle -undefined dynamic_lookup) ;;
  *-mingw*)
    dlltool --input-def package/def/node_api.def --dllname node.exe --output-lib libnode.a
    link=(-shared libnode.a)
    ;;
  *) link=(-shared) ;;
esac
mkdir -p "$prefix/lib"
cc -O2 -fvisibility=hidden -Ipackage/include addon.c -o "$prefix/lib/addon.node" "${link[@]}"
install_license package/LICENSE
