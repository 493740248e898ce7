cd nasm-*
./configure --prefix="$prefix" --build="$MACHTYPE" --host="$target" CFLAGS=-O1
make -j"$nproc" "nasm$exeext"
install -D "nasm$exeext" "$bindir/nasm$exeext"
