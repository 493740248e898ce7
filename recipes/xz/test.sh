seq 20000 >numbers
cp numbers original
run_target xz -k numbers
rm numbers
run_target xz -d numbers.xz
cmp numbers original
