cat >check.f90 <<'SOURCE'
program check
  real(8) :: a(2, 3) = reshape([1, 4, 2, 5, 3, 6], [2, 3]), b(3, 2) = reshape([7, 9, 11, 8, 10, 12], [3, 2]), c(2, 2)
  call dgemm('N', 'N', 2, 2, 3, 1d0, a, 2, b, 3, 0d0, c, 2)
  print '(4F6.1)', c
end program
SOURCE
"$FC" check.f90 -o "check$exeext" -lblas
run_target ./check | grep -F '  58.0 139.0  64.0 154.0'
