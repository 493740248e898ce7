{
  printf 'P5\n64 64\n255\n'
  head -c 4096 /dev/zero | tr '\0' '\200'
} >grey.pgm
run_target cjpeg -outfile grey.jpg grey.pgm
run_target djpeg -outfile back.pgm grey.jpg
cmp grey.pgm back.pgm
