seq 20000 >numbers
cp numbers original
run_target zstd -k numbers
rm numbers
run_target zstd -d numbers.zst
cmp numbers original
