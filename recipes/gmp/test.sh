cat >check.c <<'SOURCE'
#include <gmp.h>
#include <string.h>
int main(void) {
  mpz_t number;
  mpz_init(number);
  mpz_fac_ui(number, 25);
  return strcmp(mpz_get_str(0, 10, number), "15511210043330985984000000") != 0;
}
SOURCE
cc check.c -o "check$exeext" -lgmp
run_target ./check
