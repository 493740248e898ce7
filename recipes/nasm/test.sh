printf 'bits 64\nret\n' >check.asm
run_target nasm -f bin check.asm -o check.bin
printf '\303' | cmp - check.bin
