cat >check.c <<'SOURCE'
int divide(int, int);
int main(void) { return divide(84, 2) != 42 || divide(1, 0) != -1; }
SOURCE
cc check.c -o "check$exeext" -L"$libdir" -ldivide
run_target ./check
