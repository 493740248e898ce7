seq 20000 >numbers
run_target lz4 numbers packed.lz4
run_target lz4 -d packed.lz4 unpacked
cmp numbers unpacked
