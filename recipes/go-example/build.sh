go build -ldflags='-s -w' -o "$bindir/greet$exeext"
