# There is no Node here, so this checks what Node will look for.
if [[ $target == *-mingw* ]]; then objdump -p "$prefix/lib/addon.node"; else nm -D "$prefix/lib/addon.node"; fi >symbols
grep napi_register_module_v1 symbols
grep napi_create_function symbols
