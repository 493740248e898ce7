case $target in
  x86_64-linux-gnu | x86_64-w64-mingw32)
    run_node -p 'require(process.argv[1]).add(40, 2)' "$prefix/lib/addon.node" | grep 42
    ;;
  # There is no Node for the others here, so these check what Node will look for.
  *-mingw32)
    objdump -p "$prefix/lib/addon.node" >symbols
    grep napi_register_module_v1 symbols
    ;;
  *)
    nm -D "$prefix/lib/addon.node" >symbols
    grep napi_register_module_v1 symbols
    grep napi_create_function symbols
    ;;
esac
