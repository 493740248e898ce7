cat >check.c <<'SOURCE'
#include <ffi.h>
static double scale(int count, double unit) { return count * unit; }
int main(void) {
  ffi_cif call;
  ffi_type *types[] = {&ffi_type_sint, &ffi_type_double};
  int count = 6;
  double unit = 0.5, result = 0;
  void *values[] = {&count, &unit};
  if (ffi_prep_cif(&call, FFI_DEFAULT_ABI, 2, &ffi_type_double, types) != FFI_OK) return 2;
  ffi_call(&call, FFI_FN(scale), &result, values);
  return result != 3;
}
SOURCE
cc check.c -o "check$exeext" -lffi
run_target ./check
