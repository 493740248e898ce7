seq 20000 >numbers
cp numbers original
run_target bzip2 -k numbers
rm numbers
run_target bzip2 -d numbers.bz2
cmp numbers original
